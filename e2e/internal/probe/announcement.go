package probe

import (
	"bytes"
	"context"
	"net"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

const etherTypeRARP = 0x8035

// announcement reads a frame by which a station says, unasked, where it is: a
// gratuitous ARP, an advertisement to all nodes, or a RARP request. The subject
// is the IP address, or for RARP the MAC.
func announcement(frame []byte) (subject string, at net.HardwareAddr) {
	if len(frame) == 0 || frame[0]&1 == 0 {
		return "", nil
	}
	packet := decode(frame)
	switch ethernet, ok := packet.LinkLayer().(*layers.Ethernet); {
	case !ok, ethernet.EthernetType == layers.EthernetTypeDot1Q, ethernet.EthernetType == layers.EthernetTypeQinQ:
		return "", nil
	case ethernet.EthernetType == etherTypeRARP:
		var rarp layers.ARP
		if rarp.DecodeFromBytes(ethernet.Payload, gopacket.NilDecodeFeedback) == nil {
			return net.HardwareAddr(rarp.SourceHwAddress).String(), ethernet.SrcMAC
		}
	}
	if arp, ok := packet.Layer(layers.LayerTypeARP).(*layers.ARP); ok && bytes.Equal(arp.SourceProtAddress, arp.DstProtAddress) {
		return net.IP(arp.SourceProtAddress).String(), arp.SourceHwAddress
	}
	if na, ok := packet.Layer(layers.LayerTypeICMPv6NeighborAdvertisement).(*layers.ICMPv6NeighborAdvertisement); ok {
		for _, option := range na.Options {
			if option.Type == layers.ICMPv6OptTargetAddress {
				return na.TargetAddress.String(), option.Data
			}
		}
	}
	return "", nil
}

// Announced looks among the announcements that have arrived since Forget, and
// waits for one. The outcome is "is MAC", by the latest, or Silence.
func (s *Station) Announced(ctx context.Context, subject string) string {
	if ip, err := netip.ParseAddr(subject); err == nil {
		subject = ip.String()
	}
	for {
		ended := ctx.Err() != nil
		s.mu.Lock()
		at := s.announced[subject]
		s.mu.Unlock()
		switch {
		case at != nil:
			return "is " + at.String()
		case ended:
			return Silence
		}
		time.Sleep(2 * time.Millisecond)
	}
}

// Forget drops the announcements that have arrived so far.
func (s *Station) Forget() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.announced)
}
