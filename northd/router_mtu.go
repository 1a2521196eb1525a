package northd

import (
	"math"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

// ethernetHeader is all that a frame has besides its IP packet, since routers take no VLAN tags.
const ethernetHeader = 14

var (
	routersWithMTU = engine.NewSet[router](program, "routers with gateway_mtu")

	tooLarge = register.TooLarge.On.And(register.LoopedBack.Off)
	// tooLargeError is the error about such a packet, on its way to be routed.
	tooLargeError = register.TooLarge.On.And(register.LoopedBack.On)
)

func init() {
	routerPorts.Each(limitPacketSize)
	routerPorts.Each(signTooLargeError)
}

// limitPacketSize answers the packets that are too large for a port, both ways.
// One that comes in is checked before NAT can change what the error quotes.
func limitPacketSize(r *engine.Run, p routerPort) {
	mtu := numberOption(r, routerPortColumns.Options, p.row, "gateway_mtu", 68, math.MaxUint16, 0)
	bypass, bypassed := p.mtuBypass(r, mtu)
	if mtu == 0 {
		return
	}
	routersWithMTU.Add(r, p.on)
	flows, in, out := p.flows(r), field.InPort.Is(p.name), field.OutPort.Is(p.name)
	check := func(s *stage.Stage, passing match.Match) {
		flows.add(s, 50, match.And(passing, match.IP, register.LoopedBack.Off),
			action.CheckLength(register.TooLarge, min(ethernetHeader+mtu, math.MaxUint16)), action.Next)
		if bypassed {
			flows.add(s, 55, passing.And(bypass), action.Next)
		}
	}
	check(stage.NeighbourLearn, in)
	check(stage.MTUCheck, out)
	flows.add(stage.Input, 150, in.And(tooLarge), action.Drop) // for want of an IPv4 address to answer from
	for _, f := range families {
		report := action.Join(f.setICMP(f.tooBig), f.mtu.Set(mtu))
		for _, s := range p.errorSources(r, f, f.src) {
			flows.punt(f.errorMeter, stage.Input, 152+s.rank, match.And(in, tooLarge, s.when), f.icmpWithMTU(f.backFrom(s.ip), report, sendBack))
		}
		flows.punt(f.errorMeter, stage.MTUExceeded, 150, match.And(out, tooLarge, f.packets),
			f.icmpWithMTU(f.dst.Swap(f.src), field.TTL.Set(maxTTL), report, routeAfresh))
	}
}

// routeAfresh forgets the choices that were made for the packet which the error is about.
var routeAfresh = action.Join(register.LoopedBack.Set, register.SymmetricReply.Clear, register.ViaIPv6.Clear,
	register.InChain.Clear, register.ECMPMember.Set(0), goTo(stage.Classify))

func (p routerPort) mtuBypass(r *engine.Run, mtu int) (match.Match, bool) {
	text, column := p.row.Options(r).Get("gateway_mtu_bypass"), routerPortColumns.Options.Column
	switch {
	case text == "":
	case mtu == 0:
		problems.Report(r, column, p.row.UUID(), "gateway_mtu_bypass of port %q has no effect without gateway_mtu", p.name)
	default:
		return userMatchText(r, p.on.row, column, p.row.UUID(), text, "gateway_mtu_bypass is ignored")
	}
	return match.All, false
}

// signTooLargeError gives an error the address of the port on which the packet
// came. As a step of its own, it spares a flow for every two ports.
func signTooLargeError(r *engine.Run, p routerPort) {
	if !routersWithMTU.Has(r, p.on) {
		return
	}
	for _, f := range families {
		for _, s := range p.errorSources(r, f, f.dst) {
			p.flows(r).onlyAt(p.name).add(stage.Input, 40+s.rank, match.And(field.InPort.Is(p.name), tooLargeError, s.when),
				f.src.Set(s.ip), action.Next)
		}
	}
}
