package vswitch

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// A replica is the database as it was last published. A refresh follows changes
// downwards, so that a bridge's new port comes whole, with its interface:
//
//	Open_vSwitch ──▶ Bridge ──▶ Port ──▶ Interface
type replica struct {
	overrides map[string]string

	system       System
	settings     map[string]string
	bridge       Bridge
	bridgeIDs    map[string]string
	otherBridges map[string]Bridge
	qos          map[string]QoS
	queues       map[QueueKey]Queue
	mirrors      map[string]Mirror
	taps         map[Tap]struct{}

	// The rows by UUID, and the rows that hold them.
	bridges  map[string]*bridgeRow
	ports    map[string]*portRow
	bridgeOf map[string]string
	portOf   map[string]string

	shown map[string]shownInterface // by name
	names map[string]string         // of those, by UUID
}

type shownInterface struct {
	Interface
	inner bool // it is on the integration bridge
}

func newReplica(overrides map[string]string) *replica {
	return &replica{
		overrides: overrides,
		bridges:   map[string]*bridgeRow{}, ports: map[string]*portRow{}, bridgeOf: map[string]string{}, portOf: map[string]string{},
		shown: map[string]shownInterface{}, names: map[string]string{},
	}
}

// list adds every row that the replica has.
func (p *replica) list(rows rowSet) {
	for uuid := range p.bridges {
		rows.add(bridgeTable, uuid)
	}
	for uuid := range p.ports {
		rows.add(portTable, uuid)
	}
	for uuid := range p.qos {
		rows.add(qosTable, uuid)
	}
}

// refresh reads the given rows, and returns what has changed and whether
// anything has. Nothing changes while nobody has initialised the database.
func (p *replica) refresh(rows rowSet, read reader) (u Update, changed bool) {
	system, bridge := p.system, p.bridge
	if p.readSystem(&u, rows, read); p.system.UUID == "" {
		return u, false
	}
	p.blameBridges(rows, read)
	p.readBridges(rows, read)
	if len(rows[bridgeTable])+len(u.Settings) > 0 || p.bridge.Name == "" {
		p.sortBridges(&u)
	}
	if p.bridge.Name != bridge.Name {
		p.list(rows)
	}
	p.readPorts(rows, read)
	p.readInterfaces(&u, rows, read)
	p.readQueues(&u, rows, read)
	p.readMirrors(&u, rows, read)
	u.System, u.Bridge = p.system, p.bridge
	return u, p.system != system || p.bridge != bridge || u.changes() > 0
}

// readSystem always reads the row, since edits write to it without naming it.
func (p *replica) readSystem(u *Update, rows rowSet, read reader) {
	rows.add(systemTable, p.system.UUID)
	for uuid := range rows[systemTable] {
		if row, ok := read(systemTable, uuid).(*systemRow); ok {
			settings := p.settingsOf(row)
			u.Settings = difference(p.settings, settings)
			p.system, p.settings = row.reduce(read), settings
			return
		}
	}
}

// settingsOf prefers an override to KEY-CHASSIS, and that to KEY.
func (p *replica) settingsOf(row *systemRow) map[string]string {
	settings := map[string]string{}
	maps.Copy(settings, row.ExternalIDs)
	if name := cmp.Or(p.overrides[keySystemID], settings[keySystemID]); name != "" {
		for key, value := range row.ExternalIDs {
			if general, ok := strings.CutSuffix(key, "-"+name); ok && (strings.HasPrefix(general, "ovn-") || general == keyHostname) {
				settings[general] = value
			}
		}
	}
	maps.Copy(settings, p.overrides)
	return settings
}

// blameBridges looks above each row that has gone, so that a port that one
// commit replaces is never seen to be missing.
func (p *replica) blameBridges(rows rowSet, read reader) {
	for uuid := range rows[interfaceTable] {
		if port, ok := p.portOf[uuid]; ok && read(interfaceTable, uuid) == nil {
			rows.add(portTable, port)
		}
	}
	for uuid := range rows[portTable] {
		if bridge, ok := p.bridgeOf[uuid]; ok && read(portTable, uuid) == nil {
			rows.add(bridgeTable, bridge)
		}
	}
}

func (p *replica) readBridges(rows rowSet, read reader) {
	for uuid := range rows[bridgeTable] {
		var before, after []string
		if old := p.bridges[uuid]; old != nil {
			before = old.Ports
		}
		delete(p.bridges, uuid)
		if row, ok := read(bridgeTable, uuid).(*bridgeRow); ok {
			p.bridges[uuid], after = row, row.Ports
		}
		rehome(p.bridgeOf, uuid, before, after, func(port string) { rows.add(portTable, port) })
	}
}

// rehome records a row's new members, and calls moved for each that has come or gone.
func rehome(holders map[string]string, holder string, before, after []string, moved func(string)) {
	if slices.Equal(before, after) {
		return
	}
	stayed := 0
	for _, member := range after {
		if holders[member] == holder {
			stayed++
			continue
		}
		holders[member] = holder
		moved(member)
	}
	if stayed == len(before) {
		return
	}
	kept := make(map[string]bool, len(after))
	for _, member := range after {
		kept[member] = true
	}
	for _, member := range before {
		if !kept[member] && holders[member] == holder {
			delete(holders, member)
			moved(member)
		}
	}
}

// sortBridges tells the integration bridge from the others.
func (p *replica) sortBridges(u *Update) {
	var ids map[string]string
	others := map[string]Bridge{}
	p.bridge = Bridge{Name: cmp.Or(p.settings[keyBridge], DefaultBridge)}
	for _, row := range p.bridges {
		if row.Name == p.bridge.Name {
			p.bridge, ids = row.reduce(), row.ExternalIDs
		} else {
			others[row.Name] = row.reduce()
		}
	}
	u.BridgeIDs, u.OtherBridges = difference(p.bridgeIDs, ids), difference(p.otherBridges, others)
	p.bridgeIDs, p.otherBridges = ids, others
}

func (p *replica) readPorts(rows rowSet, read reader) {
	stale := func(uuid string) { rows.add(interfaceTable, uuid) }
	for uuid := range rows[portTable] {
		var before, after []string
		if old := p.ports[uuid]; old != nil {
			before = old.Interfaces
		}
		delete(p.ports, uuid)
		if row, ok := read(portTable, uuid).(*portRow); ok {
			p.ports[uuid], after = row, row.Interfaces
		}
		rehome(p.portOf, uuid, before, after, stale)
		for _, member := range after {
			stale(member)
		}
	}
}

func (p *replica) readInterfaces(u *Update, rows rowSet, read reader) {
	u.Interfaces, u.OtherInterfaces = map[string]*Interface{}, map[string]*Interface{}
	for uuid := range rows[interfaceTable] {
		row, _ := read(interfaceTable, uuid).(*interfaceRow)
		port, bridge := p.ports[p.portOf[uuid]], p.bridges[p.bridgeOf[p.portOf[uuid]]]
		if row != nil && port != nil && bridge != nil {
			p.names[uuid] = row.Name
			p.show(u, row.Name, shownInterface{row.reduce(port, bridge.Name), bridge.Name == p.bridge.Name})
			continue
		}
		if name, ok := p.names[uuid]; ok && p.shown[name].UUID == uuid { // or another has taken its name
			u.interfaces(p.shown[name].inner)[name] = nil
			delete(p.shown, name)
		}
		delete(p.names, uuid)
	}
}

func (p *replica) show(u *Update, name string, now shownInterface) {
	old, had := p.shown[name]
	if old == now {
		return
	}
	if had {
		u.interfaces(old.inner)[name] = nil
	}
	p.shown[name], u.interfaces(now.inner)[name] = now, &now.Interface
}

func (u Update) interfaces(inner bool) map[string]*Interface {
	if inner {
		return u.Interfaces
	}
	return u.OtherInterfaces
}
