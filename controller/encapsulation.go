package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

// An encapsulation is a way to carry a packet's datapath and ports through a
// tunnel (ovn-architecture(7), "Tunnel Encapsulations"). Its value is the type
// of the Encap row and of the interface.
//
//	Geneve  key: datapath:24                         option: 0:1 in:15 out:16
//	STT     key: 0:9 in:15 out:16 datapath:24
//	VXLAN   key: multicast:1 out:11 datapath:12
//	ramp    key: datapath:24                         VXLAN, to and from a VTEP gateway
type encapsulation string

const (
	geneve = "geneve"
	stt    = "stt"
	vxlan  = "vxlan"
	ramp   = "ramp" // of no row or interface
)

// encapsulations lists them from the most preferred to the least.
var encapsulations = [...]encapsulation{geneve, stt, vxlan}

// formats adds the one that no chassis offers.
var formats = append(encapsulations[:], ramp)

var (
	geneveOption = openflow.TLV{Class: 0x0102, Type: 0x80, Index: 0}
	genevePorts  = openflow.TunMetadata(int(geneveOption.Index))

	wideDatapath  = openflow.TunID.Sub(0, 24)
	geneveInPort  = genevePorts.Sub(16, 15)
	geneveOutPort = genevePorts.Sub(0, 16)
	sttOutPort    = openflow.TunID.Sub(24, 16)
	sttInPort     = openflow.TunID.Sub(40, 15)

	vxlanDatapath  = openflow.TunID.Sub(0, 12)
	vxlanOutPort   = openflow.TunID.Sub(12, 11)
	vxlanMulticast = openflow.TunID.Bit(23)
)

const (
	multicastBit   = 15 // of an output port
	firstMulticast = 1 << multicastBit

	maxVXLANDatapath = 1<<12 - 1
	maxVXLANPort     = 1<<11 - 1 // also above firstMulticast
)

// carries reports whether the format has room for a datapath's key and a port's or group's.
func (e encapsulation) carries(d datapath, outPort uint32) bool {
	return e != vxlan || d.key <= maxVXLANDatapath && outPort&^firstMulticast <= maxVXLANPort
}

// wrap prepares a packet for a port or multicast group of another chassis.
func (e encapsulation) wrap(d datapath, outPort uint32) openflow.Actions {
	key, out := uint64(d.key), uint64(outPort)
	var ports openflow.Actions
	switch e {
	case geneve:
		ports = set(genevePorts, outPort).Then(openflow.Move(layout.InPort.Sub(0, geneveInPort.Bits), geneveInPort))
	case stt:
		key |= out << 24
		ports = openflow.Move(layout.InPort.Sub(0, sttInPort.Bits), sttInPort)
	case vxlan:
		key |= out>>multicastBit<<23 | out&maxVXLANPort<<12
	}
	return openflow.SetField(openflow.TunID, openflow.Uint(key)).Then(ports)
}

// unwrap fills the logical fields, which are zero, from a packet's tunnel header.
func (e encapsulation) unwrap() openflow.Actions {
	into := func(field openflow.Field, from openflow.Subfield) openflow.Actions {
		return openflow.Move(from, field.Sub(0, from.Bits))
	}
	switch e {
	case stt:
		return openflow.Concat(into(layout.Datapath, wideDatapath), into(layout.InPort, sttInPort), into(layout.OutPort, sttOutPort))
	case vxlan:
		return openflow.Concat(into(layout.Datapath, vxlanDatapath), into(layout.OutPort, vxlanOutPort),
			openflow.Move(vxlanMulticast, layout.OutPort.Bit(multicastBit)))
	}
	return openflow.Concat(into(layout.Datapath, wideDatapath), into(layout.InPort, geneveInPort), into(layout.OutPort, geneveOutPort))
}
