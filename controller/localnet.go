package controller

import (
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

const optionL2Chassis = "l2gateway-chassis"

var (
	mappedLocalnets = engine.NewIndex[sb.DatapathBinding, sb.PortBinding](program, "mapped localnet ports")
	// bridgedBy gives the localnet port by which a switch reaches other chassis, or zero if it uses tunnels.
	bridgedBy = engine.NewMemo(program, chooseLocalnet)

	// bridgedPeers has the switch ends of the local patches, by their switch's localnet port.
	bridgedPeers = engine.NewIndex[sb.PortBinding, sb.PortBinding](program, "patches of bridged switches")
)

func init() {
	localnetPorts.Each(mapLocalnet)
	localnetPorts.Each(checkLocalnet)
	localnetPorts.Each(confineToChassis)
	l2gatewayPorts.Each(hostL2Gateway)
	failoverPorts.Each(reachExternalPort)
	patchPorts.Each(noteBridgedPeer)
}

func mapLocalnet(r *engine.Run, port sb.PortBinding) {
	if _, ok := networkBridge(r, port); ok && localDatapaths.Has(r, port.Datapath(r)) {
		mappedLocalnets.Add(r, port.Datapath(r), port)
		joinedPorts.Add(r, port)
	}
}

func chooseLocalnet(r *engine.Run, row sb.DatapathBinding) sb.PortBinding {
	port, _ := mappedLocalnets.Least(r, row, func(a, b sb.PortBinding) int { return strings.Compare(a.LogicalPort(r), b.LogicalPort(r)) })
	return port
}

// checkLocalnet accepts a switch on several network segments, of which each chassis maps one.
func checkLocalnet(r *engine.Run, port sb.PortBinding) {
	if _, ok := activeDatapath(r, port.Datapath(r)); ok && bridgedBy.Get(r, port.Datapath(r)).IsZero() {
		reportUnmapped(r, port)
	}
}

// confineToChassis keeps off the physical network what every chassis sends alike.
func confineToChassis(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok || !joinedPorts.Has(r, port) {
		return
	}
	for _, flag := range []openflow.Subfield{layout.FlagLocalport, layout.FlagLocalOnly} {
		flowsOf(r, port).add(layout.TableCheckLoopback, 160, flagged(d.towards(keyOf(r, port)), flag, true), openflow.Actions{})
	}
}

// reachExternalPort makes the exception: the localports of the chassis that
// hosts an external port serve it, across the physical network.
func reachExternalPort(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok || port.Type(r) != typeExternal || !isResident(r, port) {
		return
	}
	localnet := bridgedBy.Get(r, d.row)
	if localnet.IsZero() {
		return
	}
	fromLocalport := flagged(d.towards(keyOf(r, localnet)), layout.FlagLocalport, true)
	for entry := range port.MAC(r).All() {
		if mac, _, ok := parseStation(entry); ok {
			flowsOf(r, port).add(layout.TableCheckLoopback, 170, fromLocalport.WithExact(openflow.EthDst, openflow.MAC(mac)),
				clearLogicalRegisters.Then(openflow.Resubmit(layout.TableEgress)))
		}
	}
}

func hostL2Gateway(r *engine.Run, port sb.PortBinding) {
	if !namesThisChassis(r, port, optionL2Chassis) {
		return
	}
	hostPort(r, port)
	if _, ok := networkBridge(r, port); ok {
		joinedPorts.Add(r, port)
	} else {
		reportUnmapped(r, port)
	}
}

func noteBridgedPeer(r *engine.Run, port sb.PortBinding) {
	if localnet := bridgedBy.Get(r, port.Datapath(r)); !localnet.IsZero() {
		if _, ok := localPeer(r, port); ok {
			bridgedPeers.Add(r, localnet, port)
		}
	}
}
