package vswitch

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/ovn-kubernetes/libovsdb/client"
	"github.com/ovn-kubernetes/libovsdb/model"
)

const (
	database       = "Open_vSwitch"
	systemTable    = "Open_vSwitch"
	bridgeTable    = "Bridge"
	portTable      = "Port"
	interfaceTable = "Interface"
)

type systemRow struct {
	UUID           string            `ovsdb:"_uuid"`
	ExternalIDs    map[string]string `ovsdb:"external_ids"`
	InterfaceTypes []string          `ovsdb:"iface_types"`
	DatapathTypes  []string          `ovsdb:"datapath_types"`
	SSL            *string           `ovsdb:"ssl"`
	NextCfg        int               `ovsdb:"next_cfg"`
	CurCfg         int               `ovsdb:"cur_cfg"`
}

type bridgeRow struct {
	UUID         string            `ovsdb:"_uuid"`
	Name         string            `ovsdb:"name"`
	Ports        []string          `ovsdb:"ports"`
	Mirrors      []string          `ovsdb:"mirrors"`
	FailMode     *string           `ovsdb:"fail_mode"`
	DatapathType string            `ovsdb:"datapath_type"`
	DatapathID   *string           `ovsdb:"datapath_id"`
	OtherConfig  map[string]string `ovsdb:"other_config"`
	ExternalIDs  map[string]string `ovsdb:"external_ids"`
}

// CloneModel spares the library's way of copying a row, which is through JSON:
// a bridge is large, and changes with every port.
func (b *bridgeRow) CloneModel() model.Model {
	c := *b
	c.Ports, c.OtherConfig, c.ExternalIDs = slices.Clone(b.Ports), maps.Clone(b.OtherConfig), maps.Clone(b.ExternalIDs)
	c.Mirrors = slices.Clone(b.Mirrors)
	return &c
}

func (b *bridgeRow) CloneModelInto(into model.Model) {
	*into.(*bridgeRow) = *b.CloneModel().(*bridgeRow)
}

type portRow struct {
	UUID        string            `ovsdb:"_uuid"`
	Name        string            `ovsdb:"name"` // the library needs the columns of indexes
	Interfaces  []string          `ovsdb:"interfaces"`
	QoS         *string           `ovsdb:"qos"`
	ExternalIDs map[string]string `ovsdb:"external_ids"`
}

type interfaceRow struct {
	UUID          string            `ovsdb:"_uuid"`
	Name          string            `ovsdb:"name"`
	Type          string            `ovsdb:"type"`
	OFPort        *int              `ovsdb:"ofport"`
	Error         *string           `ovsdb:"error"`
	Options       map[string]string `ovsdb:"options"`
	ExternalIDs   map[string]string `ovsdb:"external_ids"`
	BFD           map[string]string `ovsdb:"bfd"`
	BFDStatus     map[string]string `ovsdb:"bfd_status"`
	PolicingRate  int               `ovsdb:"ingress_policing_rate"`
	PolicingBurst int               `ovsdb:"ingress_policing_burst"`
	LinkSpeed     *int              `ovsdb:"link_speed"`
	MTURequest    *int              `ovsdb:"mtu_request"`
}

func models() map[string]model.Model {
	return map[string]model.Model{
		systemTable: &systemRow{}, bridgeTable: &bridgeRow{}, portTable: &portRow{}, interfaceTable: &interfaceRow{},
		qosTable: &qosRow{}, queueTable: &queueRow{}, mirrorTable: &mirrorRow{}, sslTable: &sslRow{},
	}
}

// monitored lists the columns of the models. Left to itself the library would
// follow every column, counters included.
func monitored() (tables []client.TableMonitor) {
	for name, row := range models() {
		table := client.TableMonitor{Table: name}
		for field := range reflect.TypeOf(row).Elem().Fields() {
			if column := field.Tag.Get("ovsdb"); column != "_uuid" {
				table.Fields = append(table.Fields, column)
			}
		}
		tables = append(tables, table)
	}
	return tables
}

// uuidOf returns the UUID of a row of any model.
func uuidOf(row model.Model) string { return reflect.ValueOf(row).Elem().FieldByName("UUID").String() }

func (row *systemRow) reduce(read reader) System {
	return System{row.UUID, list(row.InterfaceTypes), list(row.DatapathTypes), row.CurCfg >= row.NextCfg, row.keys(read)}
}

func (b *bridgeRow) reduce() Bridge {
	return Bridge{
		Name: b.Name, UUID: b.UUID, DatapathType: b.DatapathType,
		Secure:  orZero(b.FailMode) == "secure" && b.OtherConfig["disable-in-band"] == "true",
		Running: b.DatapathID != nil,
	}
}

func (row *interfaceRow) reduce(port *portRow, bridge string) Interface {
	ids, b := row.ExternalIDs, row.BFD
	i := Interface{
		Bridge: bridge, UUID: row.UUID, PortUUID: port.UUID, OFPort: orZero(row.OFPort), Error: orZero(row.Error),
		LogicalPort: ids[keyPort], Version: ids[keyPortVersion], EncapIP: ids[keyEncapIP],
		Marks: Marks{Installed: ids[keyInstalled] == "true", Claimed: ids[keyClaimed]},
		BFD:   BFD{b["enable"] == "true", b["check_tnl_key"] == "true", b["min_rx"], b["decay_min_rx"], b["min_tx"], b["mult"]},
		Patch: row.patch(port), Plug: row.plug(),
		MirrorID: ids[keyMirror], Sink: row.sink(),
		Policing: Policing{row.PolicingRate, row.PolicingBurst}, Policed: ids[keyPoliced] != "",
	}
	if ids[keyEgress] == "true" {
		i.Egress, i.QoS, i.LinkSpeed = true, orZero(port.QoS), orZero(row.LinkSpeed)
	}
	i.BFDUp = i.BFD.Enabled && row.BFDStatus["state"] == "up"
	if id := port.ExternalIDs[keyTunnel]; id != "" {
		i.Tunnel = row.tunnel(id)
	}
	return i
}

func (row *interfaceRow) tunnel(id string) Tunnel {
	// Later releases of the stock controller append %ADDRESS, their own end.
	if at := strings.LastIndexAny(id, "@%"); at > 0 && id[at] == '%' {
		id = id[:at]
	}
	t := Tunnel{ID: id, Type: row.Type}
	for key, field := range t.options() {
		*field = row.Options[key]
	}
	return t
}

func (row *interfaceRow) patch(port *portRow) (p Patch) {
	for _, kind := range [...]string{LocalnetPatch, L2GatewayPatch} {
		if name := port.ExternalIDs[kind]; name != "" {
			p.Kind, p.LogicalPort = kind, name
		}
	}
	if p.Kind != "" && row.Type == "patch" {
		p.Peer = row.Options["peer"]
	}
	return p
}

func list(set []string) string { return strings.Join(slices.Sorted(slices.Values(set)), ",") }

func orZero[T any](p *T) (value T) {
	if p != nil {
		return *p
	}
	return value
}
