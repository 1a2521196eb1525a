package controller

import (
	"slices"

	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// A VTEP gateway runs no pipeline, and its VXLAN key names only the datapath.
// So the chassis that gets one of its packets runs the ingress pipeline too.
// The gateway floods to every chassis itself, so none passes a packet on.
var vtepPorts = engine.NewSet[sb.PortBinding](program, "vtep ports")

func init() {
	vtepPorts.Each(receiveFromVTEP)
	vtepPorts.Each(checkVXLANOffered)
}

func isVTEP(r *engine.Run, chassis sb.Chassis) bool { return saysOfItself(r, chassis, "is-vtep") }

// meetsPipelines reports whether this chassis needs the flows that match a port.
func meetsPipelines(r *engine.Run, port sb.PortBinding) bool {
	return port.Type(r) == typeVTEP || isPresent(r, port)
}

func receiveFromVTEP(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	f := flowsOf(r, port)
	for _, t := range tunnelsTo(r, port.Chassis(r)) {
		if t.encapsulation != ramp {
			continue
		}
		f.add(layout.TablePhysicalToLogical, 110, arrivingOn(t.ofport).WithUint(openflow.TunID, uint64(d.key)), datapathZones(r, d).Then(
			set(layout.Datapath, d.key), set(layout.InPort, keyOf(r, port)), raise(layout.FlagFromRamp), openflow.Resubmit(layout.TableIngress)))
		// Only the switch's own answers go back.
		f.add(layout.TableRemoteOutput, 150, flagged(flagged(d.within(), layout.FlagFromRamp, true), layout.FlagLoopback, false), resubmitToLocalOutput)
	}
}

// output sends a wrapped packet. An answer to a VTEP gateway leaves by the tunnel that its request came by.
func (t tunnel) output() openflow.Actions {
	if t.encapsulation == ramp {
		return openflow.Clone(set(openflow.InPort, uint32(openflow.PortNone)), openflow.Output(t.ofport))
	}
	return openflow.Output(t.ofport)
}

// checkVXLANOffered exists because ovn-controller-vtep tells a gateway only of the chassis that offer VXLAN.
func checkVXLANOffered(r *engine.Run, port sb.PortBinding) {
	if guestDatapaths.Has(r, port.Datapath(r)) && !slices.Contains(ownTypes.Get(r, only{}), vxlan) {
		reportPort(r, port, sb.PortBindingColumns.Type.Column, "its VTEP gateway cannot reach this chassis: add %s to %s", vxlan, keyEncapType)
	}
}
