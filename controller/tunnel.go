package controller

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// A chassis has a tunnel to each address of each other chassis in its transport
// zones. Packets come by any of them, and go by the default one unless their
// port asks for another.
var (
	wantedTunnels  = engine.NewIndex[sb.Chassis, vswitch.Tunnel](program, "wanted tunnels")
	defaultTunnels = engine.NewIndex[sb.Chassis, vswitch.Tunnel](program, "default tunnels")
	wantedIDs      = engine.NewSet[string](program, "wanted tunnel ids")
	// tunnelsByID has the names of the tunnel interfaces that exist.
	tunnelsByID = engine.NewIndex[string, string](program, "tunnels")
	// doomedTunnels has the remote addresses of those that are to be removed.
	doomedTunnels = engine.NewSet[string](program, "doomed tunnels")
	// tunnels gives the tunnel that leads to a place, or zero.
	tunnels = engine.NewMemo(program, findTunnel)
)

// A farEnd is another chassis, and perhaps the one of its encapsulations to use.
type farEnd struct {
	chassis sb.Chassis
	encap   sb.Encap
}

// A tunnel is one that Open vSwitch has set up.
type tunnel struct {
	encapsulation
	ofport openflow.Port
}

func init() {
	chassisRows.Each(wantTunnels)
	interfaces.Each(noteTunnel)
	wantedTunnels.Each(keepTunnel)
	wantedTunnels.Each(receiveFromTunnel)
	tunnelsByID.Each(pruneTunnel)
	otherInterfaces.Each(pruneStrandedTunnel)
}

func wantTunnels(r *engine.Run, chassis sb.Chassis) {
	name := setting(r, keySystemID)
	isOwn := chassis.Name(r) == name || chassis.Name(r) == formerName(r)
	if name == "" || isOwn || !started.get(r) || !sharesZone(r, chassis) || isBeyondGateways(r, chassis) {
		return
	}
	kind := chooseEncapsulation(r, chassis)
	encaps := slices.DeleteFunc(chassis.Encaps(r).Slice(), func(e sb.Encap) bool { return e.Type(r) != string(kind) })
	slices.SortFunc(encaps, func(a, b sb.Encap) int {
		return cmp.Or(cmp.Compare(rankEncap(r, a), rankEncap(r, b)), strings.Compare(a.IP(r), b.IP(r)))
	})
	isFirst := true
	for _, encap := range encaps {
		t, ok := tunnelTo(r, chassis, encap)
		if !ok {
			continue
		}
		wantedTunnels.Add(r, chassis, t)
		wantedIDs.Add(r, t.ID)
		if isFirst {
			isFirst = false
			defaultTunnels.Add(r, chassis, t)
			checkFamily(r, chassis, encap)
		}
	}
}

// sharesZone counts all chassis that name no transport zone as being in one.
func sharesZone(r *engine.Run, chassis sb.Chassis) bool {
	own, theirs := ownZones.Get(r, only{}), chassis.TransportZones(r).Slice()
	return len(own)+len(theirs) == 0 || slices.ContainsFunc(theirs, func(zone string) bool { return slices.Contains(own, zone) })
}

// chooseEncapsulation returns the best that both chassis offer, so that both
// choose alike. Failing that it returns the other's best.
func chooseEncapsulation(r *engine.Run, chassis sb.Chassis) encapsulation {
	encaps, own := chassis.Encaps(r).Slice(), ownTypes.Get(r, only{})
	isOffered := func(kind encapsulation) bool {
		return slices.ContainsFunc(encaps, func(e sb.Encap) bool { return e.Type(r) == string(kind) })
	}
	if at := slices.IndexFunc(own, isOffered); at >= 0 {
		return own[at]
	}
	best := encapsulations[max(slices.IndexFunc(encapsulations[:], isOffered), 0)]
	// A VTEP gateway speaks VXLAN to every chassis, whatever that offers.
	if own != nil && !isVTEP(r, chassis) {
		problems.Report(r, sb.ChassisColumns.Encaps.Column, chassis.UUID(),
			"chassis %q is out of reach: it has no encapsulation in common with this one; add %s to %s here", chassis.Name(r), best, keyEncapType)
	}
	return best
}

// rankEncap is lowest for the address that should be a chassis's default.
func rankEncap(r *engine.Run, encap sb.Encap) (rank int) {
	if !sharesFamily(r, encap) {
		rank += 2
	}
	if encap.Options(r).Get("is_default") != "true" {
		rank++
	}
	return rank
}

func sharesFamily(r *engine.Run, encap sb.Encap) bool {
	address, _ := parseAddress(encap.IP(r))
	return len(sourcesFor(r, address)) > 0
}

func checkFamily(r *engine.Run, chassis sb.Chassis, encap sb.Encap) {
	if ownAddresses.Get(r, only{}) != nil && !sharesFamily(r, encap) {
		problems.Report(r, sb.EncapColumns.IP.Column, encap.UUID(),
			"chassis %q is out of reach: %s has no address of the same family as %s", chassis.Name(r), keyEncapIP, encap.IP(r))
	}
}

// tunnelTo configures a tunnel as the far end asks.
func tunnelTo(r *engine.Run, chassis sb.Chassis, encap sb.Encap) (vswitch.Tunnel, bool) {
	ip, options, defaults := encap.IP(r), encap.Options(r), tunnelDefaults.Get(r, only{})
	remote, ok := parseAddress(ip)
	if !ok {
		problems.Report(r, sb.EncapColumns.IP.Column, encap.UUID(), "chassis %q is out of reach: %q is not an IP address", chassis.Name(r), ip)
		return vswitch.Tunnel{}, false
	}
	t := defaults.Tunnel
	t.ID, t.Type, t.RemoteIP, t.DstPort = chassis.Name(r)+"@"+ip, encap.Type(r), ip, options.Get("dst_port")
	if checksum := options.Get("csum"); checksum == "true" || checksum == "false" {
		t.Checksum = checksum
	}
	if n, err := strconv.ParseUint(t.DstPort, 10, 16); t.DstPort != "" && (err != nil || n == 0) {
		problems.Report(r, sb.EncapColumns.Options.Column, encap.UUID(), "dst_port=%q is not a port number, so the default is used", t.DstPort)
		t.DstPort = ""
	}
	if defaults.pinSource {
		t.LocalIP = localIPFor(r, remote)
	}
	if defaults.encrypt {
		t.RemoteName = chassis.Name(r)
	}
	return t, true
}

func noteTunnel(r *engine.Run, name string) {
	if i, _ := interfaces.Get(r, name); i.Tunnel.ID != "" {
		tunnelsByID.Add(r, i.Tunnel.ID, name)
		if i.BFDUp && !switchLost.get(r) {
			liveTunnels.Add(r, only{}, i.Tunnel.ID)
		}
	}
}

// tunnelWithID returns the interface that serves a tunnel, whatever its name.
func tunnelWithID(r *engine.Run, id string) (name string, i vswitch.Interface, ok bool) {
	name, count := tunnelsByID.Least(r, id, strings.Compare)
	if count > 0 {
		i, ok = interfaces.Get(r, name)
	}
	return name, i, ok
}

func keepTunnel(r *engine.Run, chassis sb.Chassis, t vswitch.Tunnel) {
	switch name, i, exists := tunnelWithID(r, t.ID); {
	case !exists:
		// ovs-vswitchd refuses a tunnel, and does not try again, if it is just removing one that is alike.
		if hasBridge.Get(r, only{}) && !doomedTunnels.Has(r, t.RemoteIP) && system.get(r).Applied {
			localEdits.Add(r, vswitch.AddTunnel{Chassis: chassis.Name(r), Tunnel: t})
		}
	case i.Tunnel != t:
		localEdits.Add(r, vswitch.ConfigureTunnel{Interface: i.UUID, Tunnel: t})
	case i.OFPort < 0:
		reportLocal(r, "Interface", "ofport", i.UUID, "%s tunnel %q to chassis %q does not work: %s", t.Type, name, chassis.Name(r), failure(i))
		return
	case i.OFPort > 0:
		return
	}
	unfinished.Add(r, only{})
}

func pruneTunnel(r *engine.Run, id, name string) {
	if serving, _, _ := tunnelWithID(r, id); started.get(r) && (!wantedIDs.Has(r, id) || name != serving) {
		i, _ := interfaces.Get(r, name)
		removeTunnel(r, i, "")
	}
}

// pruneStrandedTunnel clears a former integration bridge: a datapath cannot have the same tunnel twice.
func pruneStrandedTunnel(r *engine.Run, name string) {
	if i, _ := otherInterfaces.Get(r, name); i.Tunnel.ID != "" && wantedIDs.Has(r, i.Tunnel.ID) {
		if b, ok := otherBridges.Get(r, i.Bridge); ok {
			removeTunnel(r, i, b.UUID)
		}
	}
}

func removeTunnel(r *engine.Run, i vswitch.Interface, bridge string) {
	doomedTunnels.Add(r, i.Tunnel.RemoteIP)
	localEdits.Add(r, vswitch.RemovePort{UUID: i.PortUUID, Bridge: bridge, Await: true})
}

// madeTunnel returns zero until the interface exists and is of the wanted type.
func madeTunnel(r *engine.Run, chassis sb.Chassis, t vswitch.Tunnel) tunnel {
	switch _, i, _ := tunnelWithID(r, t.ID); {
	case i.OFPort <= 0 || i.Tunnel.Type != t.Type:
		return tunnel{}
	case t.Type == vxlan && isVTEP(r, chassis):
		return tunnel{ramp, openflow.Port(i.OFPort)}
	default:
		return tunnel{encapsulation(t.Type), openflow.Port(i.OFPort)}
	}
}

func findTunnel(r *engine.Run, to farEnd) tunnel {
	if !to.encap.IsZero() {
		for t := range wantedTunnels.All(r, to.chassis) {
			if t.RemoteIP == to.encap.IP(r) {
				return madeTunnel(r, to.chassis, t)
			}
		}
	}
	t, _ := defaultTunnels.Only(r, to.chassis)
	return madeTunnel(r, to.chassis, t)
}

// tunnelsTo lists all the tunnels to a chassis, the default one first.
func tunnelsTo(r *engine.Run, chassis sb.Chassis) []tunnel {
	all := []tunnel{tunnels.Get(r, farEnd{chassis: chassis})}
	for _, wanted := range wantedTunnels.Sorted(r, chassis, func(a, b vswitch.Tunnel) int { return strings.Compare(a.ID, b.ID) }) {
		if t := madeTunnel(r, chassis, wanted); t != all[0] {
			all = append(all, t)
		}
	}
	return slices.DeleteFunc(all, func(t tunnel) bool { return t.ofport == 0 })
}

// receiveFromTunnel goes straight to local output: the sender has run the ingress pipeline.
func receiveFromTunnel(r *engine.Run, chassis sb.Chassis, wanted vswitch.Tunnel) {
	if t := madeTunnel(r, chassis, wanted); t.ofport != 0 && t.encapsulation != ramp {
		flowsOf(r, ovsdb.UUID{}).add(layout.TablePhysicalToLogical, 100, arrivingOn(t.ofport), t.unwrap().Then(resubmitToLocalOutput))
	}
}
