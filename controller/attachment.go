package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// attachments has the ports whose packets enter and leave the integration bridge
// here: guests, containers, and localnet and l2gateway ports.
var attachments = engine.NewIndex[sb.PortBinding, attachment](program, "attachments")

// An attachment is an OpenFlow port, or one VLAN on it.
type attachment struct {
	ofport  openflow.Port
	vlan    uint16 // zero for none
	ethType uint16 // of the VLAN header
}

const (
	ethTypeVLAN        = 0x8100
	ethTypeServiceVLAN = 0x88a8 // 802.1ad
	vlanPresent        = 0x1000
)

var vlanID = openflow.VLANTCI.Sub(0, 13) // with the bit that says there is a header

func init() {
	attachments.Each(connectAttachment)
	attachments.Keys().Each(securePort)
}

// tagged matches the frames that arrive with the attachment's VLAN ID, which may be zero.
func (a attachment) tagged() openflow.Match {
	return arrivingOn(a.ofport).WithSubfield(vlanID, openflow.Uint(vlanPresent|uint64(a.vlan)))
}

func (a attachment) untagged() openflow.Match {
	return arrivingOn(a.ofport).WithSubfield(vlanID, openflow.Uint(0)) // as the switch reports it back
}

// output leaves the packet as it was, for other members of a multicast group.
func (a attachment) output() openflow.Actions {
	if a.vlan == 0 {
		return openflow.Output(a.ofport)
	}
	return openflow.Clone(openflow.PushVLAN(a.ethType),
		openflow.Load(vlanID, openflow.Uint(vlanPresent|uint64(a.vlan))), openflow.Output(a.ofport))
}

// connectAttachment joins a port to both pipelines of its datapath.
func connectAttachment(r *engine.Run, port sb.PortBinding, a attachment) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	f, enter := flowsOf(r, port), enterBy(r, d, port)
	switch kind := port.Type(r); {
	case a.vlan != 0:
		f.add(layout.TablePhysicalToLogical, 150, a.tagged(), openflow.PopVLAN().Then(enter))
	case (kind == typeLocalnet || kind == typeL2Gateway) && port.Options(r).Get("vlan-passthru") != "true":
		// Other VLANs of the physical network belong to other switches.
		f.add(layout.TablePhysicalToLogical, 100, a.untagged(), enter)
		f.add(layout.TablePhysicalToLogical, 100, a.tagged(), openflow.PopVLAN().Then(enter))
	default:
		f.add(layout.TablePhysicalToLogical, 100, arrivingOn(a.ofport), enter)
	}
	deliver(r, d, port, zonesOf(r, d, port), a.output())
	if parent := parentOf(r, port); !parent.IsZero() {
		shareInterface(r, d, port, parent)
	}
}

func zonesOf(r *engine.Run, d datapath, port sb.PortBinding) openflow.Actions {
	return set(layout.PortZone, portZone(r, port)).Then(datapathZones(r, d))
}

// enterBy starts the ingress pipeline for a packet from an attachment.
func enterBy(r *engine.Run, d datapath, port sb.PortBinding) openflow.Actions {
	var mark openflow.Actions
	switch {
	case port.Type(r) == typeLocalport:
		mark = raise(layout.FlagLocalport)
	case !parentOf(r, port).IsZero():
		mark = raise(layout.FlagNestedContainer)
	}
	return zonesOf(r, d, port).Then(
		set(layout.Datapath, d.key), set(layout.InPort, keyOf(r, port)), mark, openflow.Resubmit(layout.TableIngress))
}

// shareInterface lets packets between a parent and its containers leave by the
// OpenFlow port that they came in on.
func shareInterface(r *engine.Run, d datapath, container, parent sb.PortBinding) {
	flowsOf(r, container).add(layout.TableSaveInPort, 100, d.towards(keyOf(r, container)), allowLoopback)
	if parent.Datapath(r) == d.row {
		flowsOf(r, parent).add(layout.TableSaveInPort, 100, flagged(d.towards(keyOf(r, parent)), layout.FlagNestedContainer, true), allowLoopback)
	}
}
