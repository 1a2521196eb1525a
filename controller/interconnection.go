package controller

import (
	"strings"

	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// A port of type remote is on a chassis of another zone, and is reached like any
// port elsewhere. Only a zone's gateways have tunnels to such chassis.
const keyIsInterconn = "ovn-is-interconn"

var (
	foreignPorts = engine.NewSet[sb.PortBinding](program, "ports of other zones")
	// cutOff has the datapaths with ports of other zones, if this chassis is not a gateway.
	cutOff = engine.NewSet[sb.DatapathBinding](program, "datapaths cut off from other zones")
)

func init() {
	foreignPorts.Each(noteCutOff)
	cutOff.Each(checkGuestsCutOff)
	patchPorts.Each(checkRouterCutOff)
}

// saysOfItself reads a flag in a chassis's other_config.
func saysOfItself(r *engine.Run, chassis sb.Chassis, flag string) bool {
	return strings.EqualFold(chassis.OtherConfig(r).Get(flag), "true")
}

func isZoneGateway(r *engine.Run) bool { return boolSetting(r, keyIsInterconn, false) }

// isBeyondGateways reports whether a chassis is of another zone, and this one is not a gateway.
func isBeyondGateways(r *engine.Run, chassis sb.Chassis) bool {
	return saysOfItself(r, chassis, "is-remote") && !isZoneGateway(r)
}

// isTransit reports whether a switch spans zones. Its routers get their copies
// of a flood where that arrives, as on a stock chassis.
func isTransit(r *engine.Run, row sb.DatapathBinding) bool {
	_, ok := row.ExternalIDs(r).Lookup("interconn-ts")
	return ok
}

func noteCutOff(r *engine.Run, port sb.PortBinding) {
	if localDatapaths.Has(r, port.Datapath(r)) && isBeyondGateways(r, port.Chassis(r)) {
		cutOff.Add(r, port.Datapath(r))
	}
}

func checkGuestsCutOff(r *engine.Run, row sb.DatapathBinding) {
	if guestDatapaths.Has(r, row) {
		reportCutOff(r, row)
	}
}

// checkRouterCutOff leaves out a router that sends through another chassis.
func checkRouterCutOff(r *engine.Run, port sb.PortBinding) {
	if !cutOff.Has(r, port.Datapath(r)) {
		return
	}
	peer, ok := localPeer(r, port)
	if !ok {
		return
	}
	name := peer.Options(r).Get("chassis-redirect-port")
	if redirect, _ := portsByName.Only(r, name); name == "" || isResident(r, redirect) {
		reportCutOff(r, port.Datapath(r))
	}
}

func reportCutOff(r *engine.Run, row sb.DatapathBinding) {
	reportSetting(r, "the ports that other zones have on switch %q are out of reach: set %s=true", row.ExternalIDs(r).Get("name"), keyIsInterconn)
}
