// Package layout declares how the integration bridge is laid out: its OpenFlow
// tables, the registers that the controller owns, and the messages that flows
// send to the controller. All are those of OVN 23.03 (ovn-architecture(7)), so
// that its debugging tools and its operators' habits keep working.
package layout

import (
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// The OpenFlow tables.
const (
	TablePhysicalToLogical = 0
	TableIngress           = 8  // the first of the logical ingress pipeline
	TableOutput            = 37 // where the ingress pipeline's output action goes
	TableLargePacket       = 38
	TableRemoteOutput      = 39
	TableLocalOutput       = 40
	TableCheckLoopback     = 41
	TableEgress            = 42 // the first of the logical egress pipeline
	TableSaveInPort        = 64 // where the egress pipeline's output action goes
	TableLogicalToPhysical = 65

	// TableMACBinding matches OutPort and NeighborIPv4 or NeighborIPv6. A hit
	// sets eth.dst and FlagLookupMAC.
	TableMACBinding = 66
	// TableMACLookup matches InPort, NeighborIPv4 or NeighborIPv6, and eth.src.
	// A hit sets FlagLookupMAC.
	TableMACLookup = 67

	TableCheckHairpin      = 68 // a hit sets FlagLookupHairpin
	TableCheckHairpinReply = 69 // likewise
	TableHairpinSNAT       = 70

	TableGetFDB    = 71 // matches eth.dst; a hit sets OutPort
	TableLookupFDB = 72 // matches InPort and eth.src; a hit sets FlagLookupFDB

	TableInPortSecurity   = 73 // a violation sets FlagPortSecurity
	TableInPortSecurityND = 74 // the part of it for ARP and IPv6 neighbor discovery
	TableOutPortSecurity  = 75

	TableECMPNextHopMAC = 76 // learnt; a hit sets FlagLookupECMP
	TableECMPNextHop    = 77 // likewise
	TableAffinity       = 78 // learnt; a hit sets FlagUseAffinity
)

// Table returns the OpenFlow table of a logical one.
func Table(s lang.Stage) uint8 {
	if s.Pipeline == lang.Egress {
		return uint8(TableEgress + s.Table)
	}
	return uint8(TableIngress + s.Table)
}

// LogicalRegisters is how many registers, from reg0, belong to logical flows.
const LogicalRegisters = 10

// The fields that the controller owns.
var (
	Datapath = openflow.Metadata // the logical datapath's tunnel key
	Flags    = openflow.Reg(10)
	DNATZone = openflow.Reg(11) // of the datapath, in the low 16 bits
	SNATZone = openflow.Reg(12) // likewise
	PortZone = openflow.Reg(13) // of the logical port, in the low 16 bits
	InPort   = openflow.Reg(14) // the logical input port's tunnel key
	OutPort  = openflow.Reg(15) // the logical output port's or multicast group's
)

// Where the neighbor tables and the packet handlers find an IP address.
var (
	NeighborIPv4 = openflow.Reg(0)
	NeighborIPv6 = openflow.XXReg(0)
)

// The bits of Flags.
var (
	FlagLoopback         = Flags.Bit(0)
	FlagFromRamp         = Flags.Bit(1) // received from a VTEP gateway
	FlagForceSNATForDNAT = Flags.Bit(2)
	FlagForceSNATForLB   = Flags.Bit(3)
	FlagLocalOnly        = Flags.Bit(4) // never to be sent to another chassis
	FlagNestedContainer  = Flags.Bit(5)
	FlagLookupMAC        = Flags.Bit(6)
	FlagLookupHairpin    = Flags.Bit(7)
	FlagLookupFDB        = Flags.Bit(8)
	FlagSkipSNATForLB    = Flags.Bit(9)
	FlagLocalport        = Flags.Bit(10) // sent by a localport
	FlagUseSNATZone      = Flags.Bit(11)
	FlagPortSecurity     = Flags.Bit(12)
	FlagLookupECMP       = Flags.Bit(13)
	FlagUseAffinity      = Flags.Bit(14)
)
