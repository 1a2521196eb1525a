package controller

import (
	"strconv"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

const geneve = "geneve"

// The Geneve format of ovn-architecture(7), "Tunnel Encapsulations".
var (
	geneveOption   = openflow.TLV{Class: 0x0102, Type: 0x80, Index: 0}
	geneveDatapath = openflow.TunID.Sub(0, 24)
	genevePorts    = openflow.TunMetadata(int(geneveOption.Index))
	geneveInPort   = genevePorts.Sub(16, 15)
	geneveOutPort  = genevePorts.Sub(0, 16)
)

var (
	wantedTunnels = engine.NewIndex[sb.Chassis, vswitch.Tunnel](program, "wanted tunnels")
	wantedIDs     = engine.NewSet[string](program, "wanted tunnel ids")
	// tunnelsByID has the names of the tunnel interfaces that exist.
	tunnelsByID = engine.NewIndex[string, string](program, "tunnels")
	// tunnelPorts gives the port that leads to a chassis, or zero.
	tunnelPorts = engine.NewMemo(program, findTunnelPort)
)

func init() {
	chassisRows.Each(wantTunnel)
	interfaces.Each(noteTunnel)
	wantedTunnels.Each(keepTunnel)
	wantedTunnels.Each(receiveFromTunnel)
	tunnelsByID.Each(pruneTunnel)
}

func wantTunnel(r *engine.Run, chassis sb.Chassis) {
	if name := setting(r, keySystemID); name == "" || name == chassis.Name(r) || !started.get(r) {
		return
	}
	var chosen sb.Encap
	for encap := range chassis.Encaps(r).All() {
		if encap.Type(r) == geneve && (chosen.IsZero() || encap.IP(r) < chosen.IP(r)) {
			chosen = encap
		}
	}
	if chosen.IsZero() {
		problems.Report(r, sb.ChassisColumns.Encaps.Column, chassis.UUID(),
			"chassis %q is out of reach: it does not offer Geneve, and no other encapsulation is implemented", chassis.Name(r))
		return
	}
	if t, ok := tunnelTo(r, chassis, chosen); ok {
		wantedTunnels.Add(r, chassis, t)
		wantedIDs.Add(r, t.ID)
	}
}

// tunnelTo configures a tunnel as the far end asks.
func tunnelTo(r *engine.Run, chassis sb.Chassis, encap sb.Encap) (vswitch.Tunnel, bool) {
	ip, options := encap.IP(r), encap.Options(r)
	if _, ok := parseAddress(ip); !ok {
		problems.Report(r, sb.EncapColumns.IP.Column, encap.UUID(), "chassis %q is out of reach: %q is not an IP address", chassis.Name(r), ip)
		return vswitch.Tunnel{}, false
	}
	t := vswitch.Tunnel{ID: chassis.Name(r) + "@" + ip, Type: geneve, RemoteIP: ip, Key: "flow", DstPort: options.Get("dst_port")}
	if checksum := options.Get("csum"); checksum == "true" || checksum == "false" {
		t.Checksum = checksum
	}
	if n, err := strconv.ParseUint(t.DstPort, 10, 16); t.DstPort != "" && (err != nil || n == 0) {
		problems.Report(r, sb.EncapColumns.Options.Column, encap.UUID(), "dst_port=%q is not a UDP port, so the default is used", t.DstPort)
		t.DstPort = ""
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
		if hasBridge.Get(r, only{}) {
			localEdits.Add(r, vswitch.AddTunnel{Chassis: chassis.Name(r), Tunnel: t})
		}
	case i.Tunnel != t:
		localEdits.Add(r, vswitch.ConfigureTunnel{Interface: i.UUID, Tunnel: t})
	case i.OFPort < 0:
		reportLocal(r, "Interface", "ofport", i.UUID, "tunnel %q to chassis %q does not work: %s", name, chassis.Name(r), failure(i))
		return
	case i.OFPort > 0:
		return
	}
	unfinished.Add(r, only{})
}

func pruneTunnel(r *engine.Run, id, name string) {
	if serving, _, _ := tunnelWithID(r, id); started.get(r) && (!wantedIDs.Has(r, id) || name != serving) {
		i, _ := interfaces.Get(r, name)
		localEdits.Add(r, vswitch.RemovePort{UUID: i.PortUUID})
	}
}

func findTunnelPort(r *engine.Run, chassis sb.Chassis) openflow.Port {
	t, ok := wantedTunnels.Only(r, chassis)
	if !ok {
		return 0
	}
	_, i, _ := tunnelWithID(r, t.ID)
	return openflow.Port(max(i.OFPort, 0))
}

// receiveFromTunnel goes straight to local output: the sender has run the ingress pipeline.
func receiveFromTunnel(r *engine.Run, chassis sb.Chassis, _ vswitch.Tunnel) {
	if ofport := tunnelPorts.Get(r, chassis); ofport != 0 {
		flowsOf(r, ovsdb.UUID{}).add(layout.TablePhysicalToLogical, 100, arrivingOn(ofport), decapsulate)
	}
}

var decapsulate = openflow.Concat(
	openflow.Move(geneveDatapath, layout.Datapath.Sub(0, geneveDatapath.Bits)),
	openflow.Move(geneveInPort, layout.InPort.Sub(0, geneveInPort.Bits)),
	openflow.Move(geneveOutPort, layout.OutPort.Sub(0, geneveOutPort.Bits)),
	openflow.Resubmit(layout.TableLocalOutput))

// encapsulate prepares a packet for a port or multicast group of another chassis.
func encapsulate(d datapath, outPort uint32) openflow.Actions {
	return openflow.Concat(
		openflow.Load(geneveDatapath, openflow.Uint(uint64(d.key))),
		set(genevePorts, outPort),
		openflow.Move(layout.InPort.Sub(0, geneveInPort.Bits), geneveInPort))
}
