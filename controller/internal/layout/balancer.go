package layout

import (
	"net/netip"

	"ovngo/openflow"
)

// The bits of a connection's mark that balancers set. The older ct_lb sets the same bits of its label.
const (
	MarkNATted    = 1
	MarkSkipSNAT  = 2
	MarkForceSNAT = 3
)

// Where logical flows leave a packet's VIP for the hairpin tables, and where
// TableAffinity leaves a backend for them.
var (
	VIPPort      = openflow.Reg(2).Sub(0, 16)
	AffinityPort = openflow.Reg(8).Sub(0, 16)
)

// An IPVersion is the fields that differ between IPv4 and IPv6.
type IPVersion struct {
	EthType  uint64
	Src, Dst openflow.Field
	// VIP is for the hairpin tables.
	VIP openflow.Field
	// SwitchAffinity and RouterAffinity get the backend's address from TableAffinity.
	SwitchAffinity, RouterAffinity openflow.Field
}

// VersionOf returns the fields for an address.
func VersionOf(ip netip.Addr) IPVersion {
	if ip.Is4() {
		return IPVersion{0x0800, openflow.IPv4Src, openflow.IPv4Dst, openflow.Reg(1), openflow.Reg(4), openflow.Reg(4)}
	}
	return IPVersion{0x86dd, openflow.IPv6Src, openflow.IPv6Dst, openflow.XXReg(1), openflow.XXReg(0), openflow.XXReg(1)}
}

// A Transport is a protocol with ports.
type Transport struct {
	Number   uint8
	Src, Dst openflow.Field
}

// Transports has those that can be balanced, by name.
var Transports = map[string]Transport{
	"tcp":  {6, openflow.TCPSrc, openflow.TCPDst},
	"udp":  {17, openflow.UDPSrc, openflow.UDPDst},
	"sctp": {132, openflow.SCTPSrc, openflow.SCTPDst},
}

// LearntPriority is that of the flows that balancers learn.
const LearntPriority = 0x8000
