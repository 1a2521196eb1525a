package packet

import (
	"net/netip"

	"ovngo/controller/internal/layout"
)

// The put actions leave the MAC address to learn in the Ethernet source.
func (r request) learntMAC() (mac [6]byte, err error) {
	if len(r.packet) < ethernetHeader {
		return mac, errTruncated
	}
	return [6]byte(r.packet[6:]), nil
}

// learnNeighbor handles put_arp or put_nd. There is nothing to learn from a
// probe, which has no source address, or from ND without a MAC option.
func (h *Handlers) learnNeighbor(address func(request) netip.Addr) handler {
	return func(r request) error {
		mac, err := r.learntMAC()
		if ip := address(r); err == nil && mac != [6]byte{} && isUnicast(ip) {
			h.config.LearnNeighbor(Neighbor{r.datapath(), r.key(layout.InPort), ip, mac})
		}
		return err
	}
}

// learnFDB handles put_fdb. A group address is never a station's own.
func (h *Handlers) learnFDB(r request) error {
	mac, err := r.learntMAC()
	if err == nil && mac != [6]byte{} && !isGroup(mac) {
		h.config.LearnFDB(FDBEntry{r.datapath(), r.key(layout.InPort), mac})
	}
	return err
}
