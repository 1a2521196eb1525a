package vswitch

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/ovn-kubernetes/libovsdb/cache"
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
	NextCfg        int               `ovsdb:"next_cfg"`
	CurCfg         int               `ovsdb:"cur_cfg"`
}

type bridgeRow struct {
	UUID         string            `ovsdb:"_uuid"`
	Name         string            `ovsdb:"name"`
	Ports        []string          `ovsdb:"ports"`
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
	return &c
}

func (b *bridgeRow) CloneModelInto(into model.Model) {
	*into.(*bridgeRow) = *b.CloneModel().(*bridgeRow)
}

type portRow struct {
	UUID        string            `ovsdb:"_uuid"`
	Name        string            `ovsdb:"name"` // the library needs the columns of indexes
	Interfaces  []string          `ovsdb:"interfaces"`
	ExternalIDs map[string]string `ovsdb:"external_ids"`
}

type interfaceRow struct {
	UUID        string            `ovsdb:"_uuid"`
	Name        string            `ovsdb:"name"`
	Type        string            `ovsdb:"type"`
	OFPort      *int              `ovsdb:"ofport"`
	Error       *string           `ovsdb:"error"`
	Options     map[string]string `ovsdb:"options"`
	ExternalIDs map[string]string `ovsdb:"external_ids"`
}

func models() map[string]model.Model {
	return map[string]model.Model{
		systemTable: &systemRow{}, bridgeTable: &bridgeRow{}, portTable: &portRow{}, interfaceTable: &interfaceRow{},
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

// rows is the content of the cache. The library replaces a row when it changes,
// so rows can be shared and compared by address.
type rows struct{ systems, bridges, ports, interfaces map[string]model.Model }

// readRows returns the cache as it is between two commits. The library locks
// it only table by table, so this reads until two passes agree.
func readRows(c *cache.TableCache) rows {
	read := func() rows {
		table := func(name string) map[string]model.Model { return c.Table(name).RowsShallow() }
		return rows{table(systemTable), table(bridgeTable), table(portTable), table(interfaceTable)}
	}
	for last := read(); ; {
		next := read()
		if maps.Equal(last.systems, next.systems) && maps.Equal(last.bridges, next.bridges) &&
			maps.Equal(last.ports, next.ports) && maps.Equal(last.interfaces, next.interfaces) {
			return next
		}
		last = next
	}
}

// state reduces the rows. It reports false for a database that nobody has initialised.
func (all rows) state(overrides map[string]string) (state, bool) {
	s := state{settings: map[string]string{}, interfaces: map[string]Interface{}}
	for _, m := range all.systems {
		row := m.(*systemRow)
		s.system = System{row.UUID, list(row.InterfaceTypes), list(row.DatapathTypes), row.CurCfg >= row.NextCfg}
		maps.Copy(s.settings, row.ExternalIDs)
	}
	maps.Copy(s.settings, overrides)
	s.bridge.Name = cmp.Or(s.settings[keyBridge], DefaultBridge)
	for _, m := range all.bridges {
		if row := m.(*bridgeRow); row.Name == s.bridge.Name {
			all.readBridge(&s, row)
		}
	}
	return s, s.system.UUID != ""
}

func (all rows) readBridge(s *state, row *bridgeRow) {
	s.bridge = Bridge{
		Name: row.Name, UUID: row.UUID, DatapathType: row.DatapathType,
		Secure:  orZero(row.FailMode) == "secure" && row.OtherConfig["disable-in-band"] == "true",
		Running: row.DatapathID != nil,
	}
	s.bridgeIDs = row.ExternalIDs
	for _, id := range row.Ports {
		port, ok := all.ports[id].(*portRow)
		if !ok {
			continue
		}
		for _, id := range port.Interfaces {
			if i, ok := all.interfaces[id].(*interfaceRow); ok {
				s.interfaces[i.Name] = i.reduce(port)
			}
		}
	}
}

func (row *interfaceRow) reduce(port *portRow) Interface {
	ids := row.ExternalIDs
	i := Interface{
		UUID: row.UUID, PortUUID: port.UUID, OFPort: orZero(row.OFPort), Error: orZero(row.Error),
		LogicalPort: ids[keyPort], Version: ids[keyPortVersion],
		Marks: Marks{Installed: ids[keyInstalled] == "true", Claimed: ids[keyClaimed]},
	}
	if id, o := port.ExternalIDs[keyTunnel], row.Options; id != "" {
		i.Tunnel = Tunnel{ID: id, Type: row.Type, RemoteIP: o["remote_ip"], Key: o["key"], Checksum: o["csum"], DstPort: o["dst_port"]}
	}
	return i
}

func list(set []string) string { return strings.Join(slices.Sorted(slices.Values(set)), ",") }

func orZero[T any](p *T) (value T) {
	if p != nil {
		return *p
	}
	return value
}
