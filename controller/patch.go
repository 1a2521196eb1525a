package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

var patchPorts = engine.NewSet[sb.PortBinding](program, "patch ports")

func init() {
	portRows.Each(notePatch)
	patchPorts.Each(seekPeer)
	patchPorts.Each(connectPatch)
	patchPorts.Each(securePort)
}

func isPatch(r *engine.Run, port sb.PortBinding) bool { return port.Type(r) == "patch" }

func peerName(r *engine.Run, port sb.PortBinding) string { return port.Options(r).Get("peer") }

// peerOf returns the other end of a patch, if each end names the other.
func peerOf(r *engine.Run, port sb.PortBinding) (sb.PortBinding, bool) {
	peer, ok := portsByName.Only(r, peerName(r, port))
	return peer, ok && isPatch(r, peer) && peerName(r, peer) == port.LogicalPort(r)
}

func notePatch(r *engine.Run, port sb.PortBinding) {
	if !isPatch(r, port) {
		return
	}
	patchPorts.Add(r, port)
	if peer, ok := peerOf(r, port); ok {
		patchedTo.Add(r, port.Datapath(r), peer.Datapath(r))
	}
}

func seekPeer(r *engine.Run, port sb.PortBinding) {
	if name := peerName(r, port); name != "" && localDatapaths.Has(r, port.Datapath(r)) {
		soughtPorts.Add(r, name)
	}
}

// connectPatch starts a copy of each packet afresh in the peer's ingress pipeline.
func connectPatch(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	peer, ok := peerOf(r, port)
	if !ok {
		return
	}
	far, ok := activeDatapath(r, peer.Datapath(r))
	if !ok {
		return
	}
	deliver(r, d, port, datapathZones(r, d), openflow.Clone(
		openflow.CTClear(), set(layout.PortZone, 0), datapathZones(r, far),
		set(layout.Datapath, far.key), set(layout.InPort, keyOf(r, peer)),
		set(layout.Flags, 0), set(layout.OutPort, 0), clearLogicalRegisters,
		openflow.Resubmit(layout.TableIngress)))
}
