// Code generated from tables.txt. DO NOT EDIT.

package sb

import "ovngo/ovsdb"

// SBGlobal is a row of table SB_Global.
type SBGlobal ovsdb.UUID

// SBGlobalTable is table SB_Global.
var SBGlobalTable = ovsdb.TableOf[SBGlobal]{Table: Schema.Table("SB_Global")}

// UUID returns the row's UUID.
func (x SBGlobal) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x SBGlobal) IsZero() bool { return x == SBGlobal{} }

// String returns the row's UUID as text.
func (x SBGlobal) String() string { return ovsdb.UUID(x).String() }

// SBGlobalColumns are the columns of table SB_Global.
var SBGlobalColumns = struct {
	NBCfg       ovsdb.ScalarColumn[SBGlobal, int64]
	ExternalIDs ovsdb.MapColumn[SBGlobal, string, string]
	Connections ovsdb.RefsColumn[SBGlobal, Connection]
	SSL         ovsdb.RefColumn[SBGlobal, SSL]
	Options     ovsdb.MapColumn[SBGlobal, string, string]
	IPsec       ovsdb.ScalarColumn[SBGlobal, bool]
}{
	ovsdb.ScalarColumn[SBGlobal, int64]{Column: SBGlobalTable.Column("nb_cfg")},
	ovsdb.MapColumn[SBGlobal, string, string]{Column: SBGlobalTable.Column("external_ids")},
	ovsdb.RefsColumn[SBGlobal, Connection]{Column: SBGlobalTable.Column("connections")},
	ovsdb.RefColumn[SBGlobal, SSL]{Column: SBGlobalTable.Column("ssl")},
	ovsdb.MapColumn[SBGlobal, string, string]{Column: SBGlobalTable.Column("options")},
	ovsdb.ScalarColumn[SBGlobal, bool]{Column: SBGlobalTable.Column("ipsec")},
}

// NBCfg reads column nb_cfg.
func (x SBGlobal) NBCfg(r ovsdb.Reader) int64 { return SBGlobalColumns.NBCfg.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x SBGlobal) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return SBGlobalColumns.ExternalIDs.Of(r, x)
}

// Connections reads column connections.
func (x SBGlobal) Connections(r ovsdb.Reader) ovsdb.Refs[Connection] {
	return SBGlobalColumns.Connections.Of(r, x)
}

// SSL reads column ssl.
func (x SBGlobal) SSL(r ovsdb.Reader) SSL { return SBGlobalColumns.SSL.Of(r, x) }

// Options reads column options.
func (x SBGlobal) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return SBGlobalColumns.Options.Of(r, x)
}

// IPsec reads column ipsec.
func (x SBGlobal) IPsec(r ovsdb.Reader) bool { return SBGlobalColumns.IPsec.Of(r, x) }

// Chassis is a row of table Chassis.
type Chassis ovsdb.UUID

// ChassisTable is table Chassis.
var ChassisTable = ovsdb.TableOf[Chassis]{Table: Schema.Table("Chassis")}

// UUID returns the row's UUID.
func (x Chassis) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x Chassis) IsZero() bool { return x == Chassis{} }

// String returns the row's UUID as text.
func (x Chassis) String() string { return ovsdb.UUID(x).String() }

// ChassisColumns are the columns of table Chassis.
var ChassisColumns = struct {
	Name                ovsdb.ScalarColumn[Chassis, string]
	Hostname            ovsdb.ScalarColumn[Chassis, string]
	Encaps              ovsdb.RefsColumn[Chassis, Encap]
	VTEPLogicalSwitches ovsdb.SetColumn[Chassis, string]
	NBCfg               ovsdb.ScalarColumn[Chassis, int64]
	ExternalIDs         ovsdb.MapColumn[Chassis, string, string]
	OtherConfig         ovsdb.MapColumn[Chassis, string, string]
	TransportZones      ovsdb.SetColumn[Chassis, string]
}{
	ovsdb.ScalarColumn[Chassis, string]{Column: ChassisTable.Column("name")},
	ovsdb.ScalarColumn[Chassis, string]{Column: ChassisTable.Column("hostname")},
	ovsdb.RefsColumn[Chassis, Encap]{Column: ChassisTable.Column("encaps")},
	ovsdb.SetColumn[Chassis, string]{Column: ChassisTable.Column("vtep_logical_switches")},
	ovsdb.ScalarColumn[Chassis, int64]{Column: ChassisTable.Column("nb_cfg")},
	ovsdb.MapColumn[Chassis, string, string]{Column: ChassisTable.Column("external_ids")},
	ovsdb.MapColumn[Chassis, string, string]{Column: ChassisTable.Column("other_config")},
	ovsdb.SetColumn[Chassis, string]{Column: ChassisTable.Column("transport_zones")},
}

// Name reads column name.
func (x Chassis) Name(r ovsdb.Reader) string { return ChassisColumns.Name.Of(r, x) }

// Hostname reads column hostname.
func (x Chassis) Hostname(r ovsdb.Reader) string { return ChassisColumns.Hostname.Of(r, x) }

// Encaps reads column encaps.
func (x Chassis) Encaps(r ovsdb.Reader) ovsdb.Refs[Encap] { return ChassisColumns.Encaps.Of(r, x) }

// VTEPLogicalSwitches reads column vtep_logical_switches.
func (x Chassis) VTEPLogicalSwitches(r ovsdb.Reader) ovsdb.Set[string] {
	return ChassisColumns.VTEPLogicalSwitches.Of(r, x)
}

// NBCfg reads column nb_cfg.
func (x Chassis) NBCfg(r ovsdb.Reader) int64 { return ChassisColumns.NBCfg.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x Chassis) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ChassisColumns.ExternalIDs.Of(r, x)
}

// OtherConfig reads column other_config.
func (x Chassis) OtherConfig(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ChassisColumns.OtherConfig.Of(r, x)
}

// TransportZones reads column transport_zones.
func (x Chassis) TransportZones(r ovsdb.Reader) ovsdb.Set[string] {
	return ChassisColumns.TransportZones.Of(r, x)
}

// ChassisPrivate is a row of table Chassis_Private.
type ChassisPrivate ovsdb.UUID

// ChassisPrivateTable is table Chassis_Private.
var ChassisPrivateTable = ovsdb.TableOf[ChassisPrivate]{Table: Schema.Table("Chassis_Private")}

// UUID returns the row's UUID.
func (x ChassisPrivate) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x ChassisPrivate) IsZero() bool { return x == ChassisPrivate{} }

// String returns the row's UUID as text.
func (x ChassisPrivate) String() string { return ovsdb.UUID(x).String() }

// ChassisPrivateColumns are the columns of table Chassis_Private.
var ChassisPrivateColumns = struct {
	Name           ovsdb.ScalarColumn[ChassisPrivate, string]
	Chassis        ovsdb.RefColumn[ChassisPrivate, Chassis]
	NBCfg          ovsdb.ScalarColumn[ChassisPrivate, int64]
	NBCfgTimestamp ovsdb.ScalarColumn[ChassisPrivate, int64]
	ExternalIDs    ovsdb.MapColumn[ChassisPrivate, string, string]
}{
	ovsdb.ScalarColumn[ChassisPrivate, string]{Column: ChassisPrivateTable.Column("name")},
	ovsdb.RefColumn[ChassisPrivate, Chassis]{Column: ChassisPrivateTable.Column("chassis")},
	ovsdb.ScalarColumn[ChassisPrivate, int64]{Column: ChassisPrivateTable.Column("nb_cfg")},
	ovsdb.ScalarColumn[ChassisPrivate, int64]{Column: ChassisPrivateTable.Column("nb_cfg_timestamp")},
	ovsdb.MapColumn[ChassisPrivate, string, string]{Column: ChassisPrivateTable.Column("external_ids")},
}

// Name reads column name.
func (x ChassisPrivate) Name(r ovsdb.Reader) string { return ChassisPrivateColumns.Name.Of(r, x) }

// Chassis reads column chassis.
func (x ChassisPrivate) Chassis(r ovsdb.Reader) Chassis {
	return ChassisPrivateColumns.Chassis.Of(r, x)
}

// NBCfg reads column nb_cfg.
func (x ChassisPrivate) NBCfg(r ovsdb.Reader) int64 { return ChassisPrivateColumns.NBCfg.Of(r, x) }

// NBCfgTimestamp reads column nb_cfg_timestamp.
func (x ChassisPrivate) NBCfgTimestamp(r ovsdb.Reader) int64 {
	return ChassisPrivateColumns.NBCfgTimestamp.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x ChassisPrivate) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ChassisPrivateColumns.ExternalIDs.Of(r, x)
}

// Encap is a row of table Encap.
type Encap ovsdb.UUID

// EncapTable is table Encap.
var EncapTable = ovsdb.TableOf[Encap]{Table: Schema.Table("Encap")}

// UUID returns the row's UUID.
func (x Encap) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x Encap) IsZero() bool { return x == Encap{} }

// String returns the row's UUID as text.
func (x Encap) String() string { return ovsdb.UUID(x).String() }

// EncapColumns are the columns of table Encap.
var EncapColumns = struct {
	Type        ovsdb.ScalarColumn[Encap, string]
	Options     ovsdb.MapColumn[Encap, string, string]
	IP          ovsdb.ScalarColumn[Encap, string]
	ChassisName ovsdb.ScalarColumn[Encap, string]
}{
	ovsdb.ScalarColumn[Encap, string]{Column: EncapTable.Column("type")},
	ovsdb.MapColumn[Encap, string, string]{Column: EncapTable.Column("options")},
	ovsdb.ScalarColumn[Encap, string]{Column: EncapTable.Column("ip")},
	ovsdb.ScalarColumn[Encap, string]{Column: EncapTable.Column("chassis_name")},
}

// Type reads column type.
func (x Encap) Type(r ovsdb.Reader) string { return EncapColumns.Type.Of(r, x) }

// Options reads column options.
func (x Encap) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return EncapColumns.Options.Of(r, x)
}

// IP reads column ip.
func (x Encap) IP(r ovsdb.Reader) string { return EncapColumns.IP.Of(r, x) }

// ChassisName reads column chassis_name.
func (x Encap) ChassisName(r ovsdb.Reader) string { return EncapColumns.ChassisName.Of(r, x) }

// AddressSet is a row of table Address_Set.
type AddressSet ovsdb.UUID

// AddressSetTable is table Address_Set.
var AddressSetTable = ovsdb.TableOf[AddressSet]{Table: Schema.Table("Address_Set")}

// UUID returns the row's UUID.
func (x AddressSet) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x AddressSet) IsZero() bool { return x == AddressSet{} }

// String returns the row's UUID as text.
func (x AddressSet) String() string { return ovsdb.UUID(x).String() }

// AddressSetColumns are the columns of table Address_Set.
var AddressSetColumns = struct {
	Name      ovsdb.ScalarColumn[AddressSet, string]
	Addresses ovsdb.SetColumn[AddressSet, string]
}{
	ovsdb.ScalarColumn[AddressSet, string]{Column: AddressSetTable.Column("name")},
	ovsdb.SetColumn[AddressSet, string]{Column: AddressSetTable.Column("addresses")},
}

// Name reads column name.
func (x AddressSet) Name(r ovsdb.Reader) string { return AddressSetColumns.Name.Of(r, x) }

// Addresses reads column addresses.
func (x AddressSet) Addresses(r ovsdb.Reader) ovsdb.Set[string] {
	return AddressSetColumns.Addresses.Of(r, x)
}

// PortGroup is a row of table Port_Group.
type PortGroup ovsdb.UUID

// PortGroupTable is table Port_Group.
var PortGroupTable = ovsdb.TableOf[PortGroup]{Table: Schema.Table("Port_Group")}

// UUID returns the row's UUID.
func (x PortGroup) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x PortGroup) IsZero() bool { return x == PortGroup{} }

// String returns the row's UUID as text.
func (x PortGroup) String() string { return ovsdb.UUID(x).String() }

// PortGroupColumns are the columns of table Port_Group.
var PortGroupColumns = struct {
	Name  ovsdb.ScalarColumn[PortGroup, string]
	Ports ovsdb.SetColumn[PortGroup, string]
}{
	ovsdb.ScalarColumn[PortGroup, string]{Column: PortGroupTable.Column("name")},
	ovsdb.SetColumn[PortGroup, string]{Column: PortGroupTable.Column("ports")},
}

// Name reads column name.
func (x PortGroup) Name(r ovsdb.Reader) string { return PortGroupColumns.Name.Of(r, x) }

// Ports reads column ports.
func (x PortGroup) Ports(r ovsdb.Reader) ovsdb.Set[string] { return PortGroupColumns.Ports.Of(r, x) }

// LogicalFlow is a row of table Logical_Flow.
type LogicalFlow ovsdb.UUID

// LogicalFlowTable is table Logical_Flow.
var LogicalFlowTable = ovsdb.TableOf[LogicalFlow]{Table: Schema.Table("Logical_Flow")}

// UUID returns the row's UUID.
func (x LogicalFlow) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalFlow) IsZero() bool { return x == LogicalFlow{} }

// String returns the row's UUID as text.
func (x LogicalFlow) String() string { return ovsdb.UUID(x).String() }

// LogicalFlowColumns are the columns of table Logical_Flow.
var LogicalFlowColumns = struct {
	LogicalDatapath ovsdb.RefColumn[LogicalFlow, DatapathBinding]
	LogicalDPGroup  ovsdb.RefColumn[LogicalFlow, LogicalDPGroup]
	Pipeline        ovsdb.ScalarColumn[LogicalFlow, string]
	TableID         ovsdb.ScalarColumn[LogicalFlow, int64]
	Priority        ovsdb.ScalarColumn[LogicalFlow, int64]
	Match           ovsdb.ScalarColumn[LogicalFlow, string]
	Actions         ovsdb.ScalarColumn[LogicalFlow, string]
	Tags            ovsdb.MapColumn[LogicalFlow, string, string]
	ControllerMeter ovsdb.OptionalColumn[LogicalFlow, string]
	ExternalIDs     ovsdb.MapColumn[LogicalFlow, string, string]
	FlowDesc        ovsdb.OptionalColumn[LogicalFlow, string]
}{
	ovsdb.RefColumn[LogicalFlow, DatapathBinding]{Column: LogicalFlowTable.Column("logical_datapath")},
	ovsdb.RefColumn[LogicalFlow, LogicalDPGroup]{Column: LogicalFlowTable.Column("logical_dp_group")},
	ovsdb.ScalarColumn[LogicalFlow, string]{Column: LogicalFlowTable.Column("pipeline")},
	ovsdb.ScalarColumn[LogicalFlow, int64]{Column: LogicalFlowTable.Column("table_id")},
	ovsdb.ScalarColumn[LogicalFlow, int64]{Column: LogicalFlowTable.Column("priority")},
	ovsdb.ScalarColumn[LogicalFlow, string]{Column: LogicalFlowTable.Column("match")},
	ovsdb.ScalarColumn[LogicalFlow, string]{Column: LogicalFlowTable.Column("actions")},
	ovsdb.MapColumn[LogicalFlow, string, string]{Column: LogicalFlowTable.Column("tags")},
	ovsdb.OptionalColumn[LogicalFlow, string]{Column: LogicalFlowTable.Column("controller_meter")},
	ovsdb.MapColumn[LogicalFlow, string, string]{Column: LogicalFlowTable.Column("external_ids")},
	ovsdb.OptionalColumn[LogicalFlow, string]{Column: LogicalFlowTable.Column("flow_desc")},
}

// LogicalDatapath reads column logical_datapath.
func (x LogicalFlow) LogicalDatapath(r ovsdb.Reader) DatapathBinding {
	return LogicalFlowColumns.LogicalDatapath.Of(r, x)
}

// LogicalDPGroup reads column logical_dp_group.
func (x LogicalFlow) LogicalDPGroup(r ovsdb.Reader) LogicalDPGroup {
	return LogicalFlowColumns.LogicalDPGroup.Of(r, x)
}

// Pipeline reads column pipeline.
func (x LogicalFlow) Pipeline(r ovsdb.Reader) string { return LogicalFlowColumns.Pipeline.Of(r, x) }

// TableID reads column table_id.
func (x LogicalFlow) TableID(r ovsdb.Reader) int64 { return LogicalFlowColumns.TableID.Of(r, x) }

// Priority reads column priority.
func (x LogicalFlow) Priority(r ovsdb.Reader) int64 { return LogicalFlowColumns.Priority.Of(r, x) }

// Match reads column match.
func (x LogicalFlow) Match(r ovsdb.Reader) string { return LogicalFlowColumns.Match.Of(r, x) }

// Actions reads column actions.
func (x LogicalFlow) Actions(r ovsdb.Reader) string { return LogicalFlowColumns.Actions.Of(r, x) }

// Tags reads column tags.
func (x LogicalFlow) Tags(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalFlowColumns.Tags.Of(r, x)
}

// ControllerMeter reads column controller_meter.
func (x LogicalFlow) ControllerMeter(r ovsdb.Reader) (string, bool) {
	return LogicalFlowColumns.ControllerMeter.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LogicalFlow) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalFlowColumns.ExternalIDs.Of(r, x)
}

// FlowDesc reads column flow_desc.
func (x LogicalFlow) FlowDesc(r ovsdb.Reader) (string, bool) {
	return LogicalFlowColumns.FlowDesc.Of(r, x)
}

// LogicalDPGroup is a row of table Logical_DP_Group.
type LogicalDPGroup ovsdb.UUID

// LogicalDPGroupTable is table Logical_DP_Group.
var LogicalDPGroupTable = ovsdb.TableOf[LogicalDPGroup]{Table: Schema.Table("Logical_DP_Group")}

// UUID returns the row's UUID.
func (x LogicalDPGroup) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalDPGroup) IsZero() bool { return x == LogicalDPGroup{} }

// String returns the row's UUID as text.
func (x LogicalDPGroup) String() string { return ovsdb.UUID(x).String() }

// LogicalDPGroupColumns are the columns of table Logical_DP_Group.
var LogicalDPGroupColumns = struct {
	Datapaths ovsdb.RefsColumn[LogicalDPGroup, DatapathBinding]
}{
	ovsdb.RefsColumn[LogicalDPGroup, DatapathBinding]{Column: LogicalDPGroupTable.Column("datapaths")},
}

// Datapaths reads column datapaths.
func (x LogicalDPGroup) Datapaths(r ovsdb.Reader) ovsdb.Refs[DatapathBinding] {
	return LogicalDPGroupColumns.Datapaths.Of(r, x)
}

// MulticastGroup is a row of table Multicast_Group.
type MulticastGroup ovsdb.UUID

// MulticastGroupTable is table Multicast_Group.
var MulticastGroupTable = ovsdb.TableOf[MulticastGroup]{Table: Schema.Table("Multicast_Group")}

// UUID returns the row's UUID.
func (x MulticastGroup) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x MulticastGroup) IsZero() bool { return x == MulticastGroup{} }

// String returns the row's UUID as text.
func (x MulticastGroup) String() string { return ovsdb.UUID(x).String() }

// MulticastGroupColumns are the columns of table Multicast_Group.
var MulticastGroupColumns = struct {
	Datapath  ovsdb.RefColumn[MulticastGroup, DatapathBinding]
	Name      ovsdb.ScalarColumn[MulticastGroup, string]
	TunnelKey ovsdb.ScalarColumn[MulticastGroup, int64]
	Ports     ovsdb.RefsColumn[MulticastGroup, PortBinding]
}{
	ovsdb.RefColumn[MulticastGroup, DatapathBinding]{Column: MulticastGroupTable.Column("datapath")},
	ovsdb.ScalarColumn[MulticastGroup, string]{Column: MulticastGroupTable.Column("name")},
	ovsdb.ScalarColumn[MulticastGroup, int64]{Column: MulticastGroupTable.Column("tunnel_key")},
	ovsdb.RefsColumn[MulticastGroup, PortBinding]{Column: MulticastGroupTable.Column("ports")},
}

// Datapath reads column datapath.
func (x MulticastGroup) Datapath(r ovsdb.Reader) DatapathBinding {
	return MulticastGroupColumns.Datapath.Of(r, x)
}

// Name reads column name.
func (x MulticastGroup) Name(r ovsdb.Reader) string { return MulticastGroupColumns.Name.Of(r, x) }

// TunnelKey reads column tunnel_key.
func (x MulticastGroup) TunnelKey(r ovsdb.Reader) int64 {
	return MulticastGroupColumns.TunnelKey.Of(r, x)
}

// Ports reads column ports.
func (x MulticastGroup) Ports(r ovsdb.Reader) ovsdb.Refs[PortBinding] {
	return MulticastGroupColumns.Ports.Of(r, x)
}

// Mirror is a row of table Mirror.
type Mirror ovsdb.UUID

// MirrorTable is table Mirror.
var MirrorTable = ovsdb.TableOf[Mirror]{Table: Schema.Table("Mirror")}

// UUID returns the row's UUID.
func (x Mirror) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x Mirror) IsZero() bool { return x == Mirror{} }

// String returns the row's UUID as text.
func (x Mirror) String() string { return ovsdb.UUID(x).String() }

// MirrorColumns are the columns of table Mirror.
var MirrorColumns = struct {
	Name        ovsdb.ScalarColumn[Mirror, string]
	Filter      ovsdb.ScalarColumn[Mirror, string]
	Sink        ovsdb.ScalarColumn[Mirror, string]
	Type        ovsdb.ScalarColumn[Mirror, string]
	Index       ovsdb.ScalarColumn[Mirror, int64]
	ExternalIDs ovsdb.MapColumn[Mirror, string, string]
}{
	ovsdb.ScalarColumn[Mirror, string]{Column: MirrorTable.Column("name")},
	ovsdb.ScalarColumn[Mirror, string]{Column: MirrorTable.Column("filter")},
	ovsdb.ScalarColumn[Mirror, string]{Column: MirrorTable.Column("sink")},
	ovsdb.ScalarColumn[Mirror, string]{Column: MirrorTable.Column("type")},
	ovsdb.ScalarColumn[Mirror, int64]{Column: MirrorTable.Column("index")},
	ovsdb.MapColumn[Mirror, string, string]{Column: MirrorTable.Column("external_ids")},
}

// Name reads column name.
func (x Mirror) Name(r ovsdb.Reader) string { return MirrorColumns.Name.Of(r, x) }

// Filter reads column filter.
func (x Mirror) Filter(r ovsdb.Reader) string { return MirrorColumns.Filter.Of(r, x) }

// Sink reads column sink.
func (x Mirror) Sink(r ovsdb.Reader) string { return MirrorColumns.Sink.Of(r, x) }

// Type reads column type.
func (x Mirror) Type(r ovsdb.Reader) string { return MirrorColumns.Type.Of(r, x) }

// Index reads column index.
func (x Mirror) Index(r ovsdb.Reader) int64 { return MirrorColumns.Index.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x Mirror) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return MirrorColumns.ExternalIDs.Of(r, x)
}

// Meter is a row of table Meter.
type Meter ovsdb.UUID

// MeterTable is table Meter.
var MeterTable = ovsdb.TableOf[Meter]{Table: Schema.Table("Meter")}

// UUID returns the row's UUID.
func (x Meter) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x Meter) IsZero() bool { return x == Meter{} }

// String returns the row's UUID as text.
func (x Meter) String() string { return ovsdb.UUID(x).String() }

// MeterColumns are the columns of table Meter.
var MeterColumns = struct {
	Name  ovsdb.ScalarColumn[Meter, string]
	Unit  ovsdb.ScalarColumn[Meter, string]
	Bands ovsdb.RefsColumn[Meter, MeterBand]
}{
	ovsdb.ScalarColumn[Meter, string]{Column: MeterTable.Column("name")},
	ovsdb.ScalarColumn[Meter, string]{Column: MeterTable.Column("unit")},
	ovsdb.RefsColumn[Meter, MeterBand]{Column: MeterTable.Column("bands")},
}

// Name reads column name.
func (x Meter) Name(r ovsdb.Reader) string { return MeterColumns.Name.Of(r, x) }

// Unit reads column unit.
func (x Meter) Unit(r ovsdb.Reader) string { return MeterColumns.Unit.Of(r, x) }

// Bands reads column bands.
func (x Meter) Bands(r ovsdb.Reader) ovsdb.Refs[MeterBand] { return MeterColumns.Bands.Of(r, x) }

// MeterBand is a row of table Meter_Band.
type MeterBand ovsdb.UUID

// MeterBandTable is table Meter_Band.
var MeterBandTable = ovsdb.TableOf[MeterBand]{Table: Schema.Table("Meter_Band")}

// UUID returns the row's UUID.
func (x MeterBand) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x MeterBand) IsZero() bool { return x == MeterBand{} }

// String returns the row's UUID as text.
func (x MeterBand) String() string { return ovsdb.UUID(x).String() }

// MeterBandColumns are the columns of table Meter_Band.
var MeterBandColumns = struct {
	Action    ovsdb.ScalarColumn[MeterBand, string]
	Rate      ovsdb.ScalarColumn[MeterBand, int64]
	BurstSize ovsdb.ScalarColumn[MeterBand, int64]
}{
	ovsdb.ScalarColumn[MeterBand, string]{Column: MeterBandTable.Column("action")},
	ovsdb.ScalarColumn[MeterBand, int64]{Column: MeterBandTable.Column("rate")},
	ovsdb.ScalarColumn[MeterBand, int64]{Column: MeterBandTable.Column("burst_size")},
}

// Action reads column action.
func (x MeterBand) Action(r ovsdb.Reader) string { return MeterBandColumns.Action.Of(r, x) }

// Rate reads column rate.
func (x MeterBand) Rate(r ovsdb.Reader) int64 { return MeterBandColumns.Rate.Of(r, x) }

// BurstSize reads column burst_size.
func (x MeterBand) BurstSize(r ovsdb.Reader) int64 { return MeterBandColumns.BurstSize.Of(r, x) }

// DatapathBinding is a row of table Datapath_Binding.
type DatapathBinding ovsdb.UUID

// DatapathBindingTable is table Datapath_Binding.
var DatapathBindingTable = ovsdb.TableOf[DatapathBinding]{Table: Schema.Table("Datapath_Binding")}

// UUID returns the row's UUID.
func (x DatapathBinding) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x DatapathBinding) IsZero() bool { return x == DatapathBinding{} }

// String returns the row's UUID as text.
func (x DatapathBinding) String() string { return ovsdb.UUID(x).String() }

// DatapathBindingColumns are the columns of table Datapath_Binding.
var DatapathBindingColumns = struct {
	TunnelKey     ovsdb.ScalarColumn[DatapathBinding, int64]
	LoadBalancers ovsdb.SetColumn[DatapathBinding, ovsdb.UUID]
	Type          ovsdb.OptionalColumn[DatapathBinding, string]
	NBUUID        ovsdb.OptionalColumn[DatapathBinding, ovsdb.UUID]
	ExternalIDs   ovsdb.MapColumn[DatapathBinding, string, string]
}{
	ovsdb.ScalarColumn[DatapathBinding, int64]{Column: DatapathBindingTable.Column("tunnel_key")},
	ovsdb.SetColumn[DatapathBinding, ovsdb.UUID]{Column: DatapathBindingTable.Column("load_balancers")},
	ovsdb.OptionalColumn[DatapathBinding, string]{Column: DatapathBindingTable.Column("type")},
	ovsdb.OptionalColumn[DatapathBinding, ovsdb.UUID]{Column: DatapathBindingTable.Column("nb_uuid")},
	ovsdb.MapColumn[DatapathBinding, string, string]{Column: DatapathBindingTable.Column("external_ids")},
}

// TunnelKey reads column tunnel_key.
func (x DatapathBinding) TunnelKey(r ovsdb.Reader) int64 {
	return DatapathBindingColumns.TunnelKey.Of(r, x)
}

// LoadBalancers reads column load_balancers.
func (x DatapathBinding) LoadBalancers(r ovsdb.Reader) ovsdb.Set[ovsdb.UUID] {
	return DatapathBindingColumns.LoadBalancers.Of(r, x)
}

// Type reads column type.
func (x DatapathBinding) Type(r ovsdb.Reader) (string, bool) {
	return DatapathBindingColumns.Type.Of(r, x)
}

// NBUUID reads column nb_uuid.
func (x DatapathBinding) NBUUID(r ovsdb.Reader) (ovsdb.UUID, bool) {
	return DatapathBindingColumns.NBUUID.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x DatapathBinding) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return DatapathBindingColumns.ExternalIDs.Of(r, x)
}

// PortBinding is a row of table Port_Binding.
type PortBinding ovsdb.UUID

// PortBindingTable is table Port_Binding.
var PortBindingTable = ovsdb.TableOf[PortBinding]{Table: Schema.Table("Port_Binding")}

// UUID returns the row's UUID.
func (x PortBinding) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x PortBinding) IsZero() bool { return x == PortBinding{} }

// String returns the row's UUID as text.
func (x PortBinding) String() string { return ovsdb.UUID(x).String() }

// PortBindingColumns are the columns of table Port_Binding.
var PortBindingColumns = struct {
	LogicalPort                ovsdb.ScalarColumn[PortBinding, string]
	Type                       ovsdb.ScalarColumn[PortBinding, string]
	GatewayChassis             ovsdb.RefsColumn[PortBinding, GatewayChassis]
	HAChassisGroup             ovsdb.RefColumn[PortBinding, HAChassisGroup]
	Options                    ovsdb.MapColumn[PortBinding, string, string]
	Datapath                   ovsdb.RefColumn[PortBinding, DatapathBinding]
	TunnelKey                  ovsdb.ScalarColumn[PortBinding, int64]
	ParentPort                 ovsdb.OptionalColumn[PortBinding, string]
	MirrorPort                 ovsdb.OptionalColumn[PortBinding, string]
	Tag                        ovsdb.OptionalColumn[PortBinding, int64]
	VirtualParent              ovsdb.OptionalColumn[PortBinding, string]
	Chassis                    ovsdb.RefColumn[PortBinding, Chassis]
	AdditionalChassis          ovsdb.RefsColumn[PortBinding, Chassis]
	Encap                      ovsdb.RefColumn[PortBinding, Encap]
	AdditionalEncap            ovsdb.RefsColumn[PortBinding, Encap]
	MirrorRules                ovsdb.RefsColumn[PortBinding, Mirror]
	MAC                        ovsdb.SetColumn[PortBinding, string]
	PortSecurity               ovsdb.SetColumn[PortBinding, string]
	NATAddresses               ovsdb.SetColumn[PortBinding, string]
	Up                         ovsdb.OptionalColumn[PortBinding, bool]
	ExternalIDs                ovsdb.MapColumn[PortBinding, string, string]
	RequestedChassis           ovsdb.RefColumn[PortBinding, Chassis]
	RequestedAdditionalChassis ovsdb.RefsColumn[PortBinding, Chassis]
}{
	ovsdb.ScalarColumn[PortBinding, string]{Column: PortBindingTable.Column("logical_port")},
	ovsdb.ScalarColumn[PortBinding, string]{Column: PortBindingTable.Column("type")},
	ovsdb.RefsColumn[PortBinding, GatewayChassis]{Column: PortBindingTable.Column("gateway_chassis")},
	ovsdb.RefColumn[PortBinding, HAChassisGroup]{Column: PortBindingTable.Column("ha_chassis_group")},
	ovsdb.MapColumn[PortBinding, string, string]{Column: PortBindingTable.Column("options")},
	ovsdb.RefColumn[PortBinding, DatapathBinding]{Column: PortBindingTable.Column("datapath")},
	ovsdb.ScalarColumn[PortBinding, int64]{Column: PortBindingTable.Column("tunnel_key")},
	ovsdb.OptionalColumn[PortBinding, string]{Column: PortBindingTable.Column("parent_port")},
	ovsdb.OptionalColumn[PortBinding, string]{Column: PortBindingTable.Column("mirror_port")},
	ovsdb.OptionalColumn[PortBinding, int64]{Column: PortBindingTable.Column("tag")},
	ovsdb.OptionalColumn[PortBinding, string]{Column: PortBindingTable.Column("virtual_parent")},
	ovsdb.RefColumn[PortBinding, Chassis]{Column: PortBindingTable.Column("chassis")},
	ovsdb.RefsColumn[PortBinding, Chassis]{Column: PortBindingTable.Column("additional_chassis")},
	ovsdb.RefColumn[PortBinding, Encap]{Column: PortBindingTable.Column("encap")},
	ovsdb.RefsColumn[PortBinding, Encap]{Column: PortBindingTable.Column("additional_encap")},
	ovsdb.RefsColumn[PortBinding, Mirror]{Column: PortBindingTable.Column("mirror_rules")},
	ovsdb.SetColumn[PortBinding, string]{Column: PortBindingTable.Column("mac")},
	ovsdb.SetColumn[PortBinding, string]{Column: PortBindingTable.Column("port_security")},
	ovsdb.SetColumn[PortBinding, string]{Column: PortBindingTable.Column("nat_addresses")},
	ovsdb.OptionalColumn[PortBinding, bool]{Column: PortBindingTable.Column("up")},
	ovsdb.MapColumn[PortBinding, string, string]{Column: PortBindingTable.Column("external_ids")},
	ovsdb.RefColumn[PortBinding, Chassis]{Column: PortBindingTable.Column("requested_chassis")},
	ovsdb.RefsColumn[PortBinding, Chassis]{Column: PortBindingTable.Column("requested_additional_chassis")},
}

// LogicalPort reads column logical_port.
func (x PortBinding) LogicalPort(r ovsdb.Reader) string {
	return PortBindingColumns.LogicalPort.Of(r, x)
}

// Type reads column type.
func (x PortBinding) Type(r ovsdb.Reader) string { return PortBindingColumns.Type.Of(r, x) }

// GatewayChassis reads column gateway_chassis.
func (x PortBinding) GatewayChassis(r ovsdb.Reader) ovsdb.Refs[GatewayChassis] {
	return PortBindingColumns.GatewayChassis.Of(r, x)
}

// HAChassisGroup reads column ha_chassis_group.
func (x PortBinding) HAChassisGroup(r ovsdb.Reader) HAChassisGroup {
	return PortBindingColumns.HAChassisGroup.Of(r, x)
}

// Options reads column options.
func (x PortBinding) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return PortBindingColumns.Options.Of(r, x)
}

// Datapath reads column datapath.
func (x PortBinding) Datapath(r ovsdb.Reader) DatapathBinding {
	return PortBindingColumns.Datapath.Of(r, x)
}

// TunnelKey reads column tunnel_key.
func (x PortBinding) TunnelKey(r ovsdb.Reader) int64 { return PortBindingColumns.TunnelKey.Of(r, x) }

// ParentPort reads column parent_port.
func (x PortBinding) ParentPort(r ovsdb.Reader) (string, bool) {
	return PortBindingColumns.ParentPort.Of(r, x)
}

// MirrorPort reads column mirror_port.
func (x PortBinding) MirrorPort(r ovsdb.Reader) (string, bool) {
	return PortBindingColumns.MirrorPort.Of(r, x)
}

// Tag reads column tag.
func (x PortBinding) Tag(r ovsdb.Reader) (int64, bool) { return PortBindingColumns.Tag.Of(r, x) }

// VirtualParent reads column virtual_parent.
func (x PortBinding) VirtualParent(r ovsdb.Reader) (string, bool) {
	return PortBindingColumns.VirtualParent.Of(r, x)
}

// Chassis reads column chassis.
func (x PortBinding) Chassis(r ovsdb.Reader) Chassis { return PortBindingColumns.Chassis.Of(r, x) }

// AdditionalChassis reads column additional_chassis.
func (x PortBinding) AdditionalChassis(r ovsdb.Reader) ovsdb.Refs[Chassis] {
	return PortBindingColumns.AdditionalChassis.Of(r, x)
}

// Encap reads column encap.
func (x PortBinding) Encap(r ovsdb.Reader) Encap { return PortBindingColumns.Encap.Of(r, x) }

// AdditionalEncap reads column additional_encap.
func (x PortBinding) AdditionalEncap(r ovsdb.Reader) ovsdb.Refs[Encap] {
	return PortBindingColumns.AdditionalEncap.Of(r, x)
}

// MirrorRules reads column mirror_rules.
func (x PortBinding) MirrorRules(r ovsdb.Reader) ovsdb.Refs[Mirror] {
	return PortBindingColumns.MirrorRules.Of(r, x)
}

// MAC reads column mac.
func (x PortBinding) MAC(r ovsdb.Reader) ovsdb.Set[string] { return PortBindingColumns.MAC.Of(r, x) }

// PortSecurity reads column port_security.
func (x PortBinding) PortSecurity(r ovsdb.Reader) ovsdb.Set[string] {
	return PortBindingColumns.PortSecurity.Of(r, x)
}

// NATAddresses reads column nat_addresses.
func (x PortBinding) NATAddresses(r ovsdb.Reader) ovsdb.Set[string] {
	return PortBindingColumns.NATAddresses.Of(r, x)
}

// Up reads column up.
func (x PortBinding) Up(r ovsdb.Reader) (bool, bool) { return PortBindingColumns.Up.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x PortBinding) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return PortBindingColumns.ExternalIDs.Of(r, x)
}

// RequestedChassis reads column requested_chassis.
func (x PortBinding) RequestedChassis(r ovsdb.Reader) Chassis {
	return PortBindingColumns.RequestedChassis.Of(r, x)
}

// RequestedAdditionalChassis reads column requested_additional_chassis.
func (x PortBinding) RequestedAdditionalChassis(r ovsdb.Reader) ovsdb.Refs[Chassis] {
	return PortBindingColumns.RequestedAdditionalChassis.Of(r, x)
}

// MACBinding is a row of table MAC_Binding.
type MACBinding ovsdb.UUID

// MACBindingTable is table MAC_Binding.
var MACBindingTable = ovsdb.TableOf[MACBinding]{Table: Schema.Table("MAC_Binding")}

// UUID returns the row's UUID.
func (x MACBinding) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x MACBinding) IsZero() bool { return x == MACBinding{} }

// String returns the row's UUID as text.
func (x MACBinding) String() string { return ovsdb.UUID(x).String() }

// MACBindingColumns are the columns of table MAC_Binding.
var MACBindingColumns = struct {
	LogicalPort ovsdb.ScalarColumn[MACBinding, string]
	IP          ovsdb.ScalarColumn[MACBinding, string]
	MAC         ovsdb.ScalarColumn[MACBinding, string]
	Timestamp   ovsdb.ScalarColumn[MACBinding, int64]
	Datapath    ovsdb.RefColumn[MACBinding, DatapathBinding]
}{
	ovsdb.ScalarColumn[MACBinding, string]{Column: MACBindingTable.Column("logical_port")},
	ovsdb.ScalarColumn[MACBinding, string]{Column: MACBindingTable.Column("ip")},
	ovsdb.ScalarColumn[MACBinding, string]{Column: MACBindingTable.Column("mac")},
	ovsdb.ScalarColumn[MACBinding, int64]{Column: MACBindingTable.Column("timestamp")},
	ovsdb.RefColumn[MACBinding, DatapathBinding]{Column: MACBindingTable.Column("datapath")},
}

// LogicalPort reads column logical_port.
func (x MACBinding) LogicalPort(r ovsdb.Reader) string { return MACBindingColumns.LogicalPort.Of(r, x) }

// IP reads column ip.
func (x MACBinding) IP(r ovsdb.Reader) string { return MACBindingColumns.IP.Of(r, x) }

// MAC reads column mac.
func (x MACBinding) MAC(r ovsdb.Reader) string { return MACBindingColumns.MAC.Of(r, x) }

// Timestamp reads column timestamp.
func (x MACBinding) Timestamp(r ovsdb.Reader) int64 { return MACBindingColumns.Timestamp.Of(r, x) }

// Datapath reads column datapath.
func (x MACBinding) Datapath(r ovsdb.Reader) DatapathBinding {
	return MACBindingColumns.Datapath.Of(r, x)
}

// DHCPOptions is a row of table DHCP_Options.
type DHCPOptions ovsdb.UUID

// DHCPOptionsTable is table DHCP_Options.
var DHCPOptionsTable = ovsdb.TableOf[DHCPOptions]{Table: Schema.Table("DHCP_Options")}

// UUID returns the row's UUID.
func (x DHCPOptions) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x DHCPOptions) IsZero() bool { return x == DHCPOptions{} }

// String returns the row's UUID as text.
func (x DHCPOptions) String() string { return ovsdb.UUID(x).String() }

// DHCPOptionsColumns are the columns of table DHCP_Options.
var DHCPOptionsColumns = struct {
	Name ovsdb.ScalarColumn[DHCPOptions, string]
	Code ovsdb.ScalarColumn[DHCPOptions, int64]
	Type ovsdb.ScalarColumn[DHCPOptions, string]
}{
	ovsdb.ScalarColumn[DHCPOptions, string]{Column: DHCPOptionsTable.Column("name")},
	ovsdb.ScalarColumn[DHCPOptions, int64]{Column: DHCPOptionsTable.Column("code")},
	ovsdb.ScalarColumn[DHCPOptions, string]{Column: DHCPOptionsTable.Column("type")},
}

// Name reads column name.
func (x DHCPOptions) Name(r ovsdb.Reader) string { return DHCPOptionsColumns.Name.Of(r, x) }

// Code reads column code.
func (x DHCPOptions) Code(r ovsdb.Reader) int64 { return DHCPOptionsColumns.Code.Of(r, x) }

// Type reads column type.
func (x DHCPOptions) Type(r ovsdb.Reader) string { return DHCPOptionsColumns.Type.Of(r, x) }

// DHCPv6Options is a row of table DHCPv6_Options.
type DHCPv6Options ovsdb.UUID

// DHCPv6OptionsTable is table DHCPv6_Options.
var DHCPv6OptionsTable = ovsdb.TableOf[DHCPv6Options]{Table: Schema.Table("DHCPv6_Options")}

// UUID returns the row's UUID.
func (x DHCPv6Options) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x DHCPv6Options) IsZero() bool { return x == DHCPv6Options{} }

// String returns the row's UUID as text.
func (x DHCPv6Options) String() string { return ovsdb.UUID(x).String() }

// DHCPv6OptionsColumns are the columns of table DHCPv6_Options.
var DHCPv6OptionsColumns = struct {
	Name ovsdb.ScalarColumn[DHCPv6Options, string]
	Code ovsdb.ScalarColumn[DHCPv6Options, int64]
	Type ovsdb.ScalarColumn[DHCPv6Options, string]
}{
	ovsdb.ScalarColumn[DHCPv6Options, string]{Column: DHCPv6OptionsTable.Column("name")},
	ovsdb.ScalarColumn[DHCPv6Options, int64]{Column: DHCPv6OptionsTable.Column("code")},
	ovsdb.ScalarColumn[DHCPv6Options, string]{Column: DHCPv6OptionsTable.Column("type")},
}

// Name reads column name.
func (x DHCPv6Options) Name(r ovsdb.Reader) string { return DHCPv6OptionsColumns.Name.Of(r, x) }

// Code reads column code.
func (x DHCPv6Options) Code(r ovsdb.Reader) int64 { return DHCPv6OptionsColumns.Code.Of(r, x) }

// Type reads column type.
func (x DHCPv6Options) Type(r ovsdb.Reader) string { return DHCPv6OptionsColumns.Type.Of(r, x) }

// Connection is a row of table Connection.
type Connection ovsdb.UUID

// ConnectionTable is table Connection.
var ConnectionTable = ovsdb.TableOf[Connection]{Table: Schema.Table("Connection")}

// UUID returns the row's UUID.
func (x Connection) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x Connection) IsZero() bool { return x == Connection{} }

// String returns the row's UUID as text.
func (x Connection) String() string { return ovsdb.UUID(x).String() }

// ConnectionColumns are the columns of table Connection.
var ConnectionColumns = struct {
	Target          ovsdb.ScalarColumn[Connection, string]
	MaxBackoff      ovsdb.OptionalColumn[Connection, int64]
	InactivityProbe ovsdb.OptionalColumn[Connection, int64]
	ReadOnly        ovsdb.ScalarColumn[Connection, bool]
	Role            ovsdb.ScalarColumn[Connection, string]
	OtherConfig     ovsdb.MapColumn[Connection, string, string]
	ExternalIDs     ovsdb.MapColumn[Connection, string, string]
	IsConnected     ovsdb.ScalarColumn[Connection, bool]
	Status          ovsdb.MapColumn[Connection, string, string]
}{
	ovsdb.ScalarColumn[Connection, string]{Column: ConnectionTable.Column("target")},
	ovsdb.OptionalColumn[Connection, int64]{Column: ConnectionTable.Column("max_backoff")},
	ovsdb.OptionalColumn[Connection, int64]{Column: ConnectionTable.Column("inactivity_probe")},
	ovsdb.ScalarColumn[Connection, bool]{Column: ConnectionTable.Column("read_only")},
	ovsdb.ScalarColumn[Connection, string]{Column: ConnectionTable.Column("role")},
	ovsdb.MapColumn[Connection, string, string]{Column: ConnectionTable.Column("other_config")},
	ovsdb.MapColumn[Connection, string, string]{Column: ConnectionTable.Column("external_ids")},
	ovsdb.ScalarColumn[Connection, bool]{Column: ConnectionTable.Column("is_connected")},
	ovsdb.MapColumn[Connection, string, string]{Column: ConnectionTable.Column("status")},
}

// Target reads column target.
func (x Connection) Target(r ovsdb.Reader) string { return ConnectionColumns.Target.Of(r, x) }

// MaxBackoff reads column max_backoff.
func (x Connection) MaxBackoff(r ovsdb.Reader) (int64, bool) {
	return ConnectionColumns.MaxBackoff.Of(r, x)
}

// InactivityProbe reads column inactivity_probe.
func (x Connection) InactivityProbe(r ovsdb.Reader) (int64, bool) {
	return ConnectionColumns.InactivityProbe.Of(r, x)
}

// ReadOnly reads column read_only.
func (x Connection) ReadOnly(r ovsdb.Reader) bool { return ConnectionColumns.ReadOnly.Of(r, x) }

// Role reads column role.
func (x Connection) Role(r ovsdb.Reader) string { return ConnectionColumns.Role.Of(r, x) }

// OtherConfig reads column other_config.
func (x Connection) OtherConfig(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ConnectionColumns.OtherConfig.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x Connection) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ConnectionColumns.ExternalIDs.Of(r, x)
}

// IsConnected reads column is_connected.
func (x Connection) IsConnected(r ovsdb.Reader) bool { return ConnectionColumns.IsConnected.Of(r, x) }

// Status reads column status.
func (x Connection) Status(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ConnectionColumns.Status.Of(r, x)
}

// SSL is a row of table SSL.
type SSL ovsdb.UUID

// SSLTable is table SSL.
var SSLTable = ovsdb.TableOf[SSL]{Table: Schema.Table("SSL")}

// UUID returns the row's UUID.
func (x SSL) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x SSL) IsZero() bool { return x == SSL{} }

// String returns the row's UUID as text.
func (x SSL) String() string { return ovsdb.UUID(x).String() }

// SSLColumns are the columns of table SSL.
var SSLColumns = struct {
	PrivateKey      ovsdb.ScalarColumn[SSL, string]
	Certificate     ovsdb.ScalarColumn[SSL, string]
	CACert          ovsdb.ScalarColumn[SSL, string]
	BootstrapCACert ovsdb.ScalarColumn[SSL, bool]
	SSLProtocols    ovsdb.ScalarColumn[SSL, string]
	SSLCiphers      ovsdb.ScalarColumn[SSL, string]
	SSLCiphersuites ovsdb.ScalarColumn[SSL, string]
	ExternalIDs     ovsdb.MapColumn[SSL, string, string]
}{
	ovsdb.ScalarColumn[SSL, string]{Column: SSLTable.Column("private_key")},
	ovsdb.ScalarColumn[SSL, string]{Column: SSLTable.Column("certificate")},
	ovsdb.ScalarColumn[SSL, string]{Column: SSLTable.Column("ca_cert")},
	ovsdb.ScalarColumn[SSL, bool]{Column: SSLTable.Column("bootstrap_ca_cert")},
	ovsdb.ScalarColumn[SSL, string]{Column: SSLTable.Column("ssl_protocols")},
	ovsdb.ScalarColumn[SSL, string]{Column: SSLTable.Column("ssl_ciphers")},
	ovsdb.ScalarColumn[SSL, string]{Column: SSLTable.Column("ssl_ciphersuites")},
	ovsdb.MapColumn[SSL, string, string]{Column: SSLTable.Column("external_ids")},
}

// PrivateKey reads column private_key.
func (x SSL) PrivateKey(r ovsdb.Reader) string { return SSLColumns.PrivateKey.Of(r, x) }

// Certificate reads column certificate.
func (x SSL) Certificate(r ovsdb.Reader) string { return SSLColumns.Certificate.Of(r, x) }

// CACert reads column ca_cert.
func (x SSL) CACert(r ovsdb.Reader) string { return SSLColumns.CACert.Of(r, x) }

// BootstrapCACert reads column bootstrap_ca_cert.
func (x SSL) BootstrapCACert(r ovsdb.Reader) bool { return SSLColumns.BootstrapCACert.Of(r, x) }

// SSLProtocols reads column ssl_protocols.
func (x SSL) SSLProtocols(r ovsdb.Reader) string { return SSLColumns.SSLProtocols.Of(r, x) }

// SSLCiphers reads column ssl_ciphers.
func (x SSL) SSLCiphers(r ovsdb.Reader) string { return SSLColumns.SSLCiphers.Of(r, x) }

// SSLCiphersuites reads column ssl_ciphersuites.
func (x SSL) SSLCiphersuites(r ovsdb.Reader) string { return SSLColumns.SSLCiphersuites.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x SSL) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return SSLColumns.ExternalIDs.Of(r, x)
}

// DNS is a row of table DNS.
type DNS ovsdb.UUID

// DNSTable is table DNS.
var DNSTable = ovsdb.TableOf[DNS]{Table: Schema.Table("DNS")}

// UUID returns the row's UUID.
func (x DNS) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x DNS) IsZero() bool { return x == DNS{} }

// String returns the row's UUID as text.
func (x DNS) String() string { return ovsdb.UUID(x).String() }

// DNSColumns are the columns of table DNS.
var DNSColumns = struct {
	Records     ovsdb.MapColumn[DNS, string, string]
	Datapaths   ovsdb.RefsColumn[DNS, DatapathBinding]
	Options     ovsdb.MapColumn[DNS, string, string]
	ExternalIDs ovsdb.MapColumn[DNS, string, string]
}{
	ovsdb.MapColumn[DNS, string, string]{Column: DNSTable.Column("records")},
	ovsdb.RefsColumn[DNS, DatapathBinding]{Column: DNSTable.Column("datapaths")},
	ovsdb.MapColumn[DNS, string, string]{Column: DNSTable.Column("options")},
	ovsdb.MapColumn[DNS, string, string]{Column: DNSTable.Column("external_ids")},
}

// Records reads column records.
func (x DNS) Records(r ovsdb.Reader) ovsdb.Map[string, string] { return DNSColumns.Records.Of(r, x) }

// Datapaths reads column datapaths.
func (x DNS) Datapaths(r ovsdb.Reader) ovsdb.Refs[DatapathBinding] {
	return DNSColumns.Datapaths.Of(r, x)
}

// Options reads column options.
func (x DNS) Options(r ovsdb.Reader) ovsdb.Map[string, string] { return DNSColumns.Options.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x DNS) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return DNSColumns.ExternalIDs.Of(r, x)
}

// RBACRole is a row of table RBAC_Role.
type RBACRole ovsdb.UUID

// RBACRoleTable is table RBAC_Role.
var RBACRoleTable = ovsdb.TableOf[RBACRole]{Table: Schema.Table("RBAC_Role")}

// UUID returns the row's UUID.
func (x RBACRole) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x RBACRole) IsZero() bool { return x == RBACRole{} }

// String returns the row's UUID as text.
func (x RBACRole) String() string { return ovsdb.UUID(x).String() }

// RBACRoleColumns are the columns of table RBAC_Role.
var RBACRoleColumns = struct {
	Name        ovsdb.ScalarColumn[RBACRole, string]
	Permissions ovsdb.MapColumn[RBACRole, string, ovsdb.UUID]
}{
	ovsdb.ScalarColumn[RBACRole, string]{Column: RBACRoleTable.Column("name")},
	ovsdb.MapColumn[RBACRole, string, ovsdb.UUID]{Column: RBACRoleTable.Column("permissions")},
}

// Name reads column name.
func (x RBACRole) Name(r ovsdb.Reader) string { return RBACRoleColumns.Name.Of(r, x) }

// Permissions reads column permissions.
func (x RBACRole) Permissions(r ovsdb.Reader) ovsdb.Map[string, ovsdb.UUID] {
	return RBACRoleColumns.Permissions.Of(r, x)
}

// RBACPermission is a row of table RBAC_Permission.
type RBACPermission ovsdb.UUID

// RBACPermissionTable is table RBAC_Permission.
var RBACPermissionTable = ovsdb.TableOf[RBACPermission]{Table: Schema.Table("RBAC_Permission")}

// UUID returns the row's UUID.
func (x RBACPermission) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x RBACPermission) IsZero() bool { return x == RBACPermission{} }

// String returns the row's UUID as text.
func (x RBACPermission) String() string { return ovsdb.UUID(x).String() }

// RBACPermissionColumns are the columns of table RBAC_Permission.
var RBACPermissionColumns = struct {
	Table         ovsdb.ScalarColumn[RBACPermission, string]
	Authorization ovsdb.SetColumn[RBACPermission, string]
	InsertDelete  ovsdb.ScalarColumn[RBACPermission, bool]
	Update        ovsdb.SetColumn[RBACPermission, string]
}{
	ovsdb.ScalarColumn[RBACPermission, string]{Column: RBACPermissionTable.Column("table")},
	ovsdb.SetColumn[RBACPermission, string]{Column: RBACPermissionTable.Column("authorization")},
	ovsdb.ScalarColumn[RBACPermission, bool]{Column: RBACPermissionTable.Column("insert_delete")},
	ovsdb.SetColumn[RBACPermission, string]{Column: RBACPermissionTable.Column("update")},
}

// Table reads column table.
func (x RBACPermission) Table(r ovsdb.Reader) string { return RBACPermissionColumns.Table.Of(r, x) }

// Authorization reads column authorization.
func (x RBACPermission) Authorization(r ovsdb.Reader) ovsdb.Set[string] {
	return RBACPermissionColumns.Authorization.Of(r, x)
}

// InsertDelete reads column insert_delete.
func (x RBACPermission) InsertDelete(r ovsdb.Reader) bool {
	return RBACPermissionColumns.InsertDelete.Of(r, x)
}

// Update reads column update.
func (x RBACPermission) Update(r ovsdb.Reader) ovsdb.Set[string] {
	return RBACPermissionColumns.Update.Of(r, x)
}

// GatewayChassis is a row of table Gateway_Chassis.
type GatewayChassis ovsdb.UUID

// GatewayChassisTable is table Gateway_Chassis.
var GatewayChassisTable = ovsdb.TableOf[GatewayChassis]{Table: Schema.Table("Gateway_Chassis")}

// UUID returns the row's UUID.
func (x GatewayChassis) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x GatewayChassis) IsZero() bool { return x == GatewayChassis{} }

// String returns the row's UUID as text.
func (x GatewayChassis) String() string { return ovsdb.UUID(x).String() }

// GatewayChassisColumns are the columns of table Gateway_Chassis.
var GatewayChassisColumns = struct {
	Name        ovsdb.ScalarColumn[GatewayChassis, string]
	Chassis     ovsdb.RefColumn[GatewayChassis, Chassis]
	Priority    ovsdb.ScalarColumn[GatewayChassis, int64]
	ExternalIDs ovsdb.MapColumn[GatewayChassis, string, string]
	Options     ovsdb.MapColumn[GatewayChassis, string, string]
}{
	ovsdb.ScalarColumn[GatewayChassis, string]{Column: GatewayChassisTable.Column("name")},
	ovsdb.RefColumn[GatewayChassis, Chassis]{Column: GatewayChassisTable.Column("chassis")},
	ovsdb.ScalarColumn[GatewayChassis, int64]{Column: GatewayChassisTable.Column("priority")},
	ovsdb.MapColumn[GatewayChassis, string, string]{Column: GatewayChassisTable.Column("external_ids")},
	ovsdb.MapColumn[GatewayChassis, string, string]{Column: GatewayChassisTable.Column("options")},
}

// Name reads column name.
func (x GatewayChassis) Name(r ovsdb.Reader) string { return GatewayChassisColumns.Name.Of(r, x) }

// Chassis reads column chassis.
func (x GatewayChassis) Chassis(r ovsdb.Reader) Chassis {
	return GatewayChassisColumns.Chassis.Of(r, x)
}

// Priority reads column priority.
func (x GatewayChassis) Priority(r ovsdb.Reader) int64 {
	return GatewayChassisColumns.Priority.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x GatewayChassis) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return GatewayChassisColumns.ExternalIDs.Of(r, x)
}

// Options reads column options.
func (x GatewayChassis) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return GatewayChassisColumns.Options.Of(r, x)
}

// HAChassis is a row of table HA_Chassis.
type HAChassis ovsdb.UUID

// HAChassisTable is table HA_Chassis.
var HAChassisTable = ovsdb.TableOf[HAChassis]{Table: Schema.Table("HA_Chassis")}

// UUID returns the row's UUID.
func (x HAChassis) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x HAChassis) IsZero() bool { return x == HAChassis{} }

// String returns the row's UUID as text.
func (x HAChassis) String() string { return ovsdb.UUID(x).String() }

// HAChassisColumns are the columns of table HA_Chassis.
var HAChassisColumns = struct {
	Chassis     ovsdb.RefColumn[HAChassis, Chassis]
	Priority    ovsdb.ScalarColumn[HAChassis, int64]
	ExternalIDs ovsdb.MapColumn[HAChassis, string, string]
}{
	ovsdb.RefColumn[HAChassis, Chassis]{Column: HAChassisTable.Column("chassis")},
	ovsdb.ScalarColumn[HAChassis, int64]{Column: HAChassisTable.Column("priority")},
	ovsdb.MapColumn[HAChassis, string, string]{Column: HAChassisTable.Column("external_ids")},
}

// Chassis reads column chassis.
func (x HAChassis) Chassis(r ovsdb.Reader) Chassis { return HAChassisColumns.Chassis.Of(r, x) }

// Priority reads column priority.
func (x HAChassis) Priority(r ovsdb.Reader) int64 { return HAChassisColumns.Priority.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x HAChassis) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return HAChassisColumns.ExternalIDs.Of(r, x)
}

// HAChassisGroup is a row of table HA_Chassis_Group.
type HAChassisGroup ovsdb.UUID

// HAChassisGroupTable is table HA_Chassis_Group.
var HAChassisGroupTable = ovsdb.TableOf[HAChassisGroup]{Table: Schema.Table("HA_Chassis_Group")}

// UUID returns the row's UUID.
func (x HAChassisGroup) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x HAChassisGroup) IsZero() bool { return x == HAChassisGroup{} }

// String returns the row's UUID as text.
func (x HAChassisGroup) String() string { return ovsdb.UUID(x).String() }

// HAChassisGroupColumns are the columns of table HA_Chassis_Group.
var HAChassisGroupColumns = struct {
	Name        ovsdb.ScalarColumn[HAChassisGroup, string]
	HAChassis   ovsdb.RefsColumn[HAChassisGroup, HAChassis]
	RefChassis  ovsdb.RefsColumn[HAChassisGroup, Chassis]
	ExternalIDs ovsdb.MapColumn[HAChassisGroup, string, string]
}{
	ovsdb.ScalarColumn[HAChassisGroup, string]{Column: HAChassisGroupTable.Column("name")},
	ovsdb.RefsColumn[HAChassisGroup, HAChassis]{Column: HAChassisGroupTable.Column("ha_chassis")},
	ovsdb.RefsColumn[HAChassisGroup, Chassis]{Column: HAChassisGroupTable.Column("ref_chassis")},
	ovsdb.MapColumn[HAChassisGroup, string, string]{Column: HAChassisGroupTable.Column("external_ids")},
}

// Name reads column name.
func (x HAChassisGroup) Name(r ovsdb.Reader) string { return HAChassisGroupColumns.Name.Of(r, x) }

// HAChassis reads column ha_chassis.
func (x HAChassisGroup) HAChassis(r ovsdb.Reader) ovsdb.Refs[HAChassis] {
	return HAChassisGroupColumns.HAChassis.Of(r, x)
}

// RefChassis reads column ref_chassis.
func (x HAChassisGroup) RefChassis(r ovsdb.Reader) ovsdb.Refs[Chassis] {
	return HAChassisGroupColumns.RefChassis.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x HAChassisGroup) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return HAChassisGroupColumns.ExternalIDs.Of(r, x)
}

// ControllerEvent is a row of table Controller_Event.
type ControllerEvent ovsdb.UUID

// ControllerEventTable is table Controller_Event.
var ControllerEventTable = ovsdb.TableOf[ControllerEvent]{Table: Schema.Table("Controller_Event")}

// UUID returns the row's UUID.
func (x ControllerEvent) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x ControllerEvent) IsZero() bool { return x == ControllerEvent{} }

// String returns the row's UUID as text.
func (x ControllerEvent) String() string { return ovsdb.UUID(x).String() }

// ControllerEventColumns are the columns of table Controller_Event.
var ControllerEventColumns = struct {
	EventType ovsdb.ScalarColumn[ControllerEvent, string]
	EventInfo ovsdb.MapColumn[ControllerEvent, string, string]
	Chassis   ovsdb.RefColumn[ControllerEvent, Chassis]
	SeqNum    ovsdb.ScalarColumn[ControllerEvent, int64]
}{
	ovsdb.ScalarColumn[ControllerEvent, string]{Column: ControllerEventTable.Column("event_type")},
	ovsdb.MapColumn[ControllerEvent, string, string]{Column: ControllerEventTable.Column("event_info")},
	ovsdb.RefColumn[ControllerEvent, Chassis]{Column: ControllerEventTable.Column("chassis")},
	ovsdb.ScalarColumn[ControllerEvent, int64]{Column: ControllerEventTable.Column("seq_num")},
}

// EventType reads column event_type.
func (x ControllerEvent) EventType(r ovsdb.Reader) string {
	return ControllerEventColumns.EventType.Of(r, x)
}

// EventInfo reads column event_info.
func (x ControllerEvent) EventInfo(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ControllerEventColumns.EventInfo.Of(r, x)
}

// Chassis reads column chassis.
func (x ControllerEvent) Chassis(r ovsdb.Reader) Chassis {
	return ControllerEventColumns.Chassis.Of(r, x)
}

// SeqNum reads column seq_num.
func (x ControllerEvent) SeqNum(r ovsdb.Reader) int64 { return ControllerEventColumns.SeqNum.Of(r, x) }

// IPMulticast is a row of table IP_Multicast.
type IPMulticast ovsdb.UUID

// IPMulticastTable is table IP_Multicast.
var IPMulticastTable = ovsdb.TableOf[IPMulticast]{Table: Schema.Table("IP_Multicast")}

// UUID returns the row's UUID.
func (x IPMulticast) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x IPMulticast) IsZero() bool { return x == IPMulticast{} }

// String returns the row's UUID as text.
func (x IPMulticast) String() string { return ovsdb.UUID(x).String() }

// IPMulticastColumns are the columns of table IP_Multicast.
var IPMulticastColumns = struct {
	Datapath      ovsdb.RefColumn[IPMulticast, DatapathBinding]
	Enabled       ovsdb.OptionalColumn[IPMulticast, bool]
	Querier       ovsdb.OptionalColumn[IPMulticast, bool]
	EthSrc        ovsdb.ScalarColumn[IPMulticast, string]
	IP4Src        ovsdb.ScalarColumn[IPMulticast, string]
	IP6Src        ovsdb.ScalarColumn[IPMulticast, string]
	TableSize     ovsdb.OptionalColumn[IPMulticast, int64]
	IdleTimeout   ovsdb.OptionalColumn[IPMulticast, int64]
	QueryInterval ovsdb.OptionalColumn[IPMulticast, int64]
	QueryMaxResp  ovsdb.OptionalColumn[IPMulticast, int64]
	SeqNo         ovsdb.ScalarColumn[IPMulticast, int64]
}{
	ovsdb.RefColumn[IPMulticast, DatapathBinding]{Column: IPMulticastTable.Column("datapath")},
	ovsdb.OptionalColumn[IPMulticast, bool]{Column: IPMulticastTable.Column("enabled")},
	ovsdb.OptionalColumn[IPMulticast, bool]{Column: IPMulticastTable.Column("querier")},
	ovsdb.ScalarColumn[IPMulticast, string]{Column: IPMulticastTable.Column("eth_src")},
	ovsdb.ScalarColumn[IPMulticast, string]{Column: IPMulticastTable.Column("ip4_src")},
	ovsdb.ScalarColumn[IPMulticast, string]{Column: IPMulticastTable.Column("ip6_src")},
	ovsdb.OptionalColumn[IPMulticast, int64]{Column: IPMulticastTable.Column("table_size")},
	ovsdb.OptionalColumn[IPMulticast, int64]{Column: IPMulticastTable.Column("idle_timeout")},
	ovsdb.OptionalColumn[IPMulticast, int64]{Column: IPMulticastTable.Column("query_interval")},
	ovsdb.OptionalColumn[IPMulticast, int64]{Column: IPMulticastTable.Column("query_max_resp")},
	ovsdb.ScalarColumn[IPMulticast, int64]{Column: IPMulticastTable.Column("seq_no")},
}

// Datapath reads column datapath.
func (x IPMulticast) Datapath(r ovsdb.Reader) DatapathBinding {
	return IPMulticastColumns.Datapath.Of(r, x)
}

// Enabled reads column enabled.
func (x IPMulticast) Enabled(r ovsdb.Reader) (bool, bool) { return IPMulticastColumns.Enabled.Of(r, x) }

// Querier reads column querier.
func (x IPMulticast) Querier(r ovsdb.Reader) (bool, bool) { return IPMulticastColumns.Querier.Of(r, x) }

// EthSrc reads column eth_src.
func (x IPMulticast) EthSrc(r ovsdb.Reader) string { return IPMulticastColumns.EthSrc.Of(r, x) }

// IP4Src reads column ip4_src.
func (x IPMulticast) IP4Src(r ovsdb.Reader) string { return IPMulticastColumns.IP4Src.Of(r, x) }

// IP6Src reads column ip6_src.
func (x IPMulticast) IP6Src(r ovsdb.Reader) string { return IPMulticastColumns.IP6Src.Of(r, x) }

// TableSize reads column table_size.
func (x IPMulticast) TableSize(r ovsdb.Reader) (int64, bool) {
	return IPMulticastColumns.TableSize.Of(r, x)
}

// IdleTimeout reads column idle_timeout.
func (x IPMulticast) IdleTimeout(r ovsdb.Reader) (int64, bool) {
	return IPMulticastColumns.IdleTimeout.Of(r, x)
}

// QueryInterval reads column query_interval.
func (x IPMulticast) QueryInterval(r ovsdb.Reader) (int64, bool) {
	return IPMulticastColumns.QueryInterval.Of(r, x)
}

// QueryMaxResp reads column query_max_resp.
func (x IPMulticast) QueryMaxResp(r ovsdb.Reader) (int64, bool) {
	return IPMulticastColumns.QueryMaxResp.Of(r, x)
}

// SeqNo reads column seq_no.
func (x IPMulticast) SeqNo(r ovsdb.Reader) int64 { return IPMulticastColumns.SeqNo.Of(r, x) }

// IGMPGroup is a row of table IGMP_Group.
type IGMPGroup ovsdb.UUID

// IGMPGroupTable is table IGMP_Group.
var IGMPGroupTable = ovsdb.TableOf[IGMPGroup]{Table: Schema.Table("IGMP_Group")}

// UUID returns the row's UUID.
func (x IGMPGroup) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x IGMPGroup) IsZero() bool { return x == IGMPGroup{} }

// String returns the row's UUID as text.
func (x IGMPGroup) String() string { return ovsdb.UUID(x).String() }

// IGMPGroupColumns are the columns of table IGMP_Group.
var IGMPGroupColumns = struct {
	Address     ovsdb.ScalarColumn[IGMPGroup, string]
	Protocol    ovsdb.ScalarColumn[IGMPGroup, string]
	Datapath    ovsdb.RefColumn[IGMPGroup, DatapathBinding]
	Chassis     ovsdb.RefColumn[IGMPGroup, Chassis]
	Ports       ovsdb.RefsColumn[IGMPGroup, PortBinding]
	ChassisName ovsdb.ScalarColumn[IGMPGroup, string]
}{
	ovsdb.ScalarColumn[IGMPGroup, string]{Column: IGMPGroupTable.Column("address")},
	ovsdb.ScalarColumn[IGMPGroup, string]{Column: IGMPGroupTable.Column("protocol")},
	ovsdb.RefColumn[IGMPGroup, DatapathBinding]{Column: IGMPGroupTable.Column("datapath")},
	ovsdb.RefColumn[IGMPGroup, Chassis]{Column: IGMPGroupTable.Column("chassis")},
	ovsdb.RefsColumn[IGMPGroup, PortBinding]{Column: IGMPGroupTable.Column("ports")},
	ovsdb.ScalarColumn[IGMPGroup, string]{Column: IGMPGroupTable.Column("chassis_name")},
}

// Address reads column address.
func (x IGMPGroup) Address(r ovsdb.Reader) string { return IGMPGroupColumns.Address.Of(r, x) }

// Protocol reads column protocol.
func (x IGMPGroup) Protocol(r ovsdb.Reader) string { return IGMPGroupColumns.Protocol.Of(r, x) }

// Datapath reads column datapath.
func (x IGMPGroup) Datapath(r ovsdb.Reader) DatapathBinding {
	return IGMPGroupColumns.Datapath.Of(r, x)
}

// Chassis reads column chassis.
func (x IGMPGroup) Chassis(r ovsdb.Reader) Chassis { return IGMPGroupColumns.Chassis.Of(r, x) }

// Ports reads column ports.
func (x IGMPGroup) Ports(r ovsdb.Reader) ovsdb.Refs[PortBinding] {
	return IGMPGroupColumns.Ports.Of(r, x)
}

// ChassisName reads column chassis_name.
func (x IGMPGroup) ChassisName(r ovsdb.Reader) string { return IGMPGroupColumns.ChassisName.Of(r, x) }

// ServiceMonitor is a row of table Service_Monitor.
type ServiceMonitor ovsdb.UUID

// ServiceMonitorTable is table Service_Monitor.
var ServiceMonitorTable = ovsdb.TableOf[ServiceMonitor]{Table: Schema.Table("Service_Monitor")}

// UUID returns the row's UUID.
func (x ServiceMonitor) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x ServiceMonitor) IsZero() bool { return x == ServiceMonitor{} }

// String returns the row's UUID as text.
func (x ServiceMonitor) String() string { return ovsdb.UUID(x).String() }

// ServiceMonitorColumns are the columns of table Service_Monitor.
var ServiceMonitorColumns = struct {
	Type             ovsdb.OptionalColumn[ServiceMonitor, string]
	IP               ovsdb.ScalarColumn[ServiceMonitor, string]
	MAC              ovsdb.ScalarColumn[ServiceMonitor, string]
	Protocol         ovsdb.OptionalColumn[ServiceMonitor, string]
	Port             ovsdb.ScalarColumn[ServiceMonitor, int64]
	LogicalInputPort ovsdb.ScalarColumn[ServiceMonitor, string]
	LogicalPort      ovsdb.ScalarColumn[ServiceMonitor, string]
	SrcMAC           ovsdb.ScalarColumn[ServiceMonitor, string]
	SrcIP            ovsdb.ScalarColumn[ServiceMonitor, string]
	ChassisName      ovsdb.ScalarColumn[ServiceMonitor, string]
	Status           ovsdb.OptionalColumn[ServiceMonitor, string]
	ICLearned        ovsdb.ScalarColumn[ServiceMonitor, bool]
	Remote           ovsdb.ScalarColumn[ServiceMonitor, bool]
	Options          ovsdb.MapColumn[ServiceMonitor, string, string]
	ExternalIDs      ovsdb.MapColumn[ServiceMonitor, string, string]
}{
	ovsdb.OptionalColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("type")},
	ovsdb.ScalarColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("ip")},
	ovsdb.ScalarColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("mac")},
	ovsdb.OptionalColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("protocol")},
	ovsdb.ScalarColumn[ServiceMonitor, int64]{Column: ServiceMonitorTable.Column("port")},
	ovsdb.ScalarColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("logical_input_port")},
	ovsdb.ScalarColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("logical_port")},
	ovsdb.ScalarColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("src_mac")},
	ovsdb.ScalarColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("src_ip")},
	ovsdb.ScalarColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("chassis_name")},
	ovsdb.OptionalColumn[ServiceMonitor, string]{Column: ServiceMonitorTable.Column("status")},
	ovsdb.ScalarColumn[ServiceMonitor, bool]{Column: ServiceMonitorTable.Column("ic_learned")},
	ovsdb.ScalarColumn[ServiceMonitor, bool]{Column: ServiceMonitorTable.Column("remote")},
	ovsdb.MapColumn[ServiceMonitor, string, string]{Column: ServiceMonitorTable.Column("options")},
	ovsdb.MapColumn[ServiceMonitor, string, string]{Column: ServiceMonitorTable.Column("external_ids")},
}

// Type reads column type.
func (x ServiceMonitor) Type(r ovsdb.Reader) (string, bool) {
	return ServiceMonitorColumns.Type.Of(r, x)
}

// IP reads column ip.
func (x ServiceMonitor) IP(r ovsdb.Reader) string { return ServiceMonitorColumns.IP.Of(r, x) }

// MAC reads column mac.
func (x ServiceMonitor) MAC(r ovsdb.Reader) string { return ServiceMonitorColumns.MAC.Of(r, x) }

// Protocol reads column protocol.
func (x ServiceMonitor) Protocol(r ovsdb.Reader) (string, bool) {
	return ServiceMonitorColumns.Protocol.Of(r, x)
}

// Port reads column port.
func (x ServiceMonitor) Port(r ovsdb.Reader) int64 { return ServiceMonitorColumns.Port.Of(r, x) }

// LogicalInputPort reads column logical_input_port.
func (x ServiceMonitor) LogicalInputPort(r ovsdb.Reader) string {
	return ServiceMonitorColumns.LogicalInputPort.Of(r, x)
}

// LogicalPort reads column logical_port.
func (x ServiceMonitor) LogicalPort(r ovsdb.Reader) string {
	return ServiceMonitorColumns.LogicalPort.Of(r, x)
}

// SrcMAC reads column src_mac.
func (x ServiceMonitor) SrcMAC(r ovsdb.Reader) string { return ServiceMonitorColumns.SrcMAC.Of(r, x) }

// SrcIP reads column src_ip.
func (x ServiceMonitor) SrcIP(r ovsdb.Reader) string { return ServiceMonitorColumns.SrcIP.Of(r, x) }

// ChassisName reads column chassis_name.
func (x ServiceMonitor) ChassisName(r ovsdb.Reader) string {
	return ServiceMonitorColumns.ChassisName.Of(r, x)
}

// Status reads column status.
func (x ServiceMonitor) Status(r ovsdb.Reader) (string, bool) {
	return ServiceMonitorColumns.Status.Of(r, x)
}

// ICLearned reads column ic_learned.
func (x ServiceMonitor) ICLearned(r ovsdb.Reader) bool {
	return ServiceMonitorColumns.ICLearned.Of(r, x)
}

// Remote reads column remote.
func (x ServiceMonitor) Remote(r ovsdb.Reader) bool { return ServiceMonitorColumns.Remote.Of(r, x) }

// Options reads column options.
func (x ServiceMonitor) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ServiceMonitorColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x ServiceMonitor) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ServiceMonitorColumns.ExternalIDs.Of(r, x)
}

// LoadBalancer is a row of table Load_Balancer.
type LoadBalancer ovsdb.UUID

// LoadBalancerTable is table Load_Balancer.
var LoadBalancerTable = ovsdb.TableOf[LoadBalancer]{Table: Schema.Table("Load_Balancer")}

// UUID returns the row's UUID.
func (x LoadBalancer) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LoadBalancer) IsZero() bool { return x == LoadBalancer{} }

// String returns the row's UUID as text.
func (x LoadBalancer) String() string { return ovsdb.UUID(x).String() }

// LoadBalancerColumns are the columns of table Load_Balancer.
var LoadBalancerColumns = struct {
	Name            ovsdb.ScalarColumn[LoadBalancer, string]
	VIPs            ovsdb.MapColumn[LoadBalancer, string, string]
	Protocol        ovsdb.OptionalColumn[LoadBalancer, string]
	Datapaths       ovsdb.RefsColumn[LoadBalancer, DatapathBinding]
	DatapathGroup   ovsdb.RefColumn[LoadBalancer, LogicalDPGroup]
	LSDatapathGroup ovsdb.RefColumn[LoadBalancer, LogicalDPGroup]
	LRDatapathGroup ovsdb.RefColumn[LoadBalancer, LogicalDPGroup]
	Options         ovsdb.MapColumn[LoadBalancer, string, string]
	ExternalIDs     ovsdb.MapColumn[LoadBalancer, string, string]
}{
	ovsdb.ScalarColumn[LoadBalancer, string]{Column: LoadBalancerTable.Column("name")},
	ovsdb.MapColumn[LoadBalancer, string, string]{Column: LoadBalancerTable.Column("vips")},
	ovsdb.OptionalColumn[LoadBalancer, string]{Column: LoadBalancerTable.Column("protocol")},
	ovsdb.RefsColumn[LoadBalancer, DatapathBinding]{Column: LoadBalancerTable.Column("datapaths")},
	ovsdb.RefColumn[LoadBalancer, LogicalDPGroup]{Column: LoadBalancerTable.Column("datapath_group")},
	ovsdb.RefColumn[LoadBalancer, LogicalDPGroup]{Column: LoadBalancerTable.Column("ls_datapath_group")},
	ovsdb.RefColumn[LoadBalancer, LogicalDPGroup]{Column: LoadBalancerTable.Column("lr_datapath_group")},
	ovsdb.MapColumn[LoadBalancer, string, string]{Column: LoadBalancerTable.Column("options")},
	ovsdb.MapColumn[LoadBalancer, string, string]{Column: LoadBalancerTable.Column("external_ids")},
}

// Name reads column name.
func (x LoadBalancer) Name(r ovsdb.Reader) string { return LoadBalancerColumns.Name.Of(r, x) }

// VIPs reads column vips.
func (x LoadBalancer) VIPs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LoadBalancerColumns.VIPs.Of(r, x)
}

// Protocol reads column protocol.
func (x LoadBalancer) Protocol(r ovsdb.Reader) (string, bool) {
	return LoadBalancerColumns.Protocol.Of(r, x)
}

// Datapaths reads column datapaths.
func (x LoadBalancer) Datapaths(r ovsdb.Reader) ovsdb.Refs[DatapathBinding] {
	return LoadBalancerColumns.Datapaths.Of(r, x)
}

// DatapathGroup reads column datapath_group.
func (x LoadBalancer) DatapathGroup(r ovsdb.Reader) LogicalDPGroup {
	return LoadBalancerColumns.DatapathGroup.Of(r, x)
}

// LSDatapathGroup reads column ls_datapath_group.
func (x LoadBalancer) LSDatapathGroup(r ovsdb.Reader) LogicalDPGroup {
	return LoadBalancerColumns.LSDatapathGroup.Of(r, x)
}

// LRDatapathGroup reads column lr_datapath_group.
func (x LoadBalancer) LRDatapathGroup(r ovsdb.Reader) LogicalDPGroup {
	return LoadBalancerColumns.LRDatapathGroup.Of(r, x)
}

// Options reads column options.
func (x LoadBalancer) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LoadBalancerColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LoadBalancer) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LoadBalancerColumns.ExternalIDs.Of(r, x)
}

// BFD is a row of table BFD.
type BFD ovsdb.UUID

// BFDTable is table BFD.
var BFDTable = ovsdb.TableOf[BFD]{Table: Schema.Table("BFD")}

// UUID returns the row's UUID.
func (x BFD) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x BFD) IsZero() bool { return x == BFD{} }

// String returns the row's UUID as text.
func (x BFD) String() string { return ovsdb.UUID(x).String() }

// BFDColumns are the columns of table BFD.
var BFDColumns = struct {
	SrcPort     ovsdb.ScalarColumn[BFD, int64]
	Disc        ovsdb.ScalarColumn[BFD, int64]
	LogicalPort ovsdb.ScalarColumn[BFD, string]
	DstIP       ovsdb.ScalarColumn[BFD, string]
	MinTx       ovsdb.ScalarColumn[BFD, int64]
	MinRx       ovsdb.ScalarColumn[BFD, int64]
	DetectMult  ovsdb.ScalarColumn[BFD, int64]
	Status      ovsdb.ScalarColumn[BFD, string]
	ExternalIDs ovsdb.MapColumn[BFD, string, string]
	Options     ovsdb.MapColumn[BFD, string, string]
	ChassisName ovsdb.ScalarColumn[BFD, string]
}{
	ovsdb.ScalarColumn[BFD, int64]{Column: BFDTable.Column("src_port")},
	ovsdb.ScalarColumn[BFD, int64]{Column: BFDTable.Column("disc")},
	ovsdb.ScalarColumn[BFD, string]{Column: BFDTable.Column("logical_port")},
	ovsdb.ScalarColumn[BFD, string]{Column: BFDTable.Column("dst_ip")},
	ovsdb.ScalarColumn[BFD, int64]{Column: BFDTable.Column("min_tx")},
	ovsdb.ScalarColumn[BFD, int64]{Column: BFDTable.Column("min_rx")},
	ovsdb.ScalarColumn[BFD, int64]{Column: BFDTable.Column("detect_mult")},
	ovsdb.ScalarColumn[BFD, string]{Column: BFDTable.Column("status")},
	ovsdb.MapColumn[BFD, string, string]{Column: BFDTable.Column("external_ids")},
	ovsdb.MapColumn[BFD, string, string]{Column: BFDTable.Column("options")},
	ovsdb.ScalarColumn[BFD, string]{Column: BFDTable.Column("chassis_name")},
}

// SrcPort reads column src_port.
func (x BFD) SrcPort(r ovsdb.Reader) int64 { return BFDColumns.SrcPort.Of(r, x) }

// Disc reads column disc.
func (x BFD) Disc(r ovsdb.Reader) int64 { return BFDColumns.Disc.Of(r, x) }

// LogicalPort reads column logical_port.
func (x BFD) LogicalPort(r ovsdb.Reader) string { return BFDColumns.LogicalPort.Of(r, x) }

// DstIP reads column dst_ip.
func (x BFD) DstIP(r ovsdb.Reader) string { return BFDColumns.DstIP.Of(r, x) }

// MinTx reads column min_tx.
func (x BFD) MinTx(r ovsdb.Reader) int64 { return BFDColumns.MinTx.Of(r, x) }

// MinRx reads column min_rx.
func (x BFD) MinRx(r ovsdb.Reader) int64 { return BFDColumns.MinRx.Of(r, x) }

// DetectMult reads column detect_mult.
func (x BFD) DetectMult(r ovsdb.Reader) int64 { return BFDColumns.DetectMult.Of(r, x) }

// Status reads column status.
func (x BFD) Status(r ovsdb.Reader) string { return BFDColumns.Status.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x BFD) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return BFDColumns.ExternalIDs.Of(r, x)
}

// Options reads column options.
func (x BFD) Options(r ovsdb.Reader) ovsdb.Map[string, string] { return BFDColumns.Options.Of(r, x) }

// ChassisName reads column chassis_name.
func (x BFD) ChassisName(r ovsdb.Reader) string { return BFDColumns.ChassisName.Of(r, x) }

// FDB is a row of table FDB.
type FDB ovsdb.UUID

// FDBTable is table FDB.
var FDBTable = ovsdb.TableOf[FDB]{Table: Schema.Table("FDB")}

// UUID returns the row's UUID.
func (x FDB) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x FDB) IsZero() bool { return x == FDB{} }

// String returns the row's UUID as text.
func (x FDB) String() string { return ovsdb.UUID(x).String() }

// FDBColumns are the columns of table FDB.
var FDBColumns = struct {
	MAC       ovsdb.ScalarColumn[FDB, string]
	DPKey     ovsdb.ScalarColumn[FDB, int64]
	PortKey   ovsdb.ScalarColumn[FDB, int64]
	Timestamp ovsdb.ScalarColumn[FDB, int64]
}{
	ovsdb.ScalarColumn[FDB, string]{Column: FDBTable.Column("mac")},
	ovsdb.ScalarColumn[FDB, int64]{Column: FDBTable.Column("dp_key")},
	ovsdb.ScalarColumn[FDB, int64]{Column: FDBTable.Column("port_key")},
	ovsdb.ScalarColumn[FDB, int64]{Column: FDBTable.Column("timestamp")},
}

// MAC reads column mac.
func (x FDB) MAC(r ovsdb.Reader) string { return FDBColumns.MAC.Of(r, x) }

// DPKey reads column dp_key.
func (x FDB) DPKey(r ovsdb.Reader) int64 { return FDBColumns.DPKey.Of(r, x) }

// PortKey reads column port_key.
func (x FDB) PortKey(r ovsdb.Reader) int64 { return FDBColumns.PortKey.Of(r, x) }

// Timestamp reads column timestamp.
func (x FDB) Timestamp(r ovsdb.Reader) int64 { return FDBColumns.Timestamp.Of(r, x) }

// StaticMACBinding is a row of table Static_MAC_Binding.
type StaticMACBinding ovsdb.UUID

// StaticMACBindingTable is table Static_MAC_Binding.
var StaticMACBindingTable = ovsdb.TableOf[StaticMACBinding]{Table: Schema.Table("Static_MAC_Binding")}

// UUID returns the row's UUID.
func (x StaticMACBinding) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x StaticMACBinding) IsZero() bool { return x == StaticMACBinding{} }

// String returns the row's UUID as text.
func (x StaticMACBinding) String() string { return ovsdb.UUID(x).String() }

// StaticMACBindingColumns are the columns of table Static_MAC_Binding.
var StaticMACBindingColumns = struct {
	LogicalPort        ovsdb.ScalarColumn[StaticMACBinding, string]
	IP                 ovsdb.ScalarColumn[StaticMACBinding, string]
	MAC                ovsdb.ScalarColumn[StaticMACBinding, string]
	OverrideDynamicMAC ovsdb.ScalarColumn[StaticMACBinding, bool]
	Datapath           ovsdb.RefColumn[StaticMACBinding, DatapathBinding]
}{
	ovsdb.ScalarColumn[StaticMACBinding, string]{Column: StaticMACBindingTable.Column("logical_port")},
	ovsdb.ScalarColumn[StaticMACBinding, string]{Column: StaticMACBindingTable.Column("ip")},
	ovsdb.ScalarColumn[StaticMACBinding, string]{Column: StaticMACBindingTable.Column("mac")},
	ovsdb.ScalarColumn[StaticMACBinding, bool]{Column: StaticMACBindingTable.Column("override_dynamic_mac")},
	ovsdb.RefColumn[StaticMACBinding, DatapathBinding]{Column: StaticMACBindingTable.Column("datapath")},
}

// LogicalPort reads column logical_port.
func (x StaticMACBinding) LogicalPort(r ovsdb.Reader) string {
	return StaticMACBindingColumns.LogicalPort.Of(r, x)
}

// IP reads column ip.
func (x StaticMACBinding) IP(r ovsdb.Reader) string { return StaticMACBindingColumns.IP.Of(r, x) }

// MAC reads column mac.
func (x StaticMACBinding) MAC(r ovsdb.Reader) string { return StaticMACBindingColumns.MAC.Of(r, x) }

// OverrideDynamicMAC reads column override_dynamic_mac.
func (x StaticMACBinding) OverrideDynamicMAC(r ovsdb.Reader) bool {
	return StaticMACBindingColumns.OverrideDynamicMAC.Of(r, x)
}

// Datapath reads column datapath.
func (x StaticMACBinding) Datapath(r ovsdb.Reader) DatapathBinding {
	return StaticMACBindingColumns.Datapath.Of(r, x)
}

// ECMPNexthop is a row of table ECMP_Nexthop.
type ECMPNexthop ovsdb.UUID

// ECMPNexthopTable is table ECMP_Nexthop.
var ECMPNexthopTable = ovsdb.TableOf[ECMPNexthop]{Table: Schema.Table("ECMP_Nexthop")}

// UUID returns the row's UUID.
func (x ECMPNexthop) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x ECMPNexthop) IsZero() bool { return x == ECMPNexthop{} }

// String returns the row's UUID as text.
func (x ECMPNexthop) String() string { return ovsdb.UUID(x).String() }

// ECMPNexthopColumns are the columns of table ECMP_Nexthop.
var ECMPNexthopColumns = struct {
	Nexthop     ovsdb.ScalarColumn[ECMPNexthop, string]
	Port        ovsdb.RefColumn[ECMPNexthop, PortBinding]
	Datapath    ovsdb.RefColumn[ECMPNexthop, DatapathBinding]
	MAC         ovsdb.ScalarColumn[ECMPNexthop, string]
	ExternalIDs ovsdb.MapColumn[ECMPNexthop, string, string]
}{
	ovsdb.ScalarColumn[ECMPNexthop, string]{Column: ECMPNexthopTable.Column("nexthop")},
	ovsdb.RefColumn[ECMPNexthop, PortBinding]{Column: ECMPNexthopTable.Column("port")},
	ovsdb.RefColumn[ECMPNexthop, DatapathBinding]{Column: ECMPNexthopTable.Column("datapath")},
	ovsdb.ScalarColumn[ECMPNexthop, string]{Column: ECMPNexthopTable.Column("mac")},
	ovsdb.MapColumn[ECMPNexthop, string, string]{Column: ECMPNexthopTable.Column("external_ids")},
}

// Nexthop reads column nexthop.
func (x ECMPNexthop) Nexthop(r ovsdb.Reader) string { return ECMPNexthopColumns.Nexthop.Of(r, x) }

// Port reads column port.
func (x ECMPNexthop) Port(r ovsdb.Reader) PortBinding { return ECMPNexthopColumns.Port.Of(r, x) }

// Datapath reads column datapath.
func (x ECMPNexthop) Datapath(r ovsdb.Reader) DatapathBinding {
	return ECMPNexthopColumns.Datapath.Of(r, x)
}

// MAC reads column mac.
func (x ECMPNexthop) MAC(r ovsdb.Reader) string { return ECMPNexthopColumns.MAC.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x ECMPNexthop) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ECMPNexthopColumns.ExternalIDs.Of(r, x)
}

// ChassisTemplateVar is a row of table Chassis_Template_Var.
type ChassisTemplateVar ovsdb.UUID

// ChassisTemplateVarTable is table Chassis_Template_Var.
var ChassisTemplateVarTable = ovsdb.TableOf[ChassisTemplateVar]{Table: Schema.Table("Chassis_Template_Var")}

// UUID returns the row's UUID.
func (x ChassisTemplateVar) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x ChassisTemplateVar) IsZero() bool { return x == ChassisTemplateVar{} }

// String returns the row's UUID as text.
func (x ChassisTemplateVar) String() string { return ovsdb.UUID(x).String() }

// ChassisTemplateVarColumns are the columns of table Chassis_Template_Var.
var ChassisTemplateVarColumns = struct {
	Chassis   ovsdb.ScalarColumn[ChassisTemplateVar, string]
	Variables ovsdb.MapColumn[ChassisTemplateVar, string, string]
}{
	ovsdb.ScalarColumn[ChassisTemplateVar, string]{Column: ChassisTemplateVarTable.Column("chassis")},
	ovsdb.MapColumn[ChassisTemplateVar, string, string]{Column: ChassisTemplateVarTable.Column("variables")},
}

// Chassis reads column chassis.
func (x ChassisTemplateVar) Chassis(r ovsdb.Reader) string {
	return ChassisTemplateVarColumns.Chassis.Of(r, x)
}

// Variables reads column variables.
func (x ChassisTemplateVar) Variables(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ChassisTemplateVarColumns.Variables.Of(r, x)
}

// AdvertisedRoute is a row of table Advertised_Route.
type AdvertisedRoute ovsdb.UUID

// AdvertisedRouteTable is table Advertised_Route.
var AdvertisedRouteTable = ovsdb.TableOf[AdvertisedRoute]{Table: Schema.Table("Advertised_Route")}

// UUID returns the row's UUID.
func (x AdvertisedRoute) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x AdvertisedRoute) IsZero() bool { return x == AdvertisedRoute{} }

// String returns the row's UUID as text.
func (x AdvertisedRoute) String() string { return ovsdb.UUID(x).String() }

// AdvertisedRouteColumns are the columns of table Advertised_Route.
var AdvertisedRouteColumns = struct {
	Datapath    ovsdb.RefColumn[AdvertisedRoute, DatapathBinding]
	LogicalPort ovsdb.RefColumn[AdvertisedRoute, PortBinding]
	IPPrefix    ovsdb.ScalarColumn[AdvertisedRoute, string]
	TrackedPort ovsdb.RefColumn[AdvertisedRoute, PortBinding]
	ExternalIDs ovsdb.MapColumn[AdvertisedRoute, string, string]
}{
	ovsdb.RefColumn[AdvertisedRoute, DatapathBinding]{Column: AdvertisedRouteTable.Column("datapath")},
	ovsdb.RefColumn[AdvertisedRoute, PortBinding]{Column: AdvertisedRouteTable.Column("logical_port")},
	ovsdb.ScalarColumn[AdvertisedRoute, string]{Column: AdvertisedRouteTable.Column("ip_prefix")},
	ovsdb.RefColumn[AdvertisedRoute, PortBinding]{Column: AdvertisedRouteTable.Column("tracked_port")},
	ovsdb.MapColumn[AdvertisedRoute, string, string]{Column: AdvertisedRouteTable.Column("external_ids")},
}

// Datapath reads column datapath.
func (x AdvertisedRoute) Datapath(r ovsdb.Reader) DatapathBinding {
	return AdvertisedRouteColumns.Datapath.Of(r, x)
}

// LogicalPort reads column logical_port.
func (x AdvertisedRoute) LogicalPort(r ovsdb.Reader) PortBinding {
	return AdvertisedRouteColumns.LogicalPort.Of(r, x)
}

// IPPrefix reads column ip_prefix.
func (x AdvertisedRoute) IPPrefix(r ovsdb.Reader) string {
	return AdvertisedRouteColumns.IPPrefix.Of(r, x)
}

// TrackedPort reads column tracked_port.
func (x AdvertisedRoute) TrackedPort(r ovsdb.Reader) PortBinding {
	return AdvertisedRouteColumns.TrackedPort.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x AdvertisedRoute) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return AdvertisedRouteColumns.ExternalIDs.Of(r, x)
}

// LearnedRoute is a row of table Learned_Route.
type LearnedRoute ovsdb.UUID

// LearnedRouteTable is table Learned_Route.
var LearnedRouteTable = ovsdb.TableOf[LearnedRoute]{Table: Schema.Table("Learned_Route")}

// UUID returns the row's UUID.
func (x LearnedRoute) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LearnedRoute) IsZero() bool { return x == LearnedRoute{} }

// String returns the row's UUID as text.
func (x LearnedRoute) String() string { return ovsdb.UUID(x).String() }

// LearnedRouteColumns are the columns of table Learned_Route.
var LearnedRouteColumns = struct {
	Datapath    ovsdb.RefColumn[LearnedRoute, DatapathBinding]
	LogicalPort ovsdb.RefColumn[LearnedRoute, PortBinding]
	IPPrefix    ovsdb.ScalarColumn[LearnedRoute, string]
	Nexthop     ovsdb.ScalarColumn[LearnedRoute, string]
	ExternalIDs ovsdb.MapColumn[LearnedRoute, string, string]
}{
	ovsdb.RefColumn[LearnedRoute, DatapathBinding]{Column: LearnedRouteTable.Column("datapath")},
	ovsdb.RefColumn[LearnedRoute, PortBinding]{Column: LearnedRouteTable.Column("logical_port")},
	ovsdb.ScalarColumn[LearnedRoute, string]{Column: LearnedRouteTable.Column("ip_prefix")},
	ovsdb.ScalarColumn[LearnedRoute, string]{Column: LearnedRouteTable.Column("nexthop")},
	ovsdb.MapColumn[LearnedRoute, string, string]{Column: LearnedRouteTable.Column("external_ids")},
}

// Datapath reads column datapath.
func (x LearnedRoute) Datapath(r ovsdb.Reader) DatapathBinding {
	return LearnedRouteColumns.Datapath.Of(r, x)
}

// LogicalPort reads column logical_port.
func (x LearnedRoute) LogicalPort(r ovsdb.Reader) PortBinding {
	return LearnedRouteColumns.LogicalPort.Of(r, x)
}

// IPPrefix reads column ip_prefix.
func (x LearnedRoute) IPPrefix(r ovsdb.Reader) string { return LearnedRouteColumns.IPPrefix.Of(r, x) }

// Nexthop reads column nexthop.
func (x LearnedRoute) Nexthop(r ovsdb.Reader) string { return LearnedRouteColumns.Nexthop.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x LearnedRoute) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LearnedRouteColumns.ExternalIDs.Of(r, x)
}

// ACLID is a row of table ACL_ID.
type ACLID ovsdb.UUID

// ACLIDTable is table ACL_ID.
var ACLIDTable = ovsdb.TableOf[ACLID]{Table: Schema.Table("ACL_ID")}

// UUID returns the row's UUID.
func (x ACLID) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x ACLID) IsZero() bool { return x == ACLID{} }

// String returns the row's UUID as text.
func (x ACLID) String() string { return ovsdb.UUID(x).String() }

// ACLIDColumns are the columns of table ACL_ID.
var ACLIDColumns = struct {
	ID ovsdb.ScalarColumn[ACLID, int64]
}{
	ovsdb.ScalarColumn[ACLID, int64]{Column: ACLIDTable.Column("id")},
}

// ID reads column id.
func (x ACLID) ID(r ovsdb.Reader) int64 { return ACLIDColumns.ID.Of(r, x) }

// AdvertisedMACBinding is a row of table Advertised_MAC_Binding.
type AdvertisedMACBinding ovsdb.UUID

// AdvertisedMACBindingTable is table Advertised_MAC_Binding.
var AdvertisedMACBindingTable = ovsdb.TableOf[AdvertisedMACBinding]{Table: Schema.Table("Advertised_MAC_Binding")}

// UUID returns the row's UUID.
func (x AdvertisedMACBinding) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x AdvertisedMACBinding) IsZero() bool { return x == AdvertisedMACBinding{} }

// String returns the row's UUID as text.
func (x AdvertisedMACBinding) String() string { return ovsdb.UUID(x).String() }

// AdvertisedMACBindingColumns are the columns of table Advertised_MAC_Binding.
var AdvertisedMACBindingColumns = struct {
	Datapath    ovsdb.RefColumn[AdvertisedMACBinding, DatapathBinding]
	LogicalPort ovsdb.RefColumn[AdvertisedMACBinding, PortBinding]
	IP          ovsdb.ScalarColumn[AdvertisedMACBinding, string]
	MAC         ovsdb.ScalarColumn[AdvertisedMACBinding, string]
	ExternalIDs ovsdb.MapColumn[AdvertisedMACBinding, string, string]
}{
	ovsdb.RefColumn[AdvertisedMACBinding, DatapathBinding]{Column: AdvertisedMACBindingTable.Column("datapath")},
	ovsdb.RefColumn[AdvertisedMACBinding, PortBinding]{Column: AdvertisedMACBindingTable.Column("logical_port")},
	ovsdb.ScalarColumn[AdvertisedMACBinding, string]{Column: AdvertisedMACBindingTable.Column("ip")},
	ovsdb.ScalarColumn[AdvertisedMACBinding, string]{Column: AdvertisedMACBindingTable.Column("mac")},
	ovsdb.MapColumn[AdvertisedMACBinding, string, string]{Column: AdvertisedMACBindingTable.Column("external_ids")},
}

// Datapath reads column datapath.
func (x AdvertisedMACBinding) Datapath(r ovsdb.Reader) DatapathBinding {
	return AdvertisedMACBindingColumns.Datapath.Of(r, x)
}

// LogicalPort reads column logical_port.
func (x AdvertisedMACBinding) LogicalPort(r ovsdb.Reader) PortBinding {
	return AdvertisedMACBindingColumns.LogicalPort.Of(r, x)
}

// IP reads column ip.
func (x AdvertisedMACBinding) IP(r ovsdb.Reader) string {
	return AdvertisedMACBindingColumns.IP.Of(r, x)
}

// MAC reads column mac.
func (x AdvertisedMACBinding) MAC(r ovsdb.Reader) string {
	return AdvertisedMACBindingColumns.MAC.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x AdvertisedMACBinding) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return AdvertisedMACBindingColumns.ExternalIDs.Of(r, x)
}
