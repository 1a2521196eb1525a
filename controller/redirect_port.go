package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

func init() { failoverPorts.Each(receiveRedirected) }

// distributedPort returns the gateway port that a chassisredirect port stands for.
func distributedPort(r *engine.Run, redirect sb.PortBinding) (sb.PortBinding, bool) {
	port, ok := portsByName.Only(r, redirect.Options(r).Get("distributed-port"))
	return port, ok && port.Datapath(r) == redirect.Datapath(r)
}

// isActiveGateway reports whether a router port is a gateway port whose redirected packets come here.
func isActiveGateway(r *engine.Run, port sb.PortBinding) bool {
	redirect, ok := portsByName.Only(r, port.Options(r).Get("chassis-redirect-port"))
	return ok && isResident(r, redirect)
}

// receiveRedirected runs the egress pipeline of the gateway port on its active chassis.
func receiveRedirected(r *engine.Run, redirect sb.PortBinding) {
	d, ok := activeDatapath(r, redirect.Datapath(r))
	if !ok || redirect.Type(r) != typeRedirect || !isResident(r, redirect) {
		return
	}
	port, ok := distributedPort(r, redirect)
	if !ok {
		reportPort(r, redirect, sb.PortBindingColumns.Options.Column, "distributed-port names no port of its router")
		return
	}
	flowsOf(r, redirect).add(layout.TableLocalOutput, 100, d.towards(keyOf(r, redirect)), openflow.Concat(
		set(layout.OutPort, keyOf(r, port)), datapathZones(r, d), openflow.Resubmit(layout.TableCheckLoopback)))
}

// redirectByLocalnet serves redirect-type=bridged. The router has addressed the
// packet to its own gateway port, so the physical network takes it to the active chassis.
func redirectByLocalnet(r *engine.Run, d datapath, redirect sb.PortBinding) {
	port, _ := distributedPort(r, redirect)
	mac, hasMAC := firstMAC(r, port)
	peer, hasPeer := peerOf(r, port)
	far, isActive := activeDatapath(r, peer.Datapath(r))
	if !hasMAC || !hasPeer || !isActive {
		return
	}
	localnet := bridgedBy.Get(r, far.row)
	if localnet.IsZero() {
		reportPort(r, redirect, sb.PortBindingColumns.Options.Column, "redirect-type=bridged needs a localnet port that this chassis maps, on the gateway port's switch")
		return
	}
	flowsOf(r, redirect).add(layout.TableRemoteOutput, 100, d.towards(keyOf(r, redirect)), openflow.Clone(
		openflow.SetField(openflow.EthSrc, openflow.MAC(mac)),
		set(layout.Datapath, far.key), set(layout.OutPort, keyOf(r, localnet)), allowLoopback))
}
