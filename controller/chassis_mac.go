package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// A distributed router port has the same MAC on every chassis, which a physical
// switch would see moving. With ovn-chassis-mac-mappings a chassis sends its own
// MAC instead, and the chassis that receives the frame puts the router's back.
var (
	ownMACs       = engine.NewIndex[string, [6]byte](program, "chassis MACs") // by network
	othersMapMACs = engine.NewSet[only](program, "other chassis have MACs")
)

// The flows that restore a router's MAC are a conjunction: from any other
// chassis's MAC, and by any localnet port. It is the only one in its table.
const (
	chassisMACConjunction = 100
	chassisMACPriority    = 180
)

func init() {
	system.each(readOwnMACs)
	chassisRows.Each(recogniseChassisMACs)
	bridgedPeers.Each(replaceRouterMAC)
	bridgedPeers.Each(restoreRouterMAC)
}

func readOwnMACs(r *engine.Run, _ only) {
	for network, text := range readMappings(r, keyMACMappings, "NETWORK:MAC") {
		if mac, ok := parseStationMAC(text); ok {
			ownMACs.Add(r, network, mac)
		} else {
			reportSetting(r, "%s: %q, for network %q, is not a unicast Ethernet address", keyMACMappings, text, network)
		}
	}
}

// distributedMAC returns the MAC of the router behind a switch's port, unless that is a gateway router.
func distributedMAC(r *engine.Run, port sb.PortBinding) (routerPort sb.PortBinding, mac [6]byte, ok bool) {
	if routerPort, ok = peerOf(r, port); !ok || !isPatch(r, routerPort) {
		return routerPort, mac, false
	}
	mac, ok = firstMAC(r, routerPort)
	return routerPort, mac, ok
}

// replaceRouterMAC spares an active gateway port, whose MAC the physical network has to learn.
func replaceRouterMAC(r *engine.Run, localnet, port sb.PortBinding) {
	own, isMapped := ownMACs.Only(r, networkOf(r, localnet))
	if !isMapped {
		return
	}
	d, isActive := activeDatapath(r, localnet.Datapath(r))
	a, isAttached := attachments.Only(r, localnet)
	if routerPort, mac, ok := distributedMAC(r, port); ok && isActive && isAttached && !isActiveGateway(r, routerPort) {
		flowsOf(r, routerPort).add(layout.TableLogicalToPhysical, 150, d.towards(keyOf(r, localnet)).WithExact(openflow.EthSrc, openflow.MAC(mac)),
			openflow.Clone(openflow.SetField(openflow.EthSrc, openflow.MAC(own)), a.output()))
	}
}

func addChassisMACClause(r *engine.Run, clause int, match openflow.Match) {
	key := openflow.FlowKey{Table: layout.TablePhysicalToLogical, Priority: chassisMACPriority, Match: match}
	candidates.Add(r, key, effect{actions: openflow.Conjunction(chassisMACConjunction, clause, 2), isClause: true})
}

// recogniseChassisMACs leaves the faults of a mapping for its own chassis to report.
func recogniseChassisMACs(r *engine.Run, chassis sb.Chassis) {
	mappings, _ := parseMappings(chassis.OtherConfig(r).Get(keyMACMappings))
	for _, text := range mappings {
		if mac, ok := parseStationMAC(text); ok && chassis != thisChassis(r) {
			othersMapMACs.Add(r, only{})
			addChassisMACClause(r, 1, openflow.Match{}.WithExact(openflow.EthSrc, openflow.MAC(mac)))
		}
	}
}

// restoreRouterMAC cannot tell which of several routers on a switch sent a frame, so one stands for all.
func restoreRouterMAC(r *engine.Run, localnet, port sb.PortBinding) {
	if !othersMapMACs.Has(r, only{}) {
		return
	}
	d, isActive := activeDatapath(r, localnet.Datapath(r))
	a, isAttached := attachments.Only(r, localnet)
	routerPort, mac, ok := distributedMAC(r, port)
	if !ok || !isActive || !isAttached {
		return
	}
	arriving, untag := a.untagged(), openflow.Actions{}
	if a.vlan != 0 {
		arriving, untag = a.tagged(), openflow.PopVLAN()
	}
	addChassisMACClause(r, 2, arriving)
	flowsOf(r, routerPort).add(layout.TablePhysicalToLogical, chassisMACPriority, arriving.WithUint(openflow.ConjID, chassisMACConjunction),
		untag.Then(openflow.SetField(openflow.EthSrc, openflow.MAC(mac)), enterBy(r, d, localnet)))
}
