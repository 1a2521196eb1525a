package controller

import (
	"fmt"
	"hash/crc32"
	"net/netip"
	"strconv"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// A chassis has the mirrors of its own guests. Each is built in steps, as the
// one before comes back from the database: its sink, its row, and then its taps.
var (
	mirrorsOfPorts = engine.Members(program, sb.PortBindingColumns.MirrorRules)
	mirroredGuests = engine.NewIndex[sb.Mirror, guest](program, "mirrored guests")
	wantedMirrors  = engine.NewIndex[only, sb.Mirror](program, "wanted mirrors")
	mirrorsByName  = engine.NewIndex[string, string](program, "local mirrors by name")
	sinksByID      = engine.NewIndex[string, string](program, "interfaces by mirror-id")

	firstExcessMirror = engine.NewMemo(program, findExcessMirror)

	// What is in use: the UUID of each mirror's local row, those UUIDs, the names of tunnels, and taps.
	localMirrors = engine.NewIndex[sb.Mirror, string](program, "local rows of mirrors")
	keptMirrors  = engine.NewSet[string](program, "mirrors in use")
	keptSinks    = engine.NewSet[string](program, "sinks in use")
	keptTaps     = engine.NewSet[vswitch.Tap](program, "taps in use")
)

// maxMirrors is how many Open vSwitch runs on one bridge.
const maxMirrors = 32

func init() {
	program.Follow(sb.MirrorTable.Table)
	engine.Join(guests, mirrorsOfPorts, wantMirror)
	mirrorRows.Each(noteMirror)
	interfaces.Each(noteSink)
	wantedMirrors.Each(keepMirror)
	engine.Join(localMirrors, mirroredGuests, keepTaps)
	mirrorRows.Each(pruneMirror)
	interfaces.Each(pruneSink)
	taps.Each(pruneTap)
	taps.Each(markTap)
	system.each(markUnapplied)
}

func wantMirror(r *engine.Run, _ sb.PortBinding, g guest, m sb.Mirror) {
	mirroredGuests.Add(r, m, g)
	wantedMirrors.Add(r, only{}, m)
}

func noteMirror(r *engine.Run, uuid string) {
	m, _ := mirrorRows.Get(r, uuid)
	mirrorsByName.Add(r, m.Name, uuid)
}

func noteSink(r *engine.Run, name string) {
	if i, _ := interfaces.Get(r, name); i.MirrorID != "" {
		sinksByID.Add(r, i.MirrorID, name)
	}
}

// findExcessMirror names the first mirror, in order of name, for which there is no room.
func findExcessMirror(r *engine.Run, _ only) string {
	all := wantedMirrors.Sorted(r, only{}, func(a, b sb.Mirror) int { return strings.Compare(a.Name(r), b.Name(r)) })
	if len(all) <= maxMirrors {
		return ""
	}
	return all[maxMirrors].Name(r)
}

func keepMirror(r *engine.Run, _ only, m sb.Mirror) {
	name := m.Name(r)
	if first := firstExcessMirror.Get(r, only{}); first != "" && name >= first {
		problems.Report(r, sb.MirrorColumns.Name.Column, m.UUID(), "mirror %q is left out: a chassis can run only %d", name, maxMirrors)
		return
	}
	uuid, _ := mirrorsByName.Least(r, name, strings.Compare)
	present, _ := mirrorRows.Get(r, uuid)
	output, ok := mirrorOutput(r, m, present)
	if !ok {
		return
	}
	if output != "" && output != present.Output {
		localEdits.Add(r, vswitch.SetMirror{UUID: uuid, Mirror: vswitch.Mirror{Name: name, Output: output}})
	}
	if uuid != "" {
		localMirrors.Add(r, m, uuid)
		keptMirrors.Add(r, uuid)
	}
}

// mirrorOutput returns the UUID of a mirror's port, which is empty while that is being made.
func mirrorOutput(r *engine.Run, m sb.Mirror, present vswitch.Mirror) (port string, ok bool) {
	report := func(format string, args ...any) {
		problems.Report(r, sb.MirrorColumns.Sink.Column, m.UUID(), "mirror %q does not work: "+format, append([]any{m.Name(r)}, args...)...)
	}
	if m.Type(r) == "local" {
		name, count := sinksByID.Least(r, m.Sink(r), strings.Compare)
		i, _ := interfaces.Get(r, name)
		if count == 0 {
			report("no interface of the integration bridge has external_ids:mirror-id=%q", m.Sink(r))
		}
		return i.PortUUID, count > 0
	}
	name := "ovn-" + m.Name(r)
	sink, valid := sinkOf(r, m)
	i, exists := interfaces.Get(r, name)
	switch {
	case !valid:
		report("type %q with the sink %q is not a tunnel to an IP address", m.Type(r), m.Sink(r))
		return "", false
	// A stock controller's tunnel has no mark, and is known as its mirror's output.
	case otherInterfaces.Has(r, name) || exists && i.Sink.Mirror == "" && i.PortUUID != present.Output:
		report("another interface is called %q", name)
		return "", false
	case i.Sink != sink:
		localEdits.Add(r, vswitch.SetSink{Interface: i.UUID, Name: name, Sink: sink})
	case i.OFPort < 0:
		report("%s", failure(i))
	}
	keptSinks.Add(r, name)
	return i.PortUUID, true
}

func sinkOf(r *engine.Run, m sb.Mirror) (vswitch.Sink, bool) {
	const erspanSessions = 1 << 10
	address, err := netip.ParseAddr(m.Sink(r))
	index := m.Index(r)
	sink := vswitch.Sink{Mirror: m.Name(r), Type: m.Type(r), RemoteIP: m.Sink(r), Key: strconv.FormatInt(index, 10)}
	if sink.Type == "erspan" {
		// The key is the session, and Open vSwitch reads the index in hexadecimal.
		sink.Key, sink.ERSPAN, sink.ERSPANIndex = strconv.FormatInt(index%erspanSessions, 10), "1", strconv.FormatInt(index, 16)
	}
	if address.Is6() {
		sink.Type = "ip6" + sink.Type
	}
	return sink, err == nil && (m.Type(r) == "gre" || m.Type(r) == "erspan")
}

func keepTaps(r *engine.Run, m sb.Mirror, uuid string, g guest) {
	i, _ := interfaces.Get(r, g.iface)
	for fromPort, opposite := range map[bool]string{true: "to-lport", false: "from-lport"} {
		if tap := (vswitch.Tap{Mirror: uuid, Port: i.PortUUID, FromPort: fromPort}); m.Filter(r) != opposite {
			if keptTaps.Add(r, tap); !taps.Has(r, tap) {
				localEdits.Add(r, vswitch.SetTap{Tap: tap, On: true})
			}
		}
	}
}

func pruneMirror(r *engine.Run, uuid string) {
	if started.get(r) && !keptMirrors.Has(r, uuid) {
		localEdits.Add(r, vswitch.RemoveMirror{UUID: uuid})
	}
}

func pruneSink(r *engine.Run, name string) {
	if i, _ := interfaces.Get(r, name); i.Sink.Mirror != "" && started.get(r) && !keptSinks.Has(r, name) {
		localEdits.Add(r, vswitch.RemovePort{UUID: i.PortUUID})
	}
}

func pruneTap(r *engine.Run, tap vswitch.Tap) {
	if started.get(r) && !keptTaps.Has(r, tap) {
		localEdits.Add(r, vswitch.SetTap{Tap: tap})
	}
}

// markTap changes a flow whenever a tap changes. Open vSwitch 3.1 does not
// otherwise review its cache, so traffic that never pauses would keep its old mirrors.
func markTap(r *engine.Run, tap vswitch.Tap) {
	m, _ := mirrorRows.Get(r, tap.Mirror)
	mark := crc32.ChecksumIEEE(fmt.Append(nil, tap, m.Output))
	flows{run: r}.add(layout.TableMirrorMarks, 0, openflow.Match{}.WithUint(layout.Datapath, uint64(mark)), openflow.Actions{})
}

// markUnapplied changes a flow once more, in case ovs-vswitchd met the mark before the change.
func markUnapplied(r *engine.Run, _ only) {
	if s := system.get(r); s.UUID != "" && !s.Applied {
		flows{run: r}.add(layout.TableMirrorMarks, 1, openflow.Match{}, openflow.Actions{})
	}
}
