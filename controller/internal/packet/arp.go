package packet

import "github.com/gopacket/gopacket/layers"

// arpRequest makes the packet of arp{}: a request from f's source for its
// destination (RFC 826).
func arpRequest(f frame) ([]byte, error) {
	if !f.src.Is4() {
		return nil, errProtocol
	}
	return f.ethernet(layers.EthernetTypeARP, &layers.ARP{
		AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: layers.ARPRequest,
		SourceHwAddress: f.ethSrc[:], SourceProtAddress: f.src.AsSlice(),
		DstHwAddress: make([]byte, 6), DstProtAddress: f.dst.AsSlice(),
	})
}
