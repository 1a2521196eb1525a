package controller

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"ovngo/controller/internal/vswitch"
	"ovngo/openflow"
	"ovngo/ovsdb"
)

var testHost = host{name: "host1", address: netip.MustParseAddr("192.0.2.1"), hasSouthbound: true}

// fakeSwitch is a bridge's flow tables.
type fakeSwitch struct {
	staged    []stagedFlow
	flows     map[openflow.FlowKey]openflow.Flow
	groups    map[uint32]openflow.Group
	meters    map[uint32]openflow.Meter
	flushed   []uint16
	retired   []openflow.Translation
	committed uint64
}

type stagedFlow struct {
	openflow.Flow
	removed bool
}

func (s *fakeSwitch) SetFlow(f openflow.Flow)   { s.staged = append(s.staged, stagedFlow{Flow: f}) }
func (s *fakeSwitch) SetGroup(g openflow.Group) { put(&s.groups, g.ID, g) }
func (s *fakeSwitch) RemoveGroup(id uint32)     { drop(&s.groups, id) }
func (s *fakeSwitch) SetMeter(m openflow.Meter) { put(&s.meters, m.ID, m) }
func (s *fakeSwitch) RemoveMeter(id uint32)     { drop(&s.meters, id) }
func (s *fakeSwitch) SetTLV(openflow.TLV)       {}
func (s *fakeSwitch) FlushZone(zone uint16)     { s.flushed = append(s.flushed, zone) }
func (s *fakeSwitch) Commit(generation uint64)  { s.committed = generation }

func (s *fakeSwitch) RemoveFlow(k openflow.FlowKey) {
	s.staged = append(s.staged, stagedFlow{openflow.Flow{Table: k.Table, Priority: k.Priority, Match: k.Match}, true})
}

// install is apart from Commit, so that the tables' growth is not counted as the controller's.
func (s *fakeSwitch) install() {
	for _, f := range s.staged {
		if f.removed {
			drop(&s.flows, f.Key())
		} else {
			put(&s.flows, f.Key(), f.Flow)
		}
	}
	s.staged = s.staged[:0]
}

// dump lists the flows that pass a test, in order.
func (s *fakeSwitch) dump(keep func(openflow.Flow) bool) (lines []string) {
	for _, f := range s.flows {
		if keep(f) {
			lines = append(lines, f.String())
		}
	}
	slices.Sort(lines)
	return lines
}

// fakeLocal is an Open vSwitch database, and an ovs-vswitchd that numbers new tunnels.
type fakeLocal struct {
	bridge     vswitch.Bridge
	settings   map[string]string
	bridgeIDs  map[string]string
	interfaces map[string]vswitch.Interface
	bridges    map[string]vswitch.Bridge    // the other ones
	outer      map[string]vswitch.Interface // their interfaces
	names      map[string]string            // of interfaces, by UUID
	lastPort   int
	slow       bool // new tunnels get no OpenFlow port

	fakeTraffic
	changes vswitch.Update
	changed bool
}

func newFakeLocal() *fakeLocal {
	l := &fakeLocal{bridge: vswitch.Bridge{Name: vswitch.DefaultBridge}}
	l.set(keySystemID, "hv1")
	return l
}

// change sets a key of a map, or removes it for a zero value, and notes that in changes.
func change[K, V comparable](l *fakeLocal, state *map[K]V, changes *map[K]*V, key K, value V) {
	var zero V
	if l.changed = true; value == zero {
		drop(state, key)
		put(changes, key, nil)
		return
	}
	put(state, key, value)
	put(changes, key, &value)
}

func (l *fakeLocal) set(key, value string) { change(l, &l.settings, &l.changes.Settings, key, value) }

func (l *fakeLocal) setBridgeID(key, value string) {
	change(l, &l.bridgeIDs, &l.changes.BridgeIDs, key, value)
}

// setInterface puts an interface on the bridge that it names, or else on the integration bridge.
func (l *fakeLocal) setInterface(name string, i vswitch.Interface) {
	var inner, outer vswitch.Interface
	if i.Bridge == "" || i.Bridge == l.bridge.Name {
		inner = i
	} else {
		outer = i
	}
	change(l, &l.interfaces, &l.changes.Interfaces, name, inner)
	change(l, &l.outer, &l.changes.OtherInterfaces, name, outer)
}

func (l *fakeLocal) addBridge(name string) {
	change(l, &l.bridges, &l.changes.OtherBridges, name, vswitch.Bridge{Name: name, UUID: name, DatapathType: "netdev"})
}

func (l *fakeLocal) removeBridge(name string) {
	change(l, &l.bridges, &l.changes.OtherBridges, name, vswitch.Bridge{})
	for port, i := range l.outer {
		if i.Bridge == name {
			l.unplug(port)
		}
	}
}

func (l *fakeLocal) add(name string, i vswitch.Interface) {
	l.lastPort++
	i.UUID = ovsdb.UUID{14: byte(l.lastPort >> 8), 15: byte(l.lastPort)}.String()
	if i.PortUUID = i.UUID; !l.slow {
		i.OFPort = l.lastPort
	}
	put(&l.names, i.UUID, name)
	l.setInterface(name, i)
}

func (l *fakeLocal) plug(name, port string) { l.add(name, vswitch.Interface{LogicalPort: port}) }
func (l *fakeLocal) unplug(name string)     { l.setInterface(name, vswitch.Interface{}) }

func (l *fakeLocal) amend(name string, edit func(*vswitch.Interface)) {
	if i := cmp.Or(l.interfaces[name], l.outer[name]); i != (vswitch.Interface{}) {
		edit(&i)
		l.setInterface(name, i)
	}
}

func (l *fakeLocal) apply(edit vswitch.Edit) {
	l.changed = true
	switch e := edit.(type) {
	case vswitch.CreateBridge:
		l.bridge = vswitch.Bridge{Name: e.Name, UUID: ovsdb.UUID{1}.String(), DatapathType: e.DatapathType, Secure: true}
	case vswitch.ConfigureBridge:
		l.bridge.Secure, l.bridge.DatapathType = true, e.DatapathType
	case vswitch.NameSystem:
		l.set(keySystemID, e.Name)
	case vswitch.SetBridgeID:
		l.setBridgeID(e.Key, e.Value)
	case vswitch.SetInstalled:
		l.amend(l.names[e.Interface], func(i *vswitch.Interface) { i.Marks.Installed = e.Installed })
	case vswitch.SetClaimed:
		l.amend(l.names[e.Interface], func(i *vswitch.Interface) { i.Marks.Claimed = e.Claimed })
	case vswitch.AddTunnel:
		l.add(fmt.Sprint("ovn-", e.Chassis, "-", l.lastPort), vswitch.Interface{Tunnel: e.Tunnel})
	case vswitch.ConfigureTunnel:
		l.amend(l.names[e.Interface], func(i *vswitch.Interface) { i.Tunnel = e.Tunnel })
	case vswitch.SetBFD:
		l.amend(l.names[e.Interface], func(i *vswitch.Interface) { i.BFD, i.BFDUp = e.BFD, i.BFDUp && e.BFD.Enabled })
	case vswitch.AddPatch:
		l.add(e.Name, vswitch.Interface{Bridge: cmp.Or(l.bridges[e.Bridge].Name, l.bridge.Name), Patch: e.Patch})
	case vswitch.SetPlug:
		l.setPlug(e)
	case vswitch.RemovePort:
		l.unplug(l.names[e.UUID])
	default:
		l.applyToTraffic(edit)
	}
}

func (l *fakeLocal) take() vswitch.Update {
	u := l.changes
	u.System, u.Bridge = vswitch.System{UUID: ovsdb.UUID{2}.String(), Applied: true}, l.bridge
	l.changes, l.changed = vswitch.Update{}, false
	return u
}

// clone returns a copy whose first update is the whole state.
func (l *fakeLocal) clone() *fakeLocal {
	c := &fakeLocal{bridge: l.bridge, names: maps.Clone(l.names), lastPort: l.lastPort, changed: true}
	for key, value := range l.settings {
		c.set(key, value)
	}
	for key, value := range l.bridgeIDs {
		c.setBridgeID(key, value)
	}
	for name, i := range l.interfaces {
		c.setInterface(name, i)
	}
	for name := range l.bridges {
		c.addBridge(name)
	}
	for name, i := range l.outer {
		c.setInterface(name, i)
	}
	l.copyTraffic(c)
	return c
}
