// Code generated from tables.txt. DO NOT EDIT.

package nb

import "ovngo/ovsdb"

// NBGlobal is a row of table NB_Global.
type NBGlobal ovsdb.UUID

// NBGlobalTable is table NB_Global.
var NBGlobalTable = ovsdb.TableOf[NBGlobal]{Table: Schema.Table("NB_Global")}

// UUID returns the row's UUID.
func (x NBGlobal) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x NBGlobal) IsZero() bool { return x == NBGlobal{} }

// String returns the row's UUID as text.
func (x NBGlobal) String() string { return ovsdb.UUID(x).String() }

// NBGlobalColumns are the columns of table NB_Global.
var NBGlobalColumns = struct {
	Name           ovsdb.ScalarColumn[NBGlobal, string]
	NBCfg          ovsdb.ScalarColumn[NBGlobal, int64]
	NBCfgTimestamp ovsdb.ScalarColumn[NBGlobal, int64]
	SBCfg          ovsdb.ScalarColumn[NBGlobal, int64]
	SBCfgTimestamp ovsdb.ScalarColumn[NBGlobal, int64]
	HVCfg          ovsdb.ScalarColumn[NBGlobal, int64]
	HVCfgTimestamp ovsdb.ScalarColumn[NBGlobal, int64]
	ExternalIDs    ovsdb.MapColumn[NBGlobal, string, string]
	Connections    ovsdb.RefsColumn[NBGlobal, Connection]
	SSL            ovsdb.RefColumn[NBGlobal, SSL]
	Options        ovsdb.MapColumn[NBGlobal, string, string]
	IPsec          ovsdb.ScalarColumn[NBGlobal, bool]
}{
	ovsdb.ScalarColumn[NBGlobal, string]{Column: NBGlobalTable.Column("name")},
	ovsdb.ScalarColumn[NBGlobal, int64]{Column: NBGlobalTable.Column("nb_cfg")},
	ovsdb.ScalarColumn[NBGlobal, int64]{Column: NBGlobalTable.Column("nb_cfg_timestamp")},
	ovsdb.ScalarColumn[NBGlobal, int64]{Column: NBGlobalTable.Column("sb_cfg")},
	ovsdb.ScalarColumn[NBGlobal, int64]{Column: NBGlobalTable.Column("sb_cfg_timestamp")},
	ovsdb.ScalarColumn[NBGlobal, int64]{Column: NBGlobalTable.Column("hv_cfg")},
	ovsdb.ScalarColumn[NBGlobal, int64]{Column: NBGlobalTable.Column("hv_cfg_timestamp")},
	ovsdb.MapColumn[NBGlobal, string, string]{Column: NBGlobalTable.Column("external_ids")},
	ovsdb.RefsColumn[NBGlobal, Connection]{Column: NBGlobalTable.Column("connections")},
	ovsdb.RefColumn[NBGlobal, SSL]{Column: NBGlobalTable.Column("ssl")},
	ovsdb.MapColumn[NBGlobal, string, string]{Column: NBGlobalTable.Column("options")},
	ovsdb.ScalarColumn[NBGlobal, bool]{Column: NBGlobalTable.Column("ipsec")},
}

// Name reads column name.
func (x NBGlobal) Name(r ovsdb.Reader) string { return NBGlobalColumns.Name.Of(r, x) }

// NBCfg reads column nb_cfg.
func (x NBGlobal) NBCfg(r ovsdb.Reader) int64 { return NBGlobalColumns.NBCfg.Of(r, x) }

// NBCfgTimestamp reads column nb_cfg_timestamp.
func (x NBGlobal) NBCfgTimestamp(r ovsdb.Reader) int64 {
	return NBGlobalColumns.NBCfgTimestamp.Of(r, x)
}

// SBCfg reads column sb_cfg.
func (x NBGlobal) SBCfg(r ovsdb.Reader) int64 { return NBGlobalColumns.SBCfg.Of(r, x) }

// SBCfgTimestamp reads column sb_cfg_timestamp.
func (x NBGlobal) SBCfgTimestamp(r ovsdb.Reader) int64 {
	return NBGlobalColumns.SBCfgTimestamp.Of(r, x)
}

// HVCfg reads column hv_cfg.
func (x NBGlobal) HVCfg(r ovsdb.Reader) int64 { return NBGlobalColumns.HVCfg.Of(r, x) }

// HVCfgTimestamp reads column hv_cfg_timestamp.
func (x NBGlobal) HVCfgTimestamp(r ovsdb.Reader) int64 {
	return NBGlobalColumns.HVCfgTimestamp.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x NBGlobal) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return NBGlobalColumns.ExternalIDs.Of(r, x)
}

// Connections reads column connections.
func (x NBGlobal) Connections(r ovsdb.Reader) ovsdb.Refs[Connection] {
	return NBGlobalColumns.Connections.Of(r, x)
}

// SSL reads column ssl.
func (x NBGlobal) SSL(r ovsdb.Reader) SSL { return NBGlobalColumns.SSL.Of(r, x) }

// Options reads column options.
func (x NBGlobal) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return NBGlobalColumns.Options.Of(r, x)
}

// IPsec reads column ipsec.
func (x NBGlobal) IPsec(r ovsdb.Reader) bool { return NBGlobalColumns.IPsec.Of(r, x) }

// SampleCollector is a row of table Sample_Collector.
type SampleCollector ovsdb.UUID

// SampleCollectorTable is table Sample_Collector.
var SampleCollectorTable = ovsdb.TableOf[SampleCollector]{Table: Schema.Table("Sample_Collector")}

// UUID returns the row's UUID.
func (x SampleCollector) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x SampleCollector) IsZero() bool { return x == SampleCollector{} }

// String returns the row's UUID as text.
func (x SampleCollector) String() string { return ovsdb.UUID(x).String() }

// SampleCollectorColumns are the columns of table Sample_Collector.
var SampleCollectorColumns = struct {
	ID          ovsdb.ScalarColumn[SampleCollector, int64]
	Name        ovsdb.ScalarColumn[SampleCollector, string]
	Probability ovsdb.ScalarColumn[SampleCollector, int64]
	SetID       ovsdb.ScalarColumn[SampleCollector, int64]
	ExternalIDs ovsdb.MapColumn[SampleCollector, string, string]
}{
	ovsdb.ScalarColumn[SampleCollector, int64]{Column: SampleCollectorTable.Column("id")},
	ovsdb.ScalarColumn[SampleCollector, string]{Column: SampleCollectorTable.Column("name")},
	ovsdb.ScalarColumn[SampleCollector, int64]{Column: SampleCollectorTable.Column("probability")},
	ovsdb.ScalarColumn[SampleCollector, int64]{Column: SampleCollectorTable.Column("set_id")},
	ovsdb.MapColumn[SampleCollector, string, string]{Column: SampleCollectorTable.Column("external_ids")},
}

// ID reads column id.
func (x SampleCollector) ID(r ovsdb.Reader) int64 { return SampleCollectorColumns.ID.Of(r, x) }

// Name reads column name.
func (x SampleCollector) Name(r ovsdb.Reader) string { return SampleCollectorColumns.Name.Of(r, x) }

// Probability reads column probability.
func (x SampleCollector) Probability(r ovsdb.Reader) int64 {
	return SampleCollectorColumns.Probability.Of(r, x)
}

// SetID reads column set_id.
func (x SampleCollector) SetID(r ovsdb.Reader) int64 { return SampleCollectorColumns.SetID.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x SampleCollector) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return SampleCollectorColumns.ExternalIDs.Of(r, x)
}

// Sample is a row of table Sample.
type Sample ovsdb.UUID

// SampleTable is table Sample.
var SampleTable = ovsdb.TableOf[Sample]{Table: Schema.Table("Sample")}

// UUID returns the row's UUID.
func (x Sample) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x Sample) IsZero() bool { return x == Sample{} }

// String returns the row's UUID as text.
func (x Sample) String() string { return ovsdb.UUID(x).String() }

// SampleColumns are the columns of table Sample.
var SampleColumns = struct {
	Collectors ovsdb.RefsColumn[Sample, SampleCollector]
	Metadata   ovsdb.ScalarColumn[Sample, int64]
}{
	ovsdb.RefsColumn[Sample, SampleCollector]{Column: SampleTable.Column("collectors")},
	ovsdb.ScalarColumn[Sample, int64]{Column: SampleTable.Column("metadata")},
}

// Collectors reads column collectors.
func (x Sample) Collectors(r ovsdb.Reader) ovsdb.Refs[SampleCollector] {
	return SampleColumns.Collectors.Of(r, x)
}

// Metadata reads column metadata.
func (x Sample) Metadata(r ovsdb.Reader) int64 { return SampleColumns.Metadata.Of(r, x) }

// Copp is a row of table Copp.
type Copp ovsdb.UUID

// CoppTable is table Copp.
var CoppTable = ovsdb.TableOf[Copp]{Table: Schema.Table("Copp")}

// UUID returns the row's UUID.
func (x Copp) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x Copp) IsZero() bool { return x == Copp{} }

// String returns the row's UUID as text.
func (x Copp) String() string { return ovsdb.UUID(x).String() }

// CoppColumns are the columns of table Copp.
var CoppColumns = struct {
	Name        ovsdb.ScalarColumn[Copp, string]
	Meters      ovsdb.MapColumn[Copp, string, string]
	ExternalIDs ovsdb.MapColumn[Copp, string, string]
}{
	ovsdb.ScalarColumn[Copp, string]{Column: CoppTable.Column("name")},
	ovsdb.MapColumn[Copp, string, string]{Column: CoppTable.Column("meters")},
	ovsdb.MapColumn[Copp, string, string]{Column: CoppTable.Column("external_ids")},
}

// Name reads column name.
func (x Copp) Name(r ovsdb.Reader) string { return CoppColumns.Name.Of(r, x) }

// Meters reads column meters.
func (x Copp) Meters(r ovsdb.Reader) ovsdb.Map[string, string] { return CoppColumns.Meters.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x Copp) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return CoppColumns.ExternalIDs.Of(r, x)
}

// LogicalSwitch is a row of table Logical_Switch.
type LogicalSwitch ovsdb.UUID

// LogicalSwitchTable is table Logical_Switch.
var LogicalSwitchTable = ovsdb.TableOf[LogicalSwitch]{Table: Schema.Table("Logical_Switch")}

// UUID returns the row's UUID.
func (x LogicalSwitch) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalSwitch) IsZero() bool { return x == LogicalSwitch{} }

// String returns the row's UUID as text.
func (x LogicalSwitch) String() string { return ovsdb.UUID(x).String() }

// LogicalSwitchColumns are the columns of table Logical_Switch.
var LogicalSwitchColumns = struct {
	Name              ovsdb.ScalarColumn[LogicalSwitch, string]
	Ports             ovsdb.RefsColumn[LogicalSwitch, LogicalSwitchPort]
	ACLs              ovsdb.RefsColumn[LogicalSwitch, ACL]
	QoSRules          ovsdb.RefsColumn[LogicalSwitch, QoS]
	LoadBalancer      ovsdb.RefsColumn[LogicalSwitch, LoadBalancer]
	LoadBalancerGroup ovsdb.RefsColumn[LogicalSwitch, LoadBalancerGroup]
	DNSRecords        ovsdb.RefsColumn[LogicalSwitch, DNS]
	Copp              ovsdb.RefColumn[LogicalSwitch, Copp]
	OtherConfig       ovsdb.MapColumn[LogicalSwitch, string, string]
	ExternalIDs       ovsdb.MapColumn[LogicalSwitch, string, string]
	ForwardingGroups  ovsdb.RefsColumn[LogicalSwitch, ForwardingGroup]
}{
	ovsdb.ScalarColumn[LogicalSwitch, string]{Column: LogicalSwitchTable.Column("name")},
	ovsdb.RefsColumn[LogicalSwitch, LogicalSwitchPort]{Column: LogicalSwitchTable.Column("ports")},
	ovsdb.RefsColumn[LogicalSwitch, ACL]{Column: LogicalSwitchTable.Column("acls")},
	ovsdb.RefsColumn[LogicalSwitch, QoS]{Column: LogicalSwitchTable.Column("qos_rules")},
	ovsdb.RefsColumn[LogicalSwitch, LoadBalancer]{Column: LogicalSwitchTable.Column("load_balancer")},
	ovsdb.RefsColumn[LogicalSwitch, LoadBalancerGroup]{Column: LogicalSwitchTable.Column("load_balancer_group")},
	ovsdb.RefsColumn[LogicalSwitch, DNS]{Column: LogicalSwitchTable.Column("dns_records")},
	ovsdb.RefColumn[LogicalSwitch, Copp]{Column: LogicalSwitchTable.Column("copp")},
	ovsdb.MapColumn[LogicalSwitch, string, string]{Column: LogicalSwitchTable.Column("other_config")},
	ovsdb.MapColumn[LogicalSwitch, string, string]{Column: LogicalSwitchTable.Column("external_ids")},
	ovsdb.RefsColumn[LogicalSwitch, ForwardingGroup]{Column: LogicalSwitchTable.Column("forwarding_groups")},
}

// Name reads column name.
func (x LogicalSwitch) Name(r ovsdb.Reader) string { return LogicalSwitchColumns.Name.Of(r, x) }

// Ports reads column ports.
func (x LogicalSwitch) Ports(r ovsdb.Reader) ovsdb.Refs[LogicalSwitchPort] {
	return LogicalSwitchColumns.Ports.Of(r, x)
}

// ACLs reads column acls.
func (x LogicalSwitch) ACLs(r ovsdb.Reader) ovsdb.Refs[ACL] {
	return LogicalSwitchColumns.ACLs.Of(r, x)
}

// QoSRules reads column qos_rules.
func (x LogicalSwitch) QoSRules(r ovsdb.Reader) ovsdb.Refs[QoS] {
	return LogicalSwitchColumns.QoSRules.Of(r, x)
}

// LoadBalancer reads column load_balancer.
func (x LogicalSwitch) LoadBalancer(r ovsdb.Reader) ovsdb.Refs[LoadBalancer] {
	return LogicalSwitchColumns.LoadBalancer.Of(r, x)
}

// LoadBalancerGroup reads column load_balancer_group.
func (x LogicalSwitch) LoadBalancerGroup(r ovsdb.Reader) ovsdb.Refs[LoadBalancerGroup] {
	return LogicalSwitchColumns.LoadBalancerGroup.Of(r, x)
}

// DNSRecords reads column dns_records.
func (x LogicalSwitch) DNSRecords(r ovsdb.Reader) ovsdb.Refs[DNS] {
	return LogicalSwitchColumns.DNSRecords.Of(r, x)
}

// Copp reads column copp.
func (x LogicalSwitch) Copp(r ovsdb.Reader) Copp { return LogicalSwitchColumns.Copp.Of(r, x) }

// OtherConfig reads column other_config.
func (x LogicalSwitch) OtherConfig(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalSwitchColumns.OtherConfig.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LogicalSwitch) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalSwitchColumns.ExternalIDs.Of(r, x)
}

// ForwardingGroups reads column forwarding_groups.
func (x LogicalSwitch) ForwardingGroups(r ovsdb.Reader) ovsdb.Refs[ForwardingGroup] {
	return LogicalSwitchColumns.ForwardingGroups.Of(r, x)
}

// LogicalSwitchPort is a row of table Logical_Switch_Port.
type LogicalSwitchPort ovsdb.UUID

// LogicalSwitchPortTable is table Logical_Switch_Port.
var LogicalSwitchPortTable = ovsdb.TableOf[LogicalSwitchPort]{Table: Schema.Table("Logical_Switch_Port")}

// UUID returns the row's UUID.
func (x LogicalSwitchPort) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalSwitchPort) IsZero() bool { return x == LogicalSwitchPort{} }

// String returns the row's UUID as text.
func (x LogicalSwitchPort) String() string { return ovsdb.UUID(x).String() }

// LogicalSwitchPortColumns are the columns of table Logical_Switch_Port.
var LogicalSwitchPortColumns = struct {
	Name             ovsdb.ScalarColumn[LogicalSwitchPort, string]
	Type             ovsdb.ScalarColumn[LogicalSwitchPort, string]
	Options          ovsdb.MapColumn[LogicalSwitchPort, string, string]
	ParentName       ovsdb.OptionalColumn[LogicalSwitchPort, string]
	TagRequest       ovsdb.OptionalColumn[LogicalSwitchPort, int64]
	Tag              ovsdb.OptionalColumn[LogicalSwitchPort, int64]
	Addresses        ovsdb.SetColumn[LogicalSwitchPort, string]
	DynamicAddresses ovsdb.OptionalColumn[LogicalSwitchPort, string]
	PortSecurity     ovsdb.SetColumn[LogicalSwitchPort, string]
	Peer             ovsdb.OptionalColumn[LogicalSwitchPort, string]
	Up               ovsdb.OptionalColumn[LogicalSwitchPort, bool]
	Enabled          ovsdb.OptionalColumn[LogicalSwitchPort, bool]
	DHCPv4Options    ovsdb.RefColumn[LogicalSwitchPort, DHCPOptions]
	DHCPv6Options    ovsdb.RefColumn[LogicalSwitchPort, DHCPOptions]
	MirrorRules      ovsdb.RefsColumn[LogicalSwitchPort, Mirror]
	HAChassisGroup   ovsdb.RefColumn[LogicalSwitchPort, HAChassisGroup]
	HealthChecks     ovsdb.RefsColumn[LogicalSwitchPort, LogicalSwitchPortHealthCheck]
	ExternalIDs      ovsdb.MapColumn[LogicalSwitchPort, string, string]
}{
	ovsdb.ScalarColumn[LogicalSwitchPort, string]{Column: LogicalSwitchPortTable.Column("name")},
	ovsdb.ScalarColumn[LogicalSwitchPort, string]{Column: LogicalSwitchPortTable.Column("type")},
	ovsdb.MapColumn[LogicalSwitchPort, string, string]{Column: LogicalSwitchPortTable.Column("options")},
	ovsdb.OptionalColumn[LogicalSwitchPort, string]{Column: LogicalSwitchPortTable.Column("parent_name")},
	ovsdb.OptionalColumn[LogicalSwitchPort, int64]{Column: LogicalSwitchPortTable.Column("tag_request")},
	ovsdb.OptionalColumn[LogicalSwitchPort, int64]{Column: LogicalSwitchPortTable.Column("tag")},
	ovsdb.SetColumn[LogicalSwitchPort, string]{Column: LogicalSwitchPortTable.Column("addresses")},
	ovsdb.OptionalColumn[LogicalSwitchPort, string]{Column: LogicalSwitchPortTable.Column("dynamic_addresses")},
	ovsdb.SetColumn[LogicalSwitchPort, string]{Column: LogicalSwitchPortTable.Column("port_security")},
	ovsdb.OptionalColumn[LogicalSwitchPort, string]{Column: LogicalSwitchPortTable.Column("peer")},
	ovsdb.OptionalColumn[LogicalSwitchPort, bool]{Column: LogicalSwitchPortTable.Column("up")},
	ovsdb.OptionalColumn[LogicalSwitchPort, bool]{Column: LogicalSwitchPortTable.Column("enabled")},
	ovsdb.RefColumn[LogicalSwitchPort, DHCPOptions]{Column: LogicalSwitchPortTable.Column("dhcpv4_options")},
	ovsdb.RefColumn[LogicalSwitchPort, DHCPOptions]{Column: LogicalSwitchPortTable.Column("dhcpv6_options")},
	ovsdb.RefsColumn[LogicalSwitchPort, Mirror]{Column: LogicalSwitchPortTable.Column("mirror_rules")},
	ovsdb.RefColumn[LogicalSwitchPort, HAChassisGroup]{Column: LogicalSwitchPortTable.Column("ha_chassis_group")},
	ovsdb.RefsColumn[LogicalSwitchPort, LogicalSwitchPortHealthCheck]{Column: LogicalSwitchPortTable.Column("health_checks")},
	ovsdb.MapColumn[LogicalSwitchPort, string, string]{Column: LogicalSwitchPortTable.Column("external_ids")},
}

// Name reads column name.
func (x LogicalSwitchPort) Name(r ovsdb.Reader) string { return LogicalSwitchPortColumns.Name.Of(r, x) }

// Type reads column type.
func (x LogicalSwitchPort) Type(r ovsdb.Reader) string { return LogicalSwitchPortColumns.Type.Of(r, x) }

// Options reads column options.
func (x LogicalSwitchPort) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalSwitchPortColumns.Options.Of(r, x)
}

// ParentName reads column parent_name.
func (x LogicalSwitchPort) ParentName(r ovsdb.Reader) (string, bool) {
	return LogicalSwitchPortColumns.ParentName.Of(r, x)
}

// TagRequest reads column tag_request.
func (x LogicalSwitchPort) TagRequest(r ovsdb.Reader) (int64, bool) {
	return LogicalSwitchPortColumns.TagRequest.Of(r, x)
}

// Tag reads column tag.
func (x LogicalSwitchPort) Tag(r ovsdb.Reader) (int64, bool) {
	return LogicalSwitchPortColumns.Tag.Of(r, x)
}

// Addresses reads column addresses.
func (x LogicalSwitchPort) Addresses(r ovsdb.Reader) ovsdb.Set[string] {
	return LogicalSwitchPortColumns.Addresses.Of(r, x)
}

// DynamicAddresses reads column dynamic_addresses.
func (x LogicalSwitchPort) DynamicAddresses(r ovsdb.Reader) (string, bool) {
	return LogicalSwitchPortColumns.DynamicAddresses.Of(r, x)
}

// PortSecurity reads column port_security.
func (x LogicalSwitchPort) PortSecurity(r ovsdb.Reader) ovsdb.Set[string] {
	return LogicalSwitchPortColumns.PortSecurity.Of(r, x)
}

// Peer reads column peer.
func (x LogicalSwitchPort) Peer(r ovsdb.Reader) (string, bool) {
	return LogicalSwitchPortColumns.Peer.Of(r, x)
}

// Up reads column up.
func (x LogicalSwitchPort) Up(r ovsdb.Reader) (bool, bool) {
	return LogicalSwitchPortColumns.Up.Of(r, x)
}

// Enabled reads column enabled.
func (x LogicalSwitchPort) Enabled(r ovsdb.Reader) (bool, bool) {
	return LogicalSwitchPortColumns.Enabled.Of(r, x)
}

// DHCPv4Options reads column dhcpv4_options.
func (x LogicalSwitchPort) DHCPv4Options(r ovsdb.Reader) DHCPOptions {
	return LogicalSwitchPortColumns.DHCPv4Options.Of(r, x)
}

// DHCPv6Options reads column dhcpv6_options.
func (x LogicalSwitchPort) DHCPv6Options(r ovsdb.Reader) DHCPOptions {
	return LogicalSwitchPortColumns.DHCPv6Options.Of(r, x)
}

// MirrorRules reads column mirror_rules.
func (x LogicalSwitchPort) MirrorRules(r ovsdb.Reader) ovsdb.Refs[Mirror] {
	return LogicalSwitchPortColumns.MirrorRules.Of(r, x)
}

// HAChassisGroup reads column ha_chassis_group.
func (x LogicalSwitchPort) HAChassisGroup(r ovsdb.Reader) HAChassisGroup {
	return LogicalSwitchPortColumns.HAChassisGroup.Of(r, x)
}

// HealthChecks reads column health_checks.
func (x LogicalSwitchPort) HealthChecks(r ovsdb.Reader) ovsdb.Refs[LogicalSwitchPortHealthCheck] {
	return LogicalSwitchPortColumns.HealthChecks.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LogicalSwitchPort) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalSwitchPortColumns.ExternalIDs.Of(r, x)
}

// NetworkFunctionHealthCheck is a row of table Network_Function_Health_Check.
type NetworkFunctionHealthCheck ovsdb.UUID

// NetworkFunctionHealthCheckTable is table Network_Function_Health_Check.
var NetworkFunctionHealthCheckTable = ovsdb.TableOf[NetworkFunctionHealthCheck]{Table: Schema.Table("Network_Function_Health_Check")}

// UUID returns the row's UUID.
func (x NetworkFunctionHealthCheck) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x NetworkFunctionHealthCheck) IsZero() bool { return x == NetworkFunctionHealthCheck{} }

// String returns the row's UUID as text.
func (x NetworkFunctionHealthCheck) String() string { return ovsdb.UUID(x).String() }

// NetworkFunctionHealthCheckColumns are the columns of table Network_Function_Health_Check.
var NetworkFunctionHealthCheckColumns = struct {
	Name        ovsdb.ScalarColumn[NetworkFunctionHealthCheck, string]
	Options     ovsdb.MapColumn[NetworkFunctionHealthCheck, string, string]
	ExternalIDs ovsdb.MapColumn[NetworkFunctionHealthCheck, string, string]
}{
	ovsdb.ScalarColumn[NetworkFunctionHealthCheck, string]{Column: NetworkFunctionHealthCheckTable.Column("name")},
	ovsdb.MapColumn[NetworkFunctionHealthCheck, string, string]{Column: NetworkFunctionHealthCheckTable.Column("options")},
	ovsdb.MapColumn[NetworkFunctionHealthCheck, string, string]{Column: NetworkFunctionHealthCheckTable.Column("external_ids")},
}

// Name reads column name.
func (x NetworkFunctionHealthCheck) Name(r ovsdb.Reader) string {
	return NetworkFunctionHealthCheckColumns.Name.Of(r, x)
}

// Options reads column options.
func (x NetworkFunctionHealthCheck) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return NetworkFunctionHealthCheckColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x NetworkFunctionHealthCheck) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return NetworkFunctionHealthCheckColumns.ExternalIDs.Of(r, x)
}

// NetworkFunction is a row of table Network_Function.
type NetworkFunction ovsdb.UUID

// NetworkFunctionTable is table Network_Function.
var NetworkFunctionTable = ovsdb.TableOf[NetworkFunction]{Table: Schema.Table("Network_Function")}

// UUID returns the row's UUID.
func (x NetworkFunction) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x NetworkFunction) IsZero() bool { return x == NetworkFunction{} }

// String returns the row's UUID as text.
func (x NetworkFunction) String() string { return ovsdb.UUID(x).String() }

// NetworkFunctionColumns are the columns of table Network_Function.
var NetworkFunctionColumns = struct {
	Name        ovsdb.ScalarColumn[NetworkFunction, string]
	Outport     ovsdb.RefColumn[NetworkFunction, LogicalSwitchPort]
	Inport      ovsdb.RefColumn[NetworkFunction, LogicalSwitchPort]
	HealthCheck ovsdb.RefColumn[NetworkFunction, NetworkFunctionHealthCheck]
	ID          ovsdb.ScalarColumn[NetworkFunction, int64]
	ExternalIDs ovsdb.MapColumn[NetworkFunction, string, string]
}{
	ovsdb.ScalarColumn[NetworkFunction, string]{Column: NetworkFunctionTable.Column("name")},
	ovsdb.RefColumn[NetworkFunction, LogicalSwitchPort]{Column: NetworkFunctionTable.Column("outport")},
	ovsdb.RefColumn[NetworkFunction, LogicalSwitchPort]{Column: NetworkFunctionTable.Column("inport")},
	ovsdb.RefColumn[NetworkFunction, NetworkFunctionHealthCheck]{Column: NetworkFunctionTable.Column("health_check")},
	ovsdb.ScalarColumn[NetworkFunction, int64]{Column: NetworkFunctionTable.Column("id")},
	ovsdb.MapColumn[NetworkFunction, string, string]{Column: NetworkFunctionTable.Column("external_ids")},
}

// Name reads column name.
func (x NetworkFunction) Name(r ovsdb.Reader) string { return NetworkFunctionColumns.Name.Of(r, x) }

// Outport reads column outport.
func (x NetworkFunction) Outport(r ovsdb.Reader) LogicalSwitchPort {
	return NetworkFunctionColumns.Outport.Of(r, x)
}

// Inport reads column inport.
func (x NetworkFunction) Inport(r ovsdb.Reader) LogicalSwitchPort {
	return NetworkFunctionColumns.Inport.Of(r, x)
}

// HealthCheck reads column health_check.
func (x NetworkFunction) HealthCheck(r ovsdb.Reader) NetworkFunctionHealthCheck {
	return NetworkFunctionColumns.HealthCheck.Of(r, x)
}

// ID reads column id.
func (x NetworkFunction) ID(r ovsdb.Reader) int64 { return NetworkFunctionColumns.ID.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x NetworkFunction) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return NetworkFunctionColumns.ExternalIDs.Of(r, x)
}

// NetworkFunctionGroup is a row of table Network_Function_Group.
type NetworkFunctionGroup ovsdb.UUID

// NetworkFunctionGroupTable is table Network_Function_Group.
var NetworkFunctionGroupTable = ovsdb.TableOf[NetworkFunctionGroup]{Table: Schema.Table("Network_Function_Group")}

// UUID returns the row's UUID.
func (x NetworkFunctionGroup) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x NetworkFunctionGroup) IsZero() bool { return x == NetworkFunctionGroup{} }

// String returns the row's UUID as text.
func (x NetworkFunctionGroup) String() string { return ovsdb.UUID(x).String() }

// NetworkFunctionGroupColumns are the columns of table Network_Function_Group.
var NetworkFunctionGroupColumns = struct {
	Name                  ovsdb.ScalarColumn[NetworkFunctionGroup, string]
	Fallback              ovsdb.OptionalColumn[NetworkFunctionGroup, string]
	NetworkFunction       ovsdb.RefsColumn[NetworkFunctionGroup, NetworkFunction]
	NetworkFunctionActive ovsdb.RefColumn[NetworkFunctionGroup, NetworkFunction]
	Mode                  ovsdb.ScalarColumn[NetworkFunctionGroup, string]
	ID                    ovsdb.ScalarColumn[NetworkFunctionGroup, int64]
	ExternalIDs           ovsdb.MapColumn[NetworkFunctionGroup, string, string]
}{
	ovsdb.ScalarColumn[NetworkFunctionGroup, string]{Column: NetworkFunctionGroupTable.Column("name")},
	ovsdb.OptionalColumn[NetworkFunctionGroup, string]{Column: NetworkFunctionGroupTable.Column("fallback")},
	ovsdb.RefsColumn[NetworkFunctionGroup, NetworkFunction]{Column: NetworkFunctionGroupTable.Column("network_function")},
	ovsdb.RefColumn[NetworkFunctionGroup, NetworkFunction]{Column: NetworkFunctionGroupTable.Column("network_function_active")},
	ovsdb.ScalarColumn[NetworkFunctionGroup, string]{Column: NetworkFunctionGroupTable.Column("mode")},
	ovsdb.ScalarColumn[NetworkFunctionGroup, int64]{Column: NetworkFunctionGroupTable.Column("id")},
	ovsdb.MapColumn[NetworkFunctionGroup, string, string]{Column: NetworkFunctionGroupTable.Column("external_ids")},
}

// Name reads column name.
func (x NetworkFunctionGroup) Name(r ovsdb.Reader) string {
	return NetworkFunctionGroupColumns.Name.Of(r, x)
}

// Fallback reads column fallback.
func (x NetworkFunctionGroup) Fallback(r ovsdb.Reader) (string, bool) {
	return NetworkFunctionGroupColumns.Fallback.Of(r, x)
}

// NetworkFunction reads column network_function.
func (x NetworkFunctionGroup) NetworkFunction(r ovsdb.Reader) ovsdb.Refs[NetworkFunction] {
	return NetworkFunctionGroupColumns.NetworkFunction.Of(r, x)
}

// NetworkFunctionActive reads column network_function_active.
func (x NetworkFunctionGroup) NetworkFunctionActive(r ovsdb.Reader) NetworkFunction {
	return NetworkFunctionGroupColumns.NetworkFunctionActive.Of(r, x)
}

// Mode reads column mode.
func (x NetworkFunctionGroup) Mode(r ovsdb.Reader) string {
	return NetworkFunctionGroupColumns.Mode.Of(r, x)
}

// ID reads column id.
func (x NetworkFunctionGroup) ID(r ovsdb.Reader) int64 {
	return NetworkFunctionGroupColumns.ID.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x NetworkFunctionGroup) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return NetworkFunctionGroupColumns.ExternalIDs.Of(r, x)
}

// LogicalSwitchPortHealthCheck is a row of table Logical_Switch_Port_Health_Check.
type LogicalSwitchPortHealthCheck ovsdb.UUID

// LogicalSwitchPortHealthCheckTable is table Logical_Switch_Port_Health_Check.
var LogicalSwitchPortHealthCheckTable = ovsdb.TableOf[LogicalSwitchPortHealthCheck]{Table: Schema.Table("Logical_Switch_Port_Health_Check")}

// UUID returns the row's UUID.
func (x LogicalSwitchPortHealthCheck) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalSwitchPortHealthCheck) IsZero() bool { return x == LogicalSwitchPortHealthCheck{} }

// String returns the row's UUID as text.
func (x LogicalSwitchPortHealthCheck) String() string { return ovsdb.UUID(x).String() }

// LogicalSwitchPortHealthCheckColumns are the columns of table Logical_Switch_Port_Health_Check.
var LogicalSwitchPortHealthCheckColumns = struct {
	Protocol ovsdb.ScalarColumn[LogicalSwitchPortHealthCheck, string]
	SrcIP    ovsdb.ScalarColumn[LogicalSwitchPortHealthCheck, string]
	Port     ovsdb.ScalarColumn[LogicalSwitchPortHealthCheck, int64]
	Address  ovsdb.ScalarColumn[LogicalSwitchPortHealthCheck, string]
	Status   ovsdb.OptionalColumn[LogicalSwitchPortHealthCheck, string]
	Options  ovsdb.MapColumn[LogicalSwitchPortHealthCheck, string, string]
}{
	ovsdb.ScalarColumn[LogicalSwitchPortHealthCheck, string]{Column: LogicalSwitchPortHealthCheckTable.Column("protocol")},
	ovsdb.ScalarColumn[LogicalSwitchPortHealthCheck, string]{Column: LogicalSwitchPortHealthCheckTable.Column("src_ip")},
	ovsdb.ScalarColumn[LogicalSwitchPortHealthCheck, int64]{Column: LogicalSwitchPortHealthCheckTable.Column("port")},
	ovsdb.ScalarColumn[LogicalSwitchPortHealthCheck, string]{Column: LogicalSwitchPortHealthCheckTable.Column("address")},
	ovsdb.OptionalColumn[LogicalSwitchPortHealthCheck, string]{Column: LogicalSwitchPortHealthCheckTable.Column("status")},
	ovsdb.MapColumn[LogicalSwitchPortHealthCheck, string, string]{Column: LogicalSwitchPortHealthCheckTable.Column("options")},
}

// Protocol reads column protocol.
func (x LogicalSwitchPortHealthCheck) Protocol(r ovsdb.Reader) string {
	return LogicalSwitchPortHealthCheckColumns.Protocol.Of(r, x)
}

// SrcIP reads column src_ip.
func (x LogicalSwitchPortHealthCheck) SrcIP(r ovsdb.Reader) string {
	return LogicalSwitchPortHealthCheckColumns.SrcIP.Of(r, x)
}

// Port reads column port.
func (x LogicalSwitchPortHealthCheck) Port(r ovsdb.Reader) int64 {
	return LogicalSwitchPortHealthCheckColumns.Port.Of(r, x)
}

// Address reads column address.
func (x LogicalSwitchPortHealthCheck) Address(r ovsdb.Reader) string {
	return LogicalSwitchPortHealthCheckColumns.Address.Of(r, x)
}

// Status reads column status.
func (x LogicalSwitchPortHealthCheck) Status(r ovsdb.Reader) (string, bool) {
	return LogicalSwitchPortHealthCheckColumns.Status.Of(r, x)
}

// Options reads column options.
func (x LogicalSwitchPortHealthCheck) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalSwitchPortHealthCheckColumns.Options.Of(r, x)
}

// ForwardingGroup is a row of table Forwarding_Group.
type ForwardingGroup ovsdb.UUID

// ForwardingGroupTable is table Forwarding_Group.
var ForwardingGroupTable = ovsdb.TableOf[ForwardingGroup]{Table: Schema.Table("Forwarding_Group")}

// UUID returns the row's UUID.
func (x ForwardingGroup) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x ForwardingGroup) IsZero() bool { return x == ForwardingGroup{} }

// String returns the row's UUID as text.
func (x ForwardingGroup) String() string { return ovsdb.UUID(x).String() }

// ForwardingGroupColumns are the columns of table Forwarding_Group.
var ForwardingGroupColumns = struct {
	Name        ovsdb.ScalarColumn[ForwardingGroup, string]
	VIP         ovsdb.ScalarColumn[ForwardingGroup, string]
	VMAC        ovsdb.ScalarColumn[ForwardingGroup, string]
	Liveness    ovsdb.ScalarColumn[ForwardingGroup, bool]
	ExternalIDs ovsdb.MapColumn[ForwardingGroup, string, string]
	ChildPort   ovsdb.SetColumn[ForwardingGroup, string]
}{
	ovsdb.ScalarColumn[ForwardingGroup, string]{Column: ForwardingGroupTable.Column("name")},
	ovsdb.ScalarColumn[ForwardingGroup, string]{Column: ForwardingGroupTable.Column("vip")},
	ovsdb.ScalarColumn[ForwardingGroup, string]{Column: ForwardingGroupTable.Column("vmac")},
	ovsdb.ScalarColumn[ForwardingGroup, bool]{Column: ForwardingGroupTable.Column("liveness")},
	ovsdb.MapColumn[ForwardingGroup, string, string]{Column: ForwardingGroupTable.Column("external_ids")},
	ovsdb.SetColumn[ForwardingGroup, string]{Column: ForwardingGroupTable.Column("child_port")},
}

// Name reads column name.
func (x ForwardingGroup) Name(r ovsdb.Reader) string { return ForwardingGroupColumns.Name.Of(r, x) }

// VIP reads column vip.
func (x ForwardingGroup) VIP(r ovsdb.Reader) string { return ForwardingGroupColumns.VIP.Of(r, x) }

// VMAC reads column vmac.
func (x ForwardingGroup) VMAC(r ovsdb.Reader) string { return ForwardingGroupColumns.VMAC.Of(r, x) }

// Liveness reads column liveness.
func (x ForwardingGroup) Liveness(r ovsdb.Reader) bool {
	return ForwardingGroupColumns.Liveness.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x ForwardingGroup) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ForwardingGroupColumns.ExternalIDs.Of(r, x)
}

// ChildPort reads column child_port.
func (x ForwardingGroup) ChildPort(r ovsdb.Reader) ovsdb.Set[string] {
	return ForwardingGroupColumns.ChildPort.Of(r, x)
}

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
	Name        ovsdb.ScalarColumn[AddressSet, string]
	Addresses   ovsdb.SetColumn[AddressSet, string]
	ExternalIDs ovsdb.MapColumn[AddressSet, string, string]
}{
	ovsdb.ScalarColumn[AddressSet, string]{Column: AddressSetTable.Column("name")},
	ovsdb.SetColumn[AddressSet, string]{Column: AddressSetTable.Column("addresses")},
	ovsdb.MapColumn[AddressSet, string, string]{Column: AddressSetTable.Column("external_ids")},
}

// Name reads column name.
func (x AddressSet) Name(r ovsdb.Reader) string { return AddressSetColumns.Name.Of(r, x) }

// Addresses reads column addresses.
func (x AddressSet) Addresses(r ovsdb.Reader) ovsdb.Set[string] {
	return AddressSetColumns.Addresses.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x AddressSet) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return AddressSetColumns.ExternalIDs.Of(r, x)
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
	Name        ovsdb.ScalarColumn[PortGroup, string]
	Ports       ovsdb.RefsColumn[PortGroup, LogicalSwitchPort]
	ACLs        ovsdb.RefsColumn[PortGroup, ACL]
	ExternalIDs ovsdb.MapColumn[PortGroup, string, string]
}{
	ovsdb.ScalarColumn[PortGroup, string]{Column: PortGroupTable.Column("name")},
	ovsdb.RefsColumn[PortGroup, LogicalSwitchPort]{Column: PortGroupTable.Column("ports")},
	ovsdb.RefsColumn[PortGroup, ACL]{Column: PortGroupTable.Column("acls")},
	ovsdb.MapColumn[PortGroup, string, string]{Column: PortGroupTable.Column("external_ids")},
}

// Name reads column name.
func (x PortGroup) Name(r ovsdb.Reader) string { return PortGroupColumns.Name.Of(r, x) }

// Ports reads column ports.
func (x PortGroup) Ports(r ovsdb.Reader) ovsdb.Refs[LogicalSwitchPort] {
	return PortGroupColumns.Ports.Of(r, x)
}

// ACLs reads column acls.
func (x PortGroup) ACLs(r ovsdb.Reader) ovsdb.Refs[ACL] { return PortGroupColumns.ACLs.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x PortGroup) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return PortGroupColumns.ExternalIDs.Of(r, x)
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
	HealthCheck     ovsdb.RefsColumn[LoadBalancer, LoadBalancerHealthCheck]
	IPPortMappings  ovsdb.MapColumn[LoadBalancer, string, string]
	SelectionFields ovsdb.SetColumn[LoadBalancer, string]
	Options         ovsdb.MapColumn[LoadBalancer, string, string]
	ExternalIDs     ovsdb.MapColumn[LoadBalancer, string, string]
}{
	ovsdb.ScalarColumn[LoadBalancer, string]{Column: LoadBalancerTable.Column("name")},
	ovsdb.MapColumn[LoadBalancer, string, string]{Column: LoadBalancerTable.Column("vips")},
	ovsdb.OptionalColumn[LoadBalancer, string]{Column: LoadBalancerTable.Column("protocol")},
	ovsdb.RefsColumn[LoadBalancer, LoadBalancerHealthCheck]{Column: LoadBalancerTable.Column("health_check")},
	ovsdb.MapColumn[LoadBalancer, string, string]{Column: LoadBalancerTable.Column("ip_port_mappings")},
	ovsdb.SetColumn[LoadBalancer, string]{Column: LoadBalancerTable.Column("selection_fields")},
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

// HealthCheck reads column health_check.
func (x LoadBalancer) HealthCheck(r ovsdb.Reader) ovsdb.Refs[LoadBalancerHealthCheck] {
	return LoadBalancerColumns.HealthCheck.Of(r, x)
}

// IPPortMappings reads column ip_port_mappings.
func (x LoadBalancer) IPPortMappings(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LoadBalancerColumns.IPPortMappings.Of(r, x)
}

// SelectionFields reads column selection_fields.
func (x LoadBalancer) SelectionFields(r ovsdb.Reader) ovsdb.Set[string] {
	return LoadBalancerColumns.SelectionFields.Of(r, x)
}

// Options reads column options.
func (x LoadBalancer) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LoadBalancerColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LoadBalancer) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LoadBalancerColumns.ExternalIDs.Of(r, x)
}

// LoadBalancerGroup is a row of table Load_Balancer_Group.
type LoadBalancerGroup ovsdb.UUID

// LoadBalancerGroupTable is table Load_Balancer_Group.
var LoadBalancerGroupTable = ovsdb.TableOf[LoadBalancerGroup]{Table: Schema.Table("Load_Balancer_Group")}

// UUID returns the row's UUID.
func (x LoadBalancerGroup) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LoadBalancerGroup) IsZero() bool { return x == LoadBalancerGroup{} }

// String returns the row's UUID as text.
func (x LoadBalancerGroup) String() string { return ovsdb.UUID(x).String() }

// LoadBalancerGroupColumns are the columns of table Load_Balancer_Group.
var LoadBalancerGroupColumns = struct {
	Name         ovsdb.ScalarColumn[LoadBalancerGroup, string]
	LoadBalancer ovsdb.RefsColumn[LoadBalancerGroup, LoadBalancer]
}{
	ovsdb.ScalarColumn[LoadBalancerGroup, string]{Column: LoadBalancerGroupTable.Column("name")},
	ovsdb.RefsColumn[LoadBalancerGroup, LoadBalancer]{Column: LoadBalancerGroupTable.Column("load_balancer")},
}

// Name reads column name.
func (x LoadBalancerGroup) Name(r ovsdb.Reader) string { return LoadBalancerGroupColumns.Name.Of(r, x) }

// LoadBalancer reads column load_balancer.
func (x LoadBalancerGroup) LoadBalancer(r ovsdb.Reader) ovsdb.Refs[LoadBalancer] {
	return LoadBalancerGroupColumns.LoadBalancer.Of(r, x)
}

// LoadBalancerHealthCheck is a row of table Load_Balancer_Health_Check.
type LoadBalancerHealthCheck ovsdb.UUID

// LoadBalancerHealthCheckTable is table Load_Balancer_Health_Check.
var LoadBalancerHealthCheckTable = ovsdb.TableOf[LoadBalancerHealthCheck]{Table: Schema.Table("Load_Balancer_Health_Check")}

// UUID returns the row's UUID.
func (x LoadBalancerHealthCheck) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LoadBalancerHealthCheck) IsZero() bool { return x == LoadBalancerHealthCheck{} }

// String returns the row's UUID as text.
func (x LoadBalancerHealthCheck) String() string { return ovsdb.UUID(x).String() }

// LoadBalancerHealthCheckColumns are the columns of table Load_Balancer_Health_Check.
var LoadBalancerHealthCheckColumns = struct {
	VIP         ovsdb.ScalarColumn[LoadBalancerHealthCheck, string]
	Options     ovsdb.MapColumn[LoadBalancerHealthCheck, string, string]
	ExternalIDs ovsdb.MapColumn[LoadBalancerHealthCheck, string, string]
}{
	ovsdb.ScalarColumn[LoadBalancerHealthCheck, string]{Column: LoadBalancerHealthCheckTable.Column("vip")},
	ovsdb.MapColumn[LoadBalancerHealthCheck, string, string]{Column: LoadBalancerHealthCheckTable.Column("options")},
	ovsdb.MapColumn[LoadBalancerHealthCheck, string, string]{Column: LoadBalancerHealthCheckTable.Column("external_ids")},
}

// VIP reads column vip.
func (x LoadBalancerHealthCheck) VIP(r ovsdb.Reader) string {
	return LoadBalancerHealthCheckColumns.VIP.Of(r, x)
}

// Options reads column options.
func (x LoadBalancerHealthCheck) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LoadBalancerHealthCheckColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LoadBalancerHealthCheck) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LoadBalancerHealthCheckColumns.ExternalIDs.Of(r, x)
}

// ACL is a row of table ACL.
type ACL ovsdb.UUID

// ACLTable is table ACL.
var ACLTable = ovsdb.TableOf[ACL]{Table: Schema.Table("ACL")}

// UUID returns the row's UUID.
func (x ACL) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x ACL) IsZero() bool { return x == ACL{} }

// String returns the row's UUID as text.
func (x ACL) String() string { return ovsdb.UUID(x).String() }

// ACLColumns are the columns of table ACL.
var ACLColumns = struct {
	Name                 ovsdb.OptionalColumn[ACL, string]
	Priority             ovsdb.ScalarColumn[ACL, int64]
	Direction            ovsdb.ScalarColumn[ACL, string]
	Match                ovsdb.ScalarColumn[ACL, string]
	Action               ovsdb.ScalarColumn[ACL, string]
	NetworkFunctionGroup ovsdb.RefColumn[ACL, NetworkFunctionGroup]
	Log                  ovsdb.ScalarColumn[ACL, bool]
	Severity             ovsdb.OptionalColumn[ACL, string]
	Meter                ovsdb.OptionalColumn[ACL, string]
	Label                ovsdb.ScalarColumn[ACL, int64]
	Tier                 ovsdb.ScalarColumn[ACL, int64]
	SampleNew            ovsdb.RefColumn[ACL, Sample]
	SampleEst            ovsdb.RefColumn[ACL, Sample]
	Options              ovsdb.MapColumn[ACL, string, string]
	ExternalIDs          ovsdb.MapColumn[ACL, string, string]
}{
	ovsdb.OptionalColumn[ACL, string]{Column: ACLTable.Column("name")},
	ovsdb.ScalarColumn[ACL, int64]{Column: ACLTable.Column("priority")},
	ovsdb.ScalarColumn[ACL, string]{Column: ACLTable.Column("direction")},
	ovsdb.ScalarColumn[ACL, string]{Column: ACLTable.Column("match")},
	ovsdb.ScalarColumn[ACL, string]{Column: ACLTable.Column("action")},
	ovsdb.RefColumn[ACL, NetworkFunctionGroup]{Column: ACLTable.Column("network_function_group")},
	ovsdb.ScalarColumn[ACL, bool]{Column: ACLTable.Column("log")},
	ovsdb.OptionalColumn[ACL, string]{Column: ACLTable.Column("severity")},
	ovsdb.OptionalColumn[ACL, string]{Column: ACLTable.Column("meter")},
	ovsdb.ScalarColumn[ACL, int64]{Column: ACLTable.Column("label")},
	ovsdb.ScalarColumn[ACL, int64]{Column: ACLTable.Column("tier")},
	ovsdb.RefColumn[ACL, Sample]{Column: ACLTable.Column("sample_new")},
	ovsdb.RefColumn[ACL, Sample]{Column: ACLTable.Column("sample_est")},
	ovsdb.MapColumn[ACL, string, string]{Column: ACLTable.Column("options")},
	ovsdb.MapColumn[ACL, string, string]{Column: ACLTable.Column("external_ids")},
}

// Name reads column name.
func (x ACL) Name(r ovsdb.Reader) (string, bool) { return ACLColumns.Name.Of(r, x) }

// Priority reads column priority.
func (x ACL) Priority(r ovsdb.Reader) int64 { return ACLColumns.Priority.Of(r, x) }

// Direction reads column direction.
func (x ACL) Direction(r ovsdb.Reader) string { return ACLColumns.Direction.Of(r, x) }

// Match reads column match.
func (x ACL) Match(r ovsdb.Reader) string { return ACLColumns.Match.Of(r, x) }

// Action reads column action.
func (x ACL) Action(r ovsdb.Reader) string { return ACLColumns.Action.Of(r, x) }

// NetworkFunctionGroup reads column network_function_group.
func (x ACL) NetworkFunctionGroup(r ovsdb.Reader) NetworkFunctionGroup {
	return ACLColumns.NetworkFunctionGroup.Of(r, x)
}

// Log reads column log.
func (x ACL) Log(r ovsdb.Reader) bool { return ACLColumns.Log.Of(r, x) }

// Severity reads column severity.
func (x ACL) Severity(r ovsdb.Reader) (string, bool) { return ACLColumns.Severity.Of(r, x) }

// Meter reads column meter.
func (x ACL) Meter(r ovsdb.Reader) (string, bool) { return ACLColumns.Meter.Of(r, x) }

// Label reads column label.
func (x ACL) Label(r ovsdb.Reader) int64 { return ACLColumns.Label.Of(r, x) }

// Tier reads column tier.
func (x ACL) Tier(r ovsdb.Reader) int64 { return ACLColumns.Tier.Of(r, x) }

// SampleNew reads column sample_new.
func (x ACL) SampleNew(r ovsdb.Reader) Sample { return ACLColumns.SampleNew.Of(r, x) }

// SampleEst reads column sample_est.
func (x ACL) SampleEst(r ovsdb.Reader) Sample { return ACLColumns.SampleEst.Of(r, x) }

// Options reads column options.
func (x ACL) Options(r ovsdb.Reader) ovsdb.Map[string, string] { return ACLColumns.Options.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x ACL) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ACLColumns.ExternalIDs.Of(r, x)
}

// QoS is a row of table QoS.
type QoS ovsdb.UUID

// QoSTable is table QoS.
var QoSTable = ovsdb.TableOf[QoS]{Table: Schema.Table("QoS")}

// UUID returns the row's UUID.
func (x QoS) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x QoS) IsZero() bool { return x == QoS{} }

// String returns the row's UUID as text.
func (x QoS) String() string { return ovsdb.UUID(x).String() }

// QoSColumns are the columns of table QoS.
var QoSColumns = struct {
	Priority    ovsdb.ScalarColumn[QoS, int64]
	Direction   ovsdb.ScalarColumn[QoS, string]
	Match       ovsdb.ScalarColumn[QoS, string]
	Action      ovsdb.MapColumn[QoS, string, int64]
	Bandwidth   ovsdb.MapColumn[QoS, string, int64]
	ExternalIDs ovsdb.MapColumn[QoS, string, string]
}{
	ovsdb.ScalarColumn[QoS, int64]{Column: QoSTable.Column("priority")},
	ovsdb.ScalarColumn[QoS, string]{Column: QoSTable.Column("direction")},
	ovsdb.ScalarColumn[QoS, string]{Column: QoSTable.Column("match")},
	ovsdb.MapColumn[QoS, string, int64]{Column: QoSTable.Column("action")},
	ovsdb.MapColumn[QoS, string, int64]{Column: QoSTable.Column("bandwidth")},
	ovsdb.MapColumn[QoS, string, string]{Column: QoSTable.Column("external_ids")},
}

// Priority reads column priority.
func (x QoS) Priority(r ovsdb.Reader) int64 { return QoSColumns.Priority.Of(r, x) }

// Direction reads column direction.
func (x QoS) Direction(r ovsdb.Reader) string { return QoSColumns.Direction.Of(r, x) }

// Match reads column match.
func (x QoS) Match(r ovsdb.Reader) string { return QoSColumns.Match.Of(r, x) }

// Action reads column action.
func (x QoS) Action(r ovsdb.Reader) ovsdb.Map[string, int64] { return QoSColumns.Action.Of(r, x) }

// Bandwidth reads column bandwidth.
func (x QoS) Bandwidth(r ovsdb.Reader) ovsdb.Map[string, int64] { return QoSColumns.Bandwidth.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x QoS) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return QoSColumns.ExternalIDs.Of(r, x)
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
	MirrorRules ovsdb.RefsColumn[Mirror, MirrorRule]
	ExternalIDs ovsdb.MapColumn[Mirror, string, string]
}{
	ovsdb.ScalarColumn[Mirror, string]{Column: MirrorTable.Column("name")},
	ovsdb.ScalarColumn[Mirror, string]{Column: MirrorTable.Column("filter")},
	ovsdb.ScalarColumn[Mirror, string]{Column: MirrorTable.Column("sink")},
	ovsdb.ScalarColumn[Mirror, string]{Column: MirrorTable.Column("type")},
	ovsdb.ScalarColumn[Mirror, int64]{Column: MirrorTable.Column("index")},
	ovsdb.RefsColumn[Mirror, MirrorRule]{Column: MirrorTable.Column("mirror_rules")},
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

// MirrorRules reads column mirror_rules.
func (x Mirror) MirrorRules(r ovsdb.Reader) ovsdb.Refs[MirrorRule] {
	return MirrorColumns.MirrorRules.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x Mirror) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return MirrorColumns.ExternalIDs.Of(r, x)
}

// MirrorRule is a row of table Mirror_Rule.
type MirrorRule ovsdb.UUID

// MirrorRuleTable is table Mirror_Rule.
var MirrorRuleTable = ovsdb.TableOf[MirrorRule]{Table: Schema.Table("Mirror_Rule")}

// UUID returns the row's UUID.
func (x MirrorRule) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x MirrorRule) IsZero() bool { return x == MirrorRule{} }

// String returns the row's UUID as text.
func (x MirrorRule) String() string { return ovsdb.UUID(x).String() }

// MirrorRuleColumns are the columns of table Mirror_Rule.
var MirrorRuleColumns = struct {
	Match    ovsdb.ScalarColumn[MirrorRule, string]
	Action   ovsdb.ScalarColumn[MirrorRule, string]
	Priority ovsdb.ScalarColumn[MirrorRule, int64]
}{
	ovsdb.ScalarColumn[MirrorRule, string]{Column: MirrorRuleTable.Column("match")},
	ovsdb.ScalarColumn[MirrorRule, string]{Column: MirrorRuleTable.Column("action")},
	ovsdb.ScalarColumn[MirrorRule, int64]{Column: MirrorRuleTable.Column("priority")},
}

// Match reads column match.
func (x MirrorRule) Match(r ovsdb.Reader) string { return MirrorRuleColumns.Match.Of(r, x) }

// Action reads column action.
func (x MirrorRule) Action(r ovsdb.Reader) string { return MirrorRuleColumns.Action.Of(r, x) }

// Priority reads column priority.
func (x MirrorRule) Priority(r ovsdb.Reader) int64 { return MirrorRuleColumns.Priority.Of(r, x) }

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
	Name        ovsdb.ScalarColumn[Meter, string]
	Unit        ovsdb.ScalarColumn[Meter, string]
	Bands       ovsdb.RefsColumn[Meter, MeterBand]
	Fair        ovsdb.OptionalColumn[Meter, bool]
	ExternalIDs ovsdb.MapColumn[Meter, string, string]
}{
	ovsdb.ScalarColumn[Meter, string]{Column: MeterTable.Column("name")},
	ovsdb.ScalarColumn[Meter, string]{Column: MeterTable.Column("unit")},
	ovsdb.RefsColumn[Meter, MeterBand]{Column: MeterTable.Column("bands")},
	ovsdb.OptionalColumn[Meter, bool]{Column: MeterTable.Column("fair")},
	ovsdb.MapColumn[Meter, string, string]{Column: MeterTable.Column("external_ids")},
}

// Name reads column name.
func (x Meter) Name(r ovsdb.Reader) string { return MeterColumns.Name.Of(r, x) }

// Unit reads column unit.
func (x Meter) Unit(r ovsdb.Reader) string { return MeterColumns.Unit.Of(r, x) }

// Bands reads column bands.
func (x Meter) Bands(r ovsdb.Reader) ovsdb.Refs[MeterBand] { return MeterColumns.Bands.Of(r, x) }

// Fair reads column fair.
func (x Meter) Fair(r ovsdb.Reader) (bool, bool) { return MeterColumns.Fair.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x Meter) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return MeterColumns.ExternalIDs.Of(r, x)
}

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
	Action      ovsdb.ScalarColumn[MeterBand, string]
	Rate        ovsdb.ScalarColumn[MeterBand, int64]
	BurstSize   ovsdb.ScalarColumn[MeterBand, int64]
	ExternalIDs ovsdb.MapColumn[MeterBand, string, string]
}{
	ovsdb.ScalarColumn[MeterBand, string]{Column: MeterBandTable.Column("action")},
	ovsdb.ScalarColumn[MeterBand, int64]{Column: MeterBandTable.Column("rate")},
	ovsdb.ScalarColumn[MeterBand, int64]{Column: MeterBandTable.Column("burst_size")},
	ovsdb.MapColumn[MeterBand, string, string]{Column: MeterBandTable.Column("external_ids")},
}

// Action reads column action.
func (x MeterBand) Action(r ovsdb.Reader) string { return MeterBandColumns.Action.Of(r, x) }

// Rate reads column rate.
func (x MeterBand) Rate(r ovsdb.Reader) int64 { return MeterBandColumns.Rate.Of(r, x) }

// BurstSize reads column burst_size.
func (x MeterBand) BurstSize(r ovsdb.Reader) int64 { return MeterBandColumns.BurstSize.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x MeterBand) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return MeterBandColumns.ExternalIDs.Of(r, x)
}

// LogicalRouter is a row of table Logical_Router.
type LogicalRouter ovsdb.UUID

// LogicalRouterTable is table Logical_Router.
var LogicalRouterTable = ovsdb.TableOf[LogicalRouter]{Table: Schema.Table("Logical_Router")}

// UUID returns the row's UUID.
func (x LogicalRouter) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalRouter) IsZero() bool { return x == LogicalRouter{} }

// String returns the row's UUID as text.
func (x LogicalRouter) String() string { return ovsdb.UUID(x).String() }

// LogicalRouterColumns are the columns of table Logical_Router.
var LogicalRouterColumns = struct {
	Name              ovsdb.ScalarColumn[LogicalRouter, string]
	Ports             ovsdb.RefsColumn[LogicalRouter, LogicalRouterPort]
	StaticRoutes      ovsdb.RefsColumn[LogicalRouter, LogicalRouterStaticRoute]
	Policies          ovsdb.RefsColumn[LogicalRouter, LogicalRouterPolicy]
	Enabled           ovsdb.OptionalColumn[LogicalRouter, bool]
	NAT               ovsdb.RefsColumn[LogicalRouter, NAT]
	LoadBalancer      ovsdb.RefsColumn[LogicalRouter, LoadBalancer]
	LoadBalancerGroup ovsdb.RefsColumn[LogicalRouter, LoadBalancerGroup]
	Copp              ovsdb.RefColumn[LogicalRouter, Copp]
	Options           ovsdb.MapColumn[LogicalRouter, string, string]
	ExternalIDs       ovsdb.MapColumn[LogicalRouter, string, string]
}{
	ovsdb.ScalarColumn[LogicalRouter, string]{Column: LogicalRouterTable.Column("name")},
	ovsdb.RefsColumn[LogicalRouter, LogicalRouterPort]{Column: LogicalRouterTable.Column("ports")},
	ovsdb.RefsColumn[LogicalRouter, LogicalRouterStaticRoute]{Column: LogicalRouterTable.Column("static_routes")},
	ovsdb.RefsColumn[LogicalRouter, LogicalRouterPolicy]{Column: LogicalRouterTable.Column("policies")},
	ovsdb.OptionalColumn[LogicalRouter, bool]{Column: LogicalRouterTable.Column("enabled")},
	ovsdb.RefsColumn[LogicalRouter, NAT]{Column: LogicalRouterTable.Column("nat")},
	ovsdb.RefsColumn[LogicalRouter, LoadBalancer]{Column: LogicalRouterTable.Column("load_balancer")},
	ovsdb.RefsColumn[LogicalRouter, LoadBalancerGroup]{Column: LogicalRouterTable.Column("load_balancer_group")},
	ovsdb.RefColumn[LogicalRouter, Copp]{Column: LogicalRouterTable.Column("copp")},
	ovsdb.MapColumn[LogicalRouter, string, string]{Column: LogicalRouterTable.Column("options")},
	ovsdb.MapColumn[LogicalRouter, string, string]{Column: LogicalRouterTable.Column("external_ids")},
}

// Name reads column name.
func (x LogicalRouter) Name(r ovsdb.Reader) string { return LogicalRouterColumns.Name.Of(r, x) }

// Ports reads column ports.
func (x LogicalRouter) Ports(r ovsdb.Reader) ovsdb.Refs[LogicalRouterPort] {
	return LogicalRouterColumns.Ports.Of(r, x)
}

// StaticRoutes reads column static_routes.
func (x LogicalRouter) StaticRoutes(r ovsdb.Reader) ovsdb.Refs[LogicalRouterStaticRoute] {
	return LogicalRouterColumns.StaticRoutes.Of(r, x)
}

// Policies reads column policies.
func (x LogicalRouter) Policies(r ovsdb.Reader) ovsdb.Refs[LogicalRouterPolicy] {
	return LogicalRouterColumns.Policies.Of(r, x)
}

// Enabled reads column enabled.
func (x LogicalRouter) Enabled(r ovsdb.Reader) (bool, bool) {
	return LogicalRouterColumns.Enabled.Of(r, x)
}

// NAT reads column nat.
func (x LogicalRouter) NAT(r ovsdb.Reader) ovsdb.Refs[NAT] { return LogicalRouterColumns.NAT.Of(r, x) }

// LoadBalancer reads column load_balancer.
func (x LogicalRouter) LoadBalancer(r ovsdb.Reader) ovsdb.Refs[LoadBalancer] {
	return LogicalRouterColumns.LoadBalancer.Of(r, x)
}

// LoadBalancerGroup reads column load_balancer_group.
func (x LogicalRouter) LoadBalancerGroup(r ovsdb.Reader) ovsdb.Refs[LoadBalancerGroup] {
	return LogicalRouterColumns.LoadBalancerGroup.Of(r, x)
}

// Copp reads column copp.
func (x LogicalRouter) Copp(r ovsdb.Reader) Copp { return LogicalRouterColumns.Copp.Of(r, x) }

// Options reads column options.
func (x LogicalRouter) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LogicalRouter) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterColumns.ExternalIDs.Of(r, x)
}

// LogicalRouterPort is a row of table Logical_Router_Port.
type LogicalRouterPort ovsdb.UUID

// LogicalRouterPortTable is table Logical_Router_Port.
var LogicalRouterPortTable = ovsdb.TableOf[LogicalRouterPort]{Table: Schema.Table("Logical_Router_Port")}

// UUID returns the row's UUID.
func (x LogicalRouterPort) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalRouterPort) IsZero() bool { return x == LogicalRouterPort{} }

// String returns the row's UUID as text.
func (x LogicalRouterPort) String() string { return ovsdb.UUID(x).String() }

// LogicalRouterPortColumns are the columns of table Logical_Router_Port.
var LogicalRouterPortColumns = struct {
	Name           ovsdb.ScalarColumn[LogicalRouterPort, string]
	GatewayChassis ovsdb.RefsColumn[LogicalRouterPort, GatewayChassis]
	HAChassisGroup ovsdb.RefColumn[LogicalRouterPort, HAChassisGroup]
	Options        ovsdb.MapColumn[LogicalRouterPort, string, string]
	Networks       ovsdb.SetColumn[LogicalRouterPort, string]
	MAC            ovsdb.ScalarColumn[LogicalRouterPort, string]
	Peer           ovsdb.OptionalColumn[LogicalRouterPort, string]
	Enabled        ovsdb.OptionalColumn[LogicalRouterPort, bool]
	IPv6RAConfigs  ovsdb.MapColumn[LogicalRouterPort, string, string]
	IPv6Prefix     ovsdb.SetColumn[LogicalRouterPort, string]
	DHCPRelay      ovsdb.RefColumn[LogicalRouterPort, DHCPRelay]
	ExternalIDs    ovsdb.MapColumn[LogicalRouterPort, string, string]
	Status         ovsdb.MapColumn[LogicalRouterPort, string, string]
}{
	ovsdb.ScalarColumn[LogicalRouterPort, string]{Column: LogicalRouterPortTable.Column("name")},
	ovsdb.RefsColumn[LogicalRouterPort, GatewayChassis]{Column: LogicalRouterPortTable.Column("gateway_chassis")},
	ovsdb.RefColumn[LogicalRouterPort, HAChassisGroup]{Column: LogicalRouterPortTable.Column("ha_chassis_group")},
	ovsdb.MapColumn[LogicalRouterPort, string, string]{Column: LogicalRouterPortTable.Column("options")},
	ovsdb.SetColumn[LogicalRouterPort, string]{Column: LogicalRouterPortTable.Column("networks")},
	ovsdb.ScalarColumn[LogicalRouterPort, string]{Column: LogicalRouterPortTable.Column("mac")},
	ovsdb.OptionalColumn[LogicalRouterPort, string]{Column: LogicalRouterPortTable.Column("peer")},
	ovsdb.OptionalColumn[LogicalRouterPort, bool]{Column: LogicalRouterPortTable.Column("enabled")},
	ovsdb.MapColumn[LogicalRouterPort, string, string]{Column: LogicalRouterPortTable.Column("ipv6_ra_configs")},
	ovsdb.SetColumn[LogicalRouterPort, string]{Column: LogicalRouterPortTable.Column("ipv6_prefix")},
	ovsdb.RefColumn[LogicalRouterPort, DHCPRelay]{Column: LogicalRouterPortTable.Column("dhcp_relay")},
	ovsdb.MapColumn[LogicalRouterPort, string, string]{Column: LogicalRouterPortTable.Column("external_ids")},
	ovsdb.MapColumn[LogicalRouterPort, string, string]{Column: LogicalRouterPortTable.Column("status")},
}

// Name reads column name.
func (x LogicalRouterPort) Name(r ovsdb.Reader) string { return LogicalRouterPortColumns.Name.Of(r, x) }

// GatewayChassis reads column gateway_chassis.
func (x LogicalRouterPort) GatewayChassis(r ovsdb.Reader) ovsdb.Refs[GatewayChassis] {
	return LogicalRouterPortColumns.GatewayChassis.Of(r, x)
}

// HAChassisGroup reads column ha_chassis_group.
func (x LogicalRouterPort) HAChassisGroup(r ovsdb.Reader) HAChassisGroup {
	return LogicalRouterPortColumns.HAChassisGroup.Of(r, x)
}

// Options reads column options.
func (x LogicalRouterPort) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterPortColumns.Options.Of(r, x)
}

// Networks reads column networks.
func (x LogicalRouterPort) Networks(r ovsdb.Reader) ovsdb.Set[string] {
	return LogicalRouterPortColumns.Networks.Of(r, x)
}

// MAC reads column mac.
func (x LogicalRouterPort) MAC(r ovsdb.Reader) string { return LogicalRouterPortColumns.MAC.Of(r, x) }

// Peer reads column peer.
func (x LogicalRouterPort) Peer(r ovsdb.Reader) (string, bool) {
	return LogicalRouterPortColumns.Peer.Of(r, x)
}

// Enabled reads column enabled.
func (x LogicalRouterPort) Enabled(r ovsdb.Reader) (bool, bool) {
	return LogicalRouterPortColumns.Enabled.Of(r, x)
}

// IPv6RAConfigs reads column ipv6_ra_configs.
func (x LogicalRouterPort) IPv6RAConfigs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterPortColumns.IPv6RAConfigs.Of(r, x)
}

// IPv6Prefix reads column ipv6_prefix.
func (x LogicalRouterPort) IPv6Prefix(r ovsdb.Reader) ovsdb.Set[string] {
	return LogicalRouterPortColumns.IPv6Prefix.Of(r, x)
}

// DHCPRelay reads column dhcp_relay.
func (x LogicalRouterPort) DHCPRelay(r ovsdb.Reader) DHCPRelay {
	return LogicalRouterPortColumns.DHCPRelay.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LogicalRouterPort) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterPortColumns.ExternalIDs.Of(r, x)
}

// Status reads column status.
func (x LogicalRouterPort) Status(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterPortColumns.Status.Of(r, x)
}

// LogicalRouterStaticRoute is a row of table Logical_Router_Static_Route.
type LogicalRouterStaticRoute ovsdb.UUID

// LogicalRouterStaticRouteTable is table Logical_Router_Static_Route.
var LogicalRouterStaticRouteTable = ovsdb.TableOf[LogicalRouterStaticRoute]{Table: Schema.Table("Logical_Router_Static_Route")}

// UUID returns the row's UUID.
func (x LogicalRouterStaticRoute) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalRouterStaticRoute) IsZero() bool { return x == LogicalRouterStaticRoute{} }

// String returns the row's UUID as text.
func (x LogicalRouterStaticRoute) String() string { return ovsdb.UUID(x).String() }

// LogicalRouterStaticRouteColumns are the columns of table Logical_Router_Static_Route.
var LogicalRouterStaticRouteColumns = struct {
	RouteTable      ovsdb.ScalarColumn[LogicalRouterStaticRoute, string]
	IPPrefix        ovsdb.ScalarColumn[LogicalRouterStaticRoute, string]
	Policy          ovsdb.OptionalColumn[LogicalRouterStaticRoute, string]
	Nexthop         ovsdb.ScalarColumn[LogicalRouterStaticRoute, string]
	OutputPort      ovsdb.OptionalColumn[LogicalRouterStaticRoute, string]
	BFD             ovsdb.RefColumn[LogicalRouterStaticRoute, BFD]
	SelectionFields ovsdb.SetColumn[LogicalRouterStaticRoute, string]
	Options         ovsdb.MapColumn[LogicalRouterStaticRoute, string, string]
	ExternalIDs     ovsdb.MapColumn[LogicalRouterStaticRoute, string, string]
}{
	ovsdb.ScalarColumn[LogicalRouterStaticRoute, string]{Column: LogicalRouterStaticRouteTable.Column("route_table")},
	ovsdb.ScalarColumn[LogicalRouterStaticRoute, string]{Column: LogicalRouterStaticRouteTable.Column("ip_prefix")},
	ovsdb.OptionalColumn[LogicalRouterStaticRoute, string]{Column: LogicalRouterStaticRouteTable.Column("policy")},
	ovsdb.ScalarColumn[LogicalRouterStaticRoute, string]{Column: LogicalRouterStaticRouteTable.Column("nexthop")},
	ovsdb.OptionalColumn[LogicalRouterStaticRoute, string]{Column: LogicalRouterStaticRouteTable.Column("output_port")},
	ovsdb.RefColumn[LogicalRouterStaticRoute, BFD]{Column: LogicalRouterStaticRouteTable.Column("bfd")},
	ovsdb.SetColumn[LogicalRouterStaticRoute, string]{Column: LogicalRouterStaticRouteTable.Column("selection_fields")},
	ovsdb.MapColumn[LogicalRouterStaticRoute, string, string]{Column: LogicalRouterStaticRouteTable.Column("options")},
	ovsdb.MapColumn[LogicalRouterStaticRoute, string, string]{Column: LogicalRouterStaticRouteTable.Column("external_ids")},
}

// RouteTable reads column route_table.
func (x LogicalRouterStaticRoute) RouteTable(r ovsdb.Reader) string {
	return LogicalRouterStaticRouteColumns.RouteTable.Of(r, x)
}

// IPPrefix reads column ip_prefix.
func (x LogicalRouterStaticRoute) IPPrefix(r ovsdb.Reader) string {
	return LogicalRouterStaticRouteColumns.IPPrefix.Of(r, x)
}

// Policy reads column policy.
func (x LogicalRouterStaticRoute) Policy(r ovsdb.Reader) (string, bool) {
	return LogicalRouterStaticRouteColumns.Policy.Of(r, x)
}

// Nexthop reads column nexthop.
func (x LogicalRouterStaticRoute) Nexthop(r ovsdb.Reader) string {
	return LogicalRouterStaticRouteColumns.Nexthop.Of(r, x)
}

// OutputPort reads column output_port.
func (x LogicalRouterStaticRoute) OutputPort(r ovsdb.Reader) (string, bool) {
	return LogicalRouterStaticRouteColumns.OutputPort.Of(r, x)
}

// BFD reads column bfd.
func (x LogicalRouterStaticRoute) BFD(r ovsdb.Reader) BFD {
	return LogicalRouterStaticRouteColumns.BFD.Of(r, x)
}

// SelectionFields reads column selection_fields.
func (x LogicalRouterStaticRoute) SelectionFields(r ovsdb.Reader) ovsdb.Set[string] {
	return LogicalRouterStaticRouteColumns.SelectionFields.Of(r, x)
}

// Options reads column options.
func (x LogicalRouterStaticRoute) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterStaticRouteColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LogicalRouterStaticRoute) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterStaticRouteColumns.ExternalIDs.Of(r, x)
}

// LogicalRouterPolicy is a row of table Logical_Router_Policy.
type LogicalRouterPolicy ovsdb.UUID

// LogicalRouterPolicyTable is table Logical_Router_Policy.
var LogicalRouterPolicyTable = ovsdb.TableOf[LogicalRouterPolicy]{Table: Schema.Table("Logical_Router_Policy")}

// UUID returns the row's UUID.
func (x LogicalRouterPolicy) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x LogicalRouterPolicy) IsZero() bool { return x == LogicalRouterPolicy{} }

// String returns the row's UUID as text.
func (x LogicalRouterPolicy) String() string { return ovsdb.UUID(x).String() }

// LogicalRouterPolicyColumns are the columns of table Logical_Router_Policy.
var LogicalRouterPolicyColumns = struct {
	Priority    ovsdb.ScalarColumn[LogicalRouterPolicy, int64]
	Chain       ovsdb.OptionalColumn[LogicalRouterPolicy, string]
	Match       ovsdb.ScalarColumn[LogicalRouterPolicy, string]
	Action      ovsdb.ScalarColumn[LogicalRouterPolicy, string]
	JumpChain   ovsdb.OptionalColumn[LogicalRouterPolicy, string]
	Nexthop     ovsdb.OptionalColumn[LogicalRouterPolicy, string]
	Nexthops    ovsdb.SetColumn[LogicalRouterPolicy, string]
	OutputPort  ovsdb.RefColumn[LogicalRouterPolicy, LogicalRouterPort]
	BFDSessions ovsdb.RefsColumn[LogicalRouterPolicy, BFD]
	Options     ovsdb.MapColumn[LogicalRouterPolicy, string, string]
	ExternalIDs ovsdb.MapColumn[LogicalRouterPolicy, string, string]
}{
	ovsdb.ScalarColumn[LogicalRouterPolicy, int64]{Column: LogicalRouterPolicyTable.Column("priority")},
	ovsdb.OptionalColumn[LogicalRouterPolicy, string]{Column: LogicalRouterPolicyTable.Column("chain")},
	ovsdb.ScalarColumn[LogicalRouterPolicy, string]{Column: LogicalRouterPolicyTable.Column("match")},
	ovsdb.ScalarColumn[LogicalRouterPolicy, string]{Column: LogicalRouterPolicyTable.Column("action")},
	ovsdb.OptionalColumn[LogicalRouterPolicy, string]{Column: LogicalRouterPolicyTable.Column("jump_chain")},
	ovsdb.OptionalColumn[LogicalRouterPolicy, string]{Column: LogicalRouterPolicyTable.Column("nexthop")},
	ovsdb.SetColumn[LogicalRouterPolicy, string]{Column: LogicalRouterPolicyTable.Column("nexthops")},
	ovsdb.RefColumn[LogicalRouterPolicy, LogicalRouterPort]{Column: LogicalRouterPolicyTable.Column("output_port")},
	ovsdb.RefsColumn[LogicalRouterPolicy, BFD]{Column: LogicalRouterPolicyTable.Column("bfd_sessions")},
	ovsdb.MapColumn[LogicalRouterPolicy, string, string]{Column: LogicalRouterPolicyTable.Column("options")},
	ovsdb.MapColumn[LogicalRouterPolicy, string, string]{Column: LogicalRouterPolicyTable.Column("external_ids")},
}

// Priority reads column priority.
func (x LogicalRouterPolicy) Priority(r ovsdb.Reader) int64 {
	return LogicalRouterPolicyColumns.Priority.Of(r, x)
}

// Chain reads column chain.
func (x LogicalRouterPolicy) Chain(r ovsdb.Reader) (string, bool) {
	return LogicalRouterPolicyColumns.Chain.Of(r, x)
}

// Match reads column match.
func (x LogicalRouterPolicy) Match(r ovsdb.Reader) string {
	return LogicalRouterPolicyColumns.Match.Of(r, x)
}

// Action reads column action.
func (x LogicalRouterPolicy) Action(r ovsdb.Reader) string {
	return LogicalRouterPolicyColumns.Action.Of(r, x)
}

// JumpChain reads column jump_chain.
func (x LogicalRouterPolicy) JumpChain(r ovsdb.Reader) (string, bool) {
	return LogicalRouterPolicyColumns.JumpChain.Of(r, x)
}

// Nexthop reads column nexthop.
func (x LogicalRouterPolicy) Nexthop(r ovsdb.Reader) (string, bool) {
	return LogicalRouterPolicyColumns.Nexthop.Of(r, x)
}

// Nexthops reads column nexthops.
func (x LogicalRouterPolicy) Nexthops(r ovsdb.Reader) ovsdb.Set[string] {
	return LogicalRouterPolicyColumns.Nexthops.Of(r, x)
}

// OutputPort reads column output_port.
func (x LogicalRouterPolicy) OutputPort(r ovsdb.Reader) LogicalRouterPort {
	return LogicalRouterPolicyColumns.OutputPort.Of(r, x)
}

// BFDSessions reads column bfd_sessions.
func (x LogicalRouterPolicy) BFDSessions(r ovsdb.Reader) ovsdb.Refs[BFD] {
	return LogicalRouterPolicyColumns.BFDSessions.Of(r, x)
}

// Options reads column options.
func (x LogicalRouterPolicy) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterPolicyColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x LogicalRouterPolicy) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return LogicalRouterPolicyColumns.ExternalIDs.Of(r, x)
}

// NAT is a row of table NAT.
type NAT ovsdb.UUID

// NATTable is table NAT.
var NATTable = ovsdb.TableOf[NAT]{Table: Schema.Table("NAT")}

// UUID returns the row's UUID.
func (x NAT) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x NAT) IsZero() bool { return x == NAT{} }

// String returns the row's UUID as text.
func (x NAT) String() string { return ovsdb.UUID(x).String() }

// NATColumns are the columns of table NAT.
var NATColumns = struct {
	ExternalIP        ovsdb.ScalarColumn[NAT, string]
	ExternalMAC       ovsdb.OptionalColumn[NAT, string]
	ExternalPortRange ovsdb.ScalarColumn[NAT, string]
	LogicalIP         ovsdb.ScalarColumn[NAT, string]
	LogicalPort       ovsdb.OptionalColumn[NAT, string]
	Type              ovsdb.ScalarColumn[NAT, string]
	AllowedExtIPs     ovsdb.RefColumn[NAT, AddressSet]
	ExemptedExtIPs    ovsdb.RefColumn[NAT, AddressSet]
	GatewayPort       ovsdb.RefColumn[NAT, LogicalRouterPort]
	Priority          ovsdb.ScalarColumn[NAT, int64]
	Match             ovsdb.ScalarColumn[NAT, string]
	Options           ovsdb.MapColumn[NAT, string, string]
	ExternalIDs       ovsdb.MapColumn[NAT, string, string]
}{
	ovsdb.ScalarColumn[NAT, string]{Column: NATTable.Column("external_ip")},
	ovsdb.OptionalColumn[NAT, string]{Column: NATTable.Column("external_mac")},
	ovsdb.ScalarColumn[NAT, string]{Column: NATTable.Column("external_port_range")},
	ovsdb.ScalarColumn[NAT, string]{Column: NATTable.Column("logical_ip")},
	ovsdb.OptionalColumn[NAT, string]{Column: NATTable.Column("logical_port")},
	ovsdb.ScalarColumn[NAT, string]{Column: NATTable.Column("type")},
	ovsdb.RefColumn[NAT, AddressSet]{Column: NATTable.Column("allowed_ext_ips")},
	ovsdb.RefColumn[NAT, AddressSet]{Column: NATTable.Column("exempted_ext_ips")},
	ovsdb.RefColumn[NAT, LogicalRouterPort]{Column: NATTable.Column("gateway_port")},
	ovsdb.ScalarColumn[NAT, int64]{Column: NATTable.Column("priority")},
	ovsdb.ScalarColumn[NAT, string]{Column: NATTable.Column("match")},
	ovsdb.MapColumn[NAT, string, string]{Column: NATTable.Column("options")},
	ovsdb.MapColumn[NAT, string, string]{Column: NATTable.Column("external_ids")},
}

// ExternalIP reads column external_ip.
func (x NAT) ExternalIP(r ovsdb.Reader) string { return NATColumns.ExternalIP.Of(r, x) }

// ExternalMAC reads column external_mac.
func (x NAT) ExternalMAC(r ovsdb.Reader) (string, bool) { return NATColumns.ExternalMAC.Of(r, x) }

// ExternalPortRange reads column external_port_range.
func (x NAT) ExternalPortRange(r ovsdb.Reader) string { return NATColumns.ExternalPortRange.Of(r, x) }

// LogicalIP reads column logical_ip.
func (x NAT) LogicalIP(r ovsdb.Reader) string { return NATColumns.LogicalIP.Of(r, x) }

// LogicalPort reads column logical_port.
func (x NAT) LogicalPort(r ovsdb.Reader) (string, bool) { return NATColumns.LogicalPort.Of(r, x) }

// Type reads column type.
func (x NAT) Type(r ovsdb.Reader) string { return NATColumns.Type.Of(r, x) }

// AllowedExtIPs reads column allowed_ext_ips.
func (x NAT) AllowedExtIPs(r ovsdb.Reader) AddressSet { return NATColumns.AllowedExtIPs.Of(r, x) }

// ExemptedExtIPs reads column exempted_ext_ips.
func (x NAT) ExemptedExtIPs(r ovsdb.Reader) AddressSet { return NATColumns.ExemptedExtIPs.Of(r, x) }

// GatewayPort reads column gateway_port.
func (x NAT) GatewayPort(r ovsdb.Reader) LogicalRouterPort { return NATColumns.GatewayPort.Of(r, x) }

// Priority reads column priority.
func (x NAT) Priority(r ovsdb.Reader) int64 { return NATColumns.Priority.Of(r, x) }

// Match reads column match.
func (x NAT) Match(r ovsdb.Reader) string { return NATColumns.Match.Of(r, x) }

// Options reads column options.
func (x NAT) Options(r ovsdb.Reader) ovsdb.Map[string, string] { return NATColumns.Options.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x NAT) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return NATColumns.ExternalIDs.Of(r, x)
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
	CIDR        ovsdb.ScalarColumn[DHCPOptions, string]
	Options     ovsdb.MapColumn[DHCPOptions, string, string]
	ExternalIDs ovsdb.MapColumn[DHCPOptions, string, string]
}{
	ovsdb.ScalarColumn[DHCPOptions, string]{Column: DHCPOptionsTable.Column("cidr")},
	ovsdb.MapColumn[DHCPOptions, string, string]{Column: DHCPOptionsTable.Column("options")},
	ovsdb.MapColumn[DHCPOptions, string, string]{Column: DHCPOptionsTable.Column("external_ids")},
}

// CIDR reads column cidr.
func (x DHCPOptions) CIDR(r ovsdb.Reader) string { return DHCPOptionsColumns.CIDR.Of(r, x) }

// Options reads column options.
func (x DHCPOptions) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return DHCPOptionsColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x DHCPOptions) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return DHCPOptionsColumns.ExternalIDs.Of(r, x)
}

// DHCPRelay is a row of table DHCP_Relay.
type DHCPRelay ovsdb.UUID

// DHCPRelayTable is table DHCP_Relay.
var DHCPRelayTable = ovsdb.TableOf[DHCPRelay]{Table: Schema.Table("DHCP_Relay")}

// UUID returns the row's UUID.
func (x DHCPRelay) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x DHCPRelay) IsZero() bool { return x == DHCPRelay{} }

// String returns the row's UUID as text.
func (x DHCPRelay) String() string { return ovsdb.UUID(x).String() }

// DHCPRelayColumns are the columns of table DHCP_Relay.
var DHCPRelayColumns = struct {
	Name        ovsdb.ScalarColumn[DHCPRelay, string]
	Servers     ovsdb.OptionalColumn[DHCPRelay, string]
	Options     ovsdb.MapColumn[DHCPRelay, string, string]
	ExternalIDs ovsdb.MapColumn[DHCPRelay, string, string]
}{
	ovsdb.ScalarColumn[DHCPRelay, string]{Column: DHCPRelayTable.Column("name")},
	ovsdb.OptionalColumn[DHCPRelay, string]{Column: DHCPRelayTable.Column("servers")},
	ovsdb.MapColumn[DHCPRelay, string, string]{Column: DHCPRelayTable.Column("options")},
	ovsdb.MapColumn[DHCPRelay, string, string]{Column: DHCPRelayTable.Column("external_ids")},
}

// Name reads column name.
func (x DHCPRelay) Name(r ovsdb.Reader) string { return DHCPRelayColumns.Name.Of(r, x) }

// Servers reads column servers.
func (x DHCPRelay) Servers(r ovsdb.Reader) (string, bool) { return DHCPRelayColumns.Servers.Of(r, x) }

// Options reads column options.
func (x DHCPRelay) Options(r ovsdb.Reader) ovsdb.Map[string, string] {
	return DHCPRelayColumns.Options.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x DHCPRelay) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return DHCPRelayColumns.ExternalIDs.Of(r, x)
}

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
	OtherConfig     ovsdb.MapColumn[Connection, string, string]
	ExternalIDs     ovsdb.MapColumn[Connection, string, string]
	IsConnected     ovsdb.ScalarColumn[Connection, bool]
	Status          ovsdb.MapColumn[Connection, string, string]
}{
	ovsdb.ScalarColumn[Connection, string]{Column: ConnectionTable.Column("target")},
	ovsdb.OptionalColumn[Connection, int64]{Column: ConnectionTable.Column("max_backoff")},
	ovsdb.OptionalColumn[Connection, int64]{Column: ConnectionTable.Column("inactivity_probe")},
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
	Options     ovsdb.MapColumn[DNS, string, string]
	ExternalIDs ovsdb.MapColumn[DNS, string, string]
}{
	ovsdb.MapColumn[DNS, string, string]{Column: DNSTable.Column("records")},
	ovsdb.MapColumn[DNS, string, string]{Column: DNSTable.Column("options")},
	ovsdb.MapColumn[DNS, string, string]{Column: DNSTable.Column("external_ids")},
}

// Records reads column records.
func (x DNS) Records(r ovsdb.Reader) ovsdb.Map[string, string] { return DNSColumns.Records.Of(r, x) }

// Options reads column options.
func (x DNS) Options(r ovsdb.Reader) ovsdb.Map[string, string] { return DNSColumns.Options.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x DNS) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return DNSColumns.ExternalIDs.Of(r, x)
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
	ChassisName ovsdb.ScalarColumn[GatewayChassis, string]
	Priority    ovsdb.ScalarColumn[GatewayChassis, int64]
	ExternalIDs ovsdb.MapColumn[GatewayChassis, string, string]
	Options     ovsdb.MapColumn[GatewayChassis, string, string]
}{
	ovsdb.ScalarColumn[GatewayChassis, string]{Column: GatewayChassisTable.Column("name")},
	ovsdb.ScalarColumn[GatewayChassis, string]{Column: GatewayChassisTable.Column("chassis_name")},
	ovsdb.ScalarColumn[GatewayChassis, int64]{Column: GatewayChassisTable.Column("priority")},
	ovsdb.MapColumn[GatewayChassis, string, string]{Column: GatewayChassisTable.Column("external_ids")},
	ovsdb.MapColumn[GatewayChassis, string, string]{Column: GatewayChassisTable.Column("options")},
}

// Name reads column name.
func (x GatewayChassis) Name(r ovsdb.Reader) string { return GatewayChassisColumns.Name.Of(r, x) }

// ChassisName reads column chassis_name.
func (x GatewayChassis) ChassisName(r ovsdb.Reader) string {
	return GatewayChassisColumns.ChassisName.Of(r, x)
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
	ChassisName ovsdb.ScalarColumn[HAChassis, string]
	Priority    ovsdb.ScalarColumn[HAChassis, int64]
	ExternalIDs ovsdb.MapColumn[HAChassis, string, string]
}{
	ovsdb.ScalarColumn[HAChassis, string]{Column: HAChassisTable.Column("chassis_name")},
	ovsdb.ScalarColumn[HAChassis, int64]{Column: HAChassisTable.Column("priority")},
	ovsdb.MapColumn[HAChassis, string, string]{Column: HAChassisTable.Column("external_ids")},
}

// ChassisName reads column chassis_name.
func (x HAChassis) ChassisName(r ovsdb.Reader) string { return HAChassisColumns.ChassisName.Of(r, x) }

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
	ExternalIDs ovsdb.MapColumn[HAChassisGroup, string, string]
}{
	ovsdb.ScalarColumn[HAChassisGroup, string]{Column: HAChassisGroupTable.Column("name")},
	ovsdb.RefsColumn[HAChassisGroup, HAChassis]{Column: HAChassisGroupTable.Column("ha_chassis")},
	ovsdb.MapColumn[HAChassisGroup, string, string]{Column: HAChassisGroupTable.Column("external_ids")},
}

// Name reads column name.
func (x HAChassisGroup) Name(r ovsdb.Reader) string { return HAChassisGroupColumns.Name.Of(r, x) }

// HAChassis reads column ha_chassis.
func (x HAChassisGroup) HAChassis(r ovsdb.Reader) ovsdb.Refs[HAChassis] {
	return HAChassisGroupColumns.HAChassis.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x HAChassisGroup) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return HAChassisGroupColumns.ExternalIDs.Of(r, x)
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
	LogicalPort ovsdb.ScalarColumn[BFD, string]
	DstIP       ovsdb.ScalarColumn[BFD, string]
	MinTx       ovsdb.OptionalColumn[BFD, int64]
	MinRx       ovsdb.OptionalColumn[BFD, int64]
	DetectMult  ovsdb.OptionalColumn[BFD, int64]
	Status      ovsdb.OptionalColumn[BFD, string]
	ExternalIDs ovsdb.MapColumn[BFD, string, string]
	Options     ovsdb.MapColumn[BFD, string, string]
}{
	ovsdb.ScalarColumn[BFD, string]{Column: BFDTable.Column("logical_port")},
	ovsdb.ScalarColumn[BFD, string]{Column: BFDTable.Column("dst_ip")},
	ovsdb.OptionalColumn[BFD, int64]{Column: BFDTable.Column("min_tx")},
	ovsdb.OptionalColumn[BFD, int64]{Column: BFDTable.Column("min_rx")},
	ovsdb.OptionalColumn[BFD, int64]{Column: BFDTable.Column("detect_mult")},
	ovsdb.OptionalColumn[BFD, string]{Column: BFDTable.Column("status")},
	ovsdb.MapColumn[BFD, string, string]{Column: BFDTable.Column("external_ids")},
	ovsdb.MapColumn[BFD, string, string]{Column: BFDTable.Column("options")},
}

// LogicalPort reads column logical_port.
func (x BFD) LogicalPort(r ovsdb.Reader) string { return BFDColumns.LogicalPort.Of(r, x) }

// DstIP reads column dst_ip.
func (x BFD) DstIP(r ovsdb.Reader) string { return BFDColumns.DstIP.Of(r, x) }

// MinTx reads column min_tx.
func (x BFD) MinTx(r ovsdb.Reader) (int64, bool) { return BFDColumns.MinTx.Of(r, x) }

// MinRx reads column min_rx.
func (x BFD) MinRx(r ovsdb.Reader) (int64, bool) { return BFDColumns.MinRx.Of(r, x) }

// DetectMult reads column detect_mult.
func (x BFD) DetectMult(r ovsdb.Reader) (int64, bool) { return BFDColumns.DetectMult.Of(r, x) }

// Status reads column status.
func (x BFD) Status(r ovsdb.Reader) (string, bool) { return BFDColumns.Status.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x BFD) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return BFDColumns.ExternalIDs.Of(r, x)
}

// Options reads column options.
func (x BFD) Options(r ovsdb.Reader) ovsdb.Map[string, string] { return BFDColumns.Options.Of(r, x) }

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
}{
	ovsdb.ScalarColumn[StaticMACBinding, string]{Column: StaticMACBindingTable.Column("logical_port")},
	ovsdb.ScalarColumn[StaticMACBinding, string]{Column: StaticMACBindingTable.Column("ip")},
	ovsdb.ScalarColumn[StaticMACBinding, string]{Column: StaticMACBindingTable.Column("mac")},
	ovsdb.ScalarColumn[StaticMACBinding, bool]{Column: StaticMACBindingTable.Column("override_dynamic_mac")},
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
	Chassis     ovsdb.ScalarColumn[ChassisTemplateVar, string]
	Variables   ovsdb.MapColumn[ChassisTemplateVar, string, string]
	ExternalIDs ovsdb.MapColumn[ChassisTemplateVar, string, string]
}{
	ovsdb.ScalarColumn[ChassisTemplateVar, string]{Column: ChassisTemplateVarTable.Column("chassis")},
	ovsdb.MapColumn[ChassisTemplateVar, string, string]{Column: ChassisTemplateVarTable.Column("variables")},
	ovsdb.MapColumn[ChassisTemplateVar, string, string]{Column: ChassisTemplateVarTable.Column("external_ids")},
}

// Chassis reads column chassis.
func (x ChassisTemplateVar) Chassis(r ovsdb.Reader) string {
	return ChassisTemplateVarColumns.Chassis.Of(r, x)
}

// Variables reads column variables.
func (x ChassisTemplateVar) Variables(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ChassisTemplateVarColumns.Variables.Of(r, x)
}

// ExternalIDs reads column external_ids.
func (x ChassisTemplateVar) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return ChassisTemplateVarColumns.ExternalIDs.Of(r, x)
}

// SamplingApp is a row of table Sampling_App.
type SamplingApp ovsdb.UUID

// SamplingAppTable is table Sampling_App.
var SamplingAppTable = ovsdb.TableOf[SamplingApp]{Table: Schema.Table("Sampling_App")}

// UUID returns the row's UUID.
func (x SamplingApp) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x SamplingApp) IsZero() bool { return x == SamplingApp{} }

// String returns the row's UUID as text.
func (x SamplingApp) String() string { return ovsdb.UUID(x).String() }

// SamplingAppColumns are the columns of table Sampling_App.
var SamplingAppColumns = struct {
	Type        ovsdb.ScalarColumn[SamplingApp, string]
	ID          ovsdb.ScalarColumn[SamplingApp, int64]
	ExternalIDs ovsdb.MapColumn[SamplingApp, string, string]
}{
	ovsdb.ScalarColumn[SamplingApp, string]{Column: SamplingAppTable.Column("type")},
	ovsdb.ScalarColumn[SamplingApp, int64]{Column: SamplingAppTable.Column("id")},
	ovsdb.MapColumn[SamplingApp, string, string]{Column: SamplingAppTable.Column("external_ids")},
}

// Type reads column type.
func (x SamplingApp) Type(r ovsdb.Reader) string { return SamplingAppColumns.Type.Of(r, x) }

// ID reads column id.
func (x SamplingApp) ID(r ovsdb.Reader) int64 { return SamplingAppColumns.ID.Of(r, x) }

// ExternalIDs reads column external_ids.
func (x SamplingApp) ExternalIDs(r ovsdb.Reader) ovsdb.Map[string, string] {
	return SamplingAppColumns.ExternalIDs.Of(r, x)
}
