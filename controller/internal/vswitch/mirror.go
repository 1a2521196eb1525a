package vswitch

import (
	"github.com/ovn-kubernetes/libovsdb/ovsdb"
)

const (
	mirrorTable = "Mirror"

	keyOwned = "ovn-owned" // on a Mirror row
	keySink  = "ovngo-mirror"
)

// Mirror is one of a controller's mirrors on the integration bridge.
type Mirror struct {
	Name   string
	Output string // the UUID of a port, or empty
}

// A Tap is one direction of one port in a mirror.
type Tap struct {
	Mirror, Port string // their UUIDs
	FromPort     bool
}

// Sink is the configuration of the tunnel by which a mirror sends.
type Sink struct {
	Mirror                                   string // its name
	Type, RemoteIP, Key, ERSPAN, ERSPANIndex string
}

type mirrorRow struct {
	UUID        string            `ovsdb:"_uuid"`
	Name        string            `ovsdb:"name"`
	From        []string          `ovsdb:"select_src_port"`
	To          []string          `ovsdb:"select_dst_port"`
	Output      *string           `ovsdb:"output_port"`
	ExternalIDs map[string]string `ovsdb:"external_ids"`
}

func (row *interfaceRow) sink() Sink {
	if name, o := row.ExternalIDs[keySink], row.Options; name != "" {
		return Sink{name, row.Type, o["remote_ip"], o["key"], o["erspan_ver"], o["erspan_idx"]}
	}
	return Sink{}
}

// readMirrors reads them all, since a bridge runs only a few.
func (p *replica) readMirrors(u *Update, rows rowSet, read reader) {
	if len(rows[mirrorTable])+len(rows[bridgeTable])+len(u.Settings) == 0 {
		return
	}
	mirrors, taps := map[string]Mirror{}, map[Tap]struct{}{}
	var listed []string
	if bridge := p.bridges[p.bridge.UUID]; bridge != nil {
		listed = bridge.Mirrors
	}
	for _, uuid := range listed {
		row, ok := read(mirrorTable, uuid).(*mirrorRow)
		if !ok || row.ExternalIDs[keyOwned] == "" {
			continue
		}
		mirrors[uuid] = Mirror{row.Name, orZero(row.Output)}
		for fromPort, ports := range map[bool][]string{true: row.From, false: row.To} {
			for _, port := range ports {
				taps[Tap{uuid, port, fromPort}] = struct{}{}
			}
		}
	}
	u.Mirrors, u.Taps = difference(p.mirrors, mirrors), difference(p.taps, taps)
	p.mirrors, p.taps = mirrors, taps
}

// SetMirror gives a mirror its output, making it if UUID is empty.
type SetMirror struct {
	UUID   string
	Mirror Mirror
}

func (e SetMirror) addTo(t *transaction) {
	t.askWhenApplied()
	columns := ovsdb.Row{
		"name": e.Mirror.Name, "output_port": ovsdb.UUID{GoUUID: e.Mirror.Output},
		"external_ids": pairs(map[string]string{keyOwned: "true"}),
	}
	if e.UUID != "" {
		t.update(mirrorTable, row(e.UUID), columns)
		return
	}
	t.mutate(bridgeTable, row(t.bridge.UUID), insert("mirrors", t.insert(mirrorTable, columns)))
}

// RemoveMirror takes a mirror off the integration bridge.
type RemoveMirror struct{ UUID string }

func (e RemoveMirror) addTo(t *transaction) {
	t.askWhenApplied()
	t.mutate(bridgeTable, row(t.bridge.UUID), remove("mirrors", ovsdb.UUID{GoUUID: e.UUID}))
}

// SetTap adds a tap to its mirror, or removes it.
type SetTap struct {
	Tap Tap
	On  bool
}

func (e SetTap) addTo(t *transaction) {
	t.askWhenApplied()
	column, change := "select_dst_port", remove[ovsdb.UUID]
	if e.Tap.FromPort {
		column = "select_src_port"
	}
	if e.On {
		change = insert
	}
	t.mutate(mirrorTable, row(e.Tap.Mirror), change(column, ovsdb.UUID{GoUUID: e.Tap.Port}))
}

// SetSink configures a mirror's tunnel, adding it to the integration bridge if Interface is empty.
type SetSink struct {
	Interface string // its UUID
	Name      string
	Sink      Sink
}

func (e SetSink) addTo(t *transaction) {
	s := e.Sink
	options := map[string]string{"remote_ip": s.RemoteIP, "key": s.Key, "erspan_ver": s.ERSPAN, "erspan_idx": s.ERSPANIndex}
	columns := ovsdb.Row{"type": s.Type, "options": pairs(withoutEmpty(options)), "external_ids": pairs(map[string]string{keySink: s.Mirror})}
	if e.Interface != "" {
		t.update(interfaceTable, row(e.Interface), columns)
		return
	}
	t.mutate(bridgeTable, row(t.bridge.UUID), insert("ports", t.insertPort(e.Name, nil, columns)))
}
