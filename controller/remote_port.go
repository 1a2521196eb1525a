package controller

import (
	"slices"

	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

func init() { portRows.Each(reachRemotePort) }

// reachRemotePort sends on the packets for a port that this chassis cannot deliver to.
func reachRemotePort(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	if isShared(r, port) {
		reachEveryLocation(r, d, port)
		return
	}
	if !isElsewhere(r, port) {
		return
	}
	switch localnet := bridgedBy.Get(r, d.row); {
	case !localnet.IsZero():
		flowsOf(r, port).add(layout.TableLocalOutput, 100, d.towards(keyOf(r, port)), set(layout.OutPort, keyOf(r, localnet)).Then(resubmitToLocalOutput))
	case port.Type(r) == typeRedirect && port.Options(r).Get("redirect-type") == "bridged":
		redirectByLocalnet(r, d, port)
	default:
		reachByTunnel(r, d, port)
	}
}

func isElsewhere(r *engine.Run, port sb.PortBinding) bool {
	switch port.Type(r) {
	case typeLocalnet, typeLocalport:
		return false
	case typeExternal, typeVirtual: // hosting one of these gives it no interface
		return true
	case typePatch:
		_, ok := remoteGatewayBeyond(r, port)
		return ok
	}
	return !hosted.Any(r, port)
}

// remoteGatewayBeyond returns a patch port's peer, if that is on another
// chassis's gateway router. Only that chassis can cross the patch.
func remoteGatewayBeyond(r *engine.Run, port sb.PortBinding) (sb.PortBinding, bool) {
	peer, ok := peerOf(r, port)
	return peer, ok && !isPatch(r, peer) && !isLocalL3Gateway(r, peer)
}

// reachByTunnel sends a port's packets to the chassis that has it, if there is a way.
func reachByTunnel(r *engine.Run, d datapath, port sb.PortBinding) {
	bound := port
	if isPatch(r, port) {
		bound, _ = remoteGatewayBeyond(r, port)
	}
	var output openflow.Actions
	if group := bound.HAChassisGroup(r); !group.IsZero() && len(rankings.Get(r, group)) > 1 {
		output = outputToActive(r, d, port, memberTunnels.Get(r, group))
	} else if chassis, ok := remoteChassis(r, bound); ok {
		output = outputByTunnel(r, d, port, tunnels.Get(r, farEnd{chassis, bound.Encap(r)}))
	}
	if !output.IsZero() {
		flowsOf(r, port).add(layout.TableRemoteOutput, 100, d.towards(keyOf(r, port)), output)
	}
}

// outputByTunnel returns nothing for a tunnel that is zero, or too narrow for the port's keys.
func outputByTunnel(r *engine.Run, d datapath, port sb.PortBinding, t tunnel) openflow.Actions {
	if t.ofport == 0 || !fitsTunnel(r, d, keyOf(r, port), t.encapsulation) {
		return openflow.Actions{}
	}
	return t.wrap(d, keyOf(r, port)).Then(t.output())
}

// fitsTunnel reports keys that would be cut short, and so lead into another network.
func fitsTunnel(r *engine.Run, d datapath, outPort uint32, e encapsulation) bool {
	fits := e.carries(d, outPort)
	if !fits {
		problems.Report(r, sb.DatapathBindingColumns.TunnelKey.Column, d.row.UUID(),
			"packets of datapath %d are kept from VXLAN tunnels, which carry datapath keys up to %d and port keys up to %d", d.key, maxVXLANDatapath, maxVXLANPort)
	}
	return fits
}

// outputToActive leaves the choice among an HA group's tunnels to Open vSwitch,
// which follows BFD without the controller.
func outputToActive(r *engine.Run, d datapath, port sb.PortBinding, members []tunnel) openflow.Actions {
	if members == nil {
		return openflow.Actions{}
	}
	key, first := keyOf(r, port), members[0].encapsulation
	choice := openflow.BundleSpec{Algorithm: openflow.BundleActiveBackup, Fields: openflow.HashEthSrc}
	for _, t := range members {
		choice.Members = append(choice.Members, t.ofport)
	}
	if !slices.ContainsFunc(members, func(t tunnel) bool { return t.encapsulation != first }) && first.carries(d, key) {
		return first.wrap(d, key).Then(openflow.Bundle(choice))
	}
	// The header depends on the choice, so a second lookup follows it.
	const tunnelChosen = 1 << 31
	chosen := openflow.Reg(0)
	for _, t := range members {
		flowsOf(r, port).add(layout.TableRemoteOutput, 100, d.towards(tunnelChosen|key).WithUint(chosen, uint64(t.ofport)), outputByTunnel(r, d, port, t))
	}
	return openflow.Clone(openflow.BundleLoad(choice, chosen.All()), set(layout.OutPort, tunnelChosen|key), openflow.Resubmit(layout.TableRemoteOutput))
}
