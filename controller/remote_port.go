package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

func init() { portRows.Each(reachRemotePort) }

// reachRemotePort sends on the packets for a port that this chassis cannot deliver to.
func reachRemotePort(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok || !isElsewhere(r, port) {
		return
	}
	f, key := flowsOf(r, port), keyOf(r, port)
	switch localnet := bridgedBy.Get(r, d.row); {
	case !localnet.IsZero():
		f.add(layout.TableLocalOutput, 100, d.towards(key), set(layout.OutPort, keyOf(r, localnet)).Then(resubmitToLocalOutput))
	case port.Type(r) == typeRedirect && port.Options(r).Get("redirect-type") == "bridged":
		redirectByLocalnet(r, d, port)
	default:
		if output := tunnelOutput(r, port); !output.IsZero() {
			f.add(layout.TableRemoteOutput, 100, d.towards(key), encapsulate(d, key).Then(output))
		}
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

// tunnelOutput sends a packet to the chassis that has a port, if there is a way.
func tunnelOutput(r *engine.Run, port sb.PortBinding) openflow.Actions {
	if isPatch(r, port) {
		port, _ = remoteGatewayBeyond(r, port)
	}
	if group := port.HAChassisGroup(r); !group.IsZero() && len(rankings.Get(r, group)) > 1 {
		return activeOutputs.Get(r, group)
	}
	if chassis, ok := remoteChassis(r, port); ok {
		if ofport := tunnelPorts.Get(r, chassis); ofport != 0 {
			return openflow.Output(ofport)
		}
	}
	return openflow.Actions{}
}
