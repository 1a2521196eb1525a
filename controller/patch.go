package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// optionL3Chassis names the chassis of a gateway router, on its ports and on their peers.
const optionL3Chassis = "l3gateway-chassis"

func init() {
	patchPorts.Each(hostL3Gateway)
	patchPorts.Each(wantGatewayZone)
	patchPorts.Each(followPatch)
	patchPorts.Each(seekPeer)
	patchPorts.Each(connectPatch)
}

// isPatch reports whether a port is a patch port, which is on every chassis.
func isPatch(r *engine.Run, port sb.PortBinding) bool { return port.Type(r) == typePatch }

func isLocalL3Gateway(r *engine.Run, port sb.PortBinding) bool {
	return port.Type(r) == typeL3Gateway && namesThisChassis(r, port, optionL3Chassis)
}

func namesThisChassis(r *engine.Run, port sb.PortBinding, option string) bool {
	name := port.Options(r).Get(option)
	return name != "" && name == setting(r, keySystemID)
}

func peerName(r *engine.Run, port sb.PortBinding) string { return port.Options(r).Get("peer") }

// peerOf returns the other end of a patch or l3gateway port, if each end names the other.
func peerOf(r *engine.Run, port sb.PortBinding) (sb.PortBinding, bool) {
	peer, ok := portsByName.Only(r, peerName(r, port))
	return peer, ok && (isPatch(r, peer) || peer.Type(r) == typeL3Gateway) && peerName(r, peer) == port.LogicalPort(r)
}

// localPeer returns the other end, if both ends are on this chassis.
func localPeer(r *engine.Run, port sb.PortBinding) (sb.PortBinding, bool) {
	if !isPatch(r, port) && !isLocalL3Gateway(r, port) {
		return sb.PortBinding{}, false
	}
	peer, ok := peerOf(r, port)
	return peer, ok && (isPatch(r, peer) || isLocalL3Gateway(r, peer))
}

func hostL3Gateway(r *engine.Run, port sb.PortBinding) {
	if isLocalL3Gateway(r, port) {
		hostPort(r, port)
	}
}

func wantGatewayZone(r *engine.Run, port sb.PortBinding) {
	if isLocalL3Gateway(r, port) {
		wantPortZone(r, port)
	}
}

// leadsOnward reports whether packets can cross a port on this chassis. They
// cannot into another chassis's gateway router, or out of a gateway port that
// redirects them all, and so what lies beyond those costs nothing here.
func leadsOnward(r *engine.Run, port sb.PortBinding) bool {
	if !isPatch(r, port) {
		return isLocalL3Gateway(r, port)
	}
	name := port.Options(r).Get("chassis-redirect-port")
	if name == "" {
		return true
	}
	redirect, ok := portsByName.Only(r, name)
	return ok && (redirect.Options(r).Get("always-redirect") != "true" || ownHAGroups.Has(r, redirect.HAChassisGroup(r)))
}

func followPatch(r *engine.Run, port sb.PortBinding) {
	if !leadsOnward(r, port) {
		return
	}
	if peer, ok := localPeer(r, port); ok {
		patchedTo.Add(r, port.Datapath(r), peer.Datapath(r))
	}
}

func seekPeer(r *engine.Run, port sb.PortBinding) {
	if name := peerName(r, port); name != "" && localDatapaths.Has(r, port.Datapath(r)) && leadsOnward(r, port) {
		soughtPorts.Add(r, name)
	}
}

// connectPatch starts a copy of each packet afresh in the peer's ingress pipeline.
func connectPatch(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	peer, ok := localPeer(r, port)
	if !ok {
		return
	}
	far, ok := activeDatapath(r, peer.Datapath(r))
	if !ok {
		return
	}
	zones := datapathZones(r, d)
	if !isPatch(r, port) { // a patch port has no zone
		zones = zonesOf(r, d, port)
	}
	securePort(r, port)
	deliver(r, d, port, zones, openflow.Clone(
		openflow.CTClear(), zonesOf(r, far, peer),
		set(layout.Datapath, far.key), set(layout.InPort, keyOf(r, peer)),
		set(layout.Flags, 0), set(layout.OutPort, 0), clearLogicalRegisters,
		openflow.Resubmit(layout.TableIngress)))
}
