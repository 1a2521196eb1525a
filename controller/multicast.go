package controller

import (
	"cmp"
	"slices"

	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// A multicast group is split into slices, each a flow of the local output table,
// so that one more member rewrites one short flow and no flow outgrows a message.
// The upper half of the output port register, which no tunnel key uses, selects
// the slice.
//
//	remote output: group ──▶ patch, localport, foreign and tunnel slices, local output
//	local output:  group ──▶ guest slices
//
// Patch ports and localports are on every chassis, so only the sender's serves them.
var (
	groupMembers = engine.Members(program, sb.MulticastGroupColumns.Ports)
	groupRows    = engine.Rows(program, sb.MulticastGroupTable)
	groupsByName = engine.NewIndex[groupName, uint32](program, "multicast groups by name")

	receivers     = engine.NewIndex[groupSlice, receiver](program, "multicast receivers")
	slicesOfGroup = engine.NewIndex[sb.MulticastGroup, sizedSlice](program, "multicast slices")
	// Guests' slices are kept apart, since they have a flow of their own and can be many.
	guestSlices   = engine.NewIndex[sb.MulticastGroup, sizedSlice](program, "multicast slices of guests")
	roomForGuests = engine.NewMemo(program, measureRoomForGuests)
)

type groupName struct {
	datapath sb.DatapathBinding
	name     string
}

type receiverKind uint32

const (
	patchReceivers receiverKind = iota + 1
	guestReceivers
	localportReceivers
	foreignReceivers // each gets a copy in its own name, since zones do not agree on groups
	tunnelReceivers  // and up: a kind for each of formats
)

func receiversBy(e encapsulation) receiverKind {
	return tunnelReceivers + receiverKind(slices.Index(formats, e))
}

// sliceBits gives a slice 32 consecutive tunnel keys or OpenFlow ports.
const sliceBits = 5

// A receiver is a port's tunnel key or a tunnel's OpenFlow port, with a guest's conntrack zone.
type receiver struct{ number, zone uint32 }

type groupSlice struct {
	group sb.MulticastGroup
	kind  receiverKind
	index uint32 // at most 11 bits
}

// A sizedSlice has a bound on its receivers, which is coarse so that it seldom changes.
type sizedSlice struct {
	groupSlice
	atMost int
}

// selector is the value of the output port register that runs the slice.
func (s groupSlice) selector(groupKey uint32) uint32 {
	return uint32(s.kind)<<28 | s.index<<16 | groupKey
}

func init() {
	groupRows.Each(nameGroup)
	groupMembers.Each(placeMember)
	receivers.Keys().Each(serveSlice)
	slicesOfGroup.Keys().Each(serveGroup)
	guestSlices.Keys().Each(serveGuests)
}

func nameGroup(r *engine.Run, group sb.MulticastGroup) {
	groupsByName.Add(r, groupName{group.Datapath(r), group.Name(r)}, uint32(group.TunnelKey(r)))
}

// placeMember finds who gets a member's copy. All members on one chassis share a receiver.
func placeMember(r *engine.Run, group sb.MulticastGroup, port sb.PortBinding) {
	row := group.Datapath(r)
	if _, ok := activeDatapath(r, row); !ok || port.Datapath(r) != row {
		return
	}
	add := func(kind receiverKind, to receiver) {
		receivers.Add(r, groupSlice{group, kind, to.number >> sliceBits}, to)
	}
	if port.Type(r) == typeRemote {
		if !port.Chassis(r).IsZero() && bridgedBy.Get(r, row).IsZero() {
			add(foreignReceivers, receiver{number: keyOf(r, port)})
		}
		return
	}
	for _, end := range otherLocations(r, port) {
		// On a bridged switch the physical network does the flooding.
		if t := tunnels.Get(r, farEnd{chassis: end.chassis}); t.ofport != 0 && bridgedBy.Get(r, row).IsZero() {
			add(receiversBy(t.encapsulation), receiver{number: uint32(t.ofport)})
		}
	}
	switch {
	case isPatch(r, port) && isTransit(r, row):
		add(guestReceivers, receiver{number: keyOf(r, port)})
	case isPatch(r, port):
		add(patchReceivers, receiver{number: keyOf(r, port)})
	case port.Type(r) == typeLocalport && attachments.Any(r, port):
		add(localportReceivers, receiver{keyOf(r, port), portZone(r, port)})
	case attachments.Any(r, port), isLocalL3Gateway(r, port):
		add(guestReceivers, receiver{keyOf(r, port), portZone(r, port)})
	case port.Type(r) == typeRedirect && isResident(r, port):
		if distributed, ok := distributedPort(r, port); ok {
			add(guestReceivers, receiver{number: keyOf(r, distributed)})
		}
	}
}

func serveSlice(r *engine.Run, s groupSlice) {
	d, ok := activeDatapath(r, s.group.Datapath(r))
	if !ok {
		return
	}
	var copies []openflow.Actions
	all := receivers.Sorted(r, s, func(a, b receiver) int { return cmp.Compare(a.number, b.number) })
	for _, to := range all {
		if s.kind >= tunnelReceivers {
			copies = append(copies, openflow.Output(openflow.Port(to.number)))
			continue
		}
		if s.kind == foreignReceivers {
			copies = append(copies, set(layout.OutPort, to.number), openflow.Resubmit(layout.TableRemoteOutput))
			continue
		}
		if s.kind != patchReceivers {
			copies = append(copies, set(layout.PortZone, to.zone))
		}
		copies = append(copies, set(layout.OutPort, to.number), openflow.Resubmit(layout.TableCheckLoopback))
	}
	sized := sizedSlice{s, 1 << sliceBits}
	if len(all) <= fewReceivers {
		sized.atMost = fewReceivers
	}
	if s.kind == guestReceivers {
		guestSlices.Add(r, s.group, sized)
	} else {
		slicesOfGroup.Add(r, s.group, sized)
	}
	flowsOf(r, s.group).add(layout.TableLocalOutput, 100, d.towards(s.selector(uint32(s.group.TunnelKey(r)))), openflow.Concat(copies...))
}

func serveGroup(r *engine.Run, group sb.MulticastGroup) {
	d, ok := activeDatapath(r, group.Datapath(r))
	if !ok {
		return
	}
	f, key := flowsOf(r, group), uint32(group.TunnelKey(r))
	flood := flood{run: r, key: key, room: receiversPerPass}
	flood.slices = slicesOfGroup.Sorted(r, group, byIndex)
	everywhere := flood.serve(patchReceivers).Then(flood.serve(localportReceivers))
	remote := flood.serve(foreignReceivers)
	for _, e := range formats {
		if outputs := flood.serve(receiversBy(e)); !outputs.IsZero() && fitsTunnel(r, d, key, e) {
			remote = remote.Then(e.wrap(d, key), outputs)
		}
	}
	var onward openflow.Actions
	if guestSlices.Any(r, group) {
		onward = resubmitToLocalOutput
	}
	if !everywhere.IsZero() || !remote.IsZero() {
		f.add(layout.TableRemoteOutput, 100, d.towards(key), everywhere.Then(remote, onward))
	}
}

func byIndex(a, b sizedSlice) int { return cmp.Compare(a.index, b.index) }

// measureRoomForGuests gives what the other receivers leave of the first pass.
func measureRoomForGuests(r *engine.Run, group sb.MulticastGroup) int {
	room := receiversPerPass
	for s := range slicesOfGroup.All(r, group) {
		if s.kind < tunnelReceivers {
			room -= s.atMost
		}
	}
	return max(room, 0)
}

func serveGuests(r *engine.Run, group sb.MulticastGroup) {
	if d, ok := activeDatapath(r, group.Datapath(r)); ok {
		flood := flood{run: r, key: uint32(group.TunnelKey(r)), slices: guestSlices.Sorted(r, group, byIndex), room: roomForGuests.Get(r, group)}
		flowsOf(r, group).add(layout.TableLocalOutput, 100, d.towards(flood.key), datapathZones(r, d).Then(flood.serve(guestReceivers)))
	}
}
