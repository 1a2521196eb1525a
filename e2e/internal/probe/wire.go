package probe

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"ovngo/e2e/internal/bed"
)

func (s *Station) readWire() {
	for buffer := make([]byte, bed.MaxFrame); ; {
		n, err := s.wire.Read(buffer)
		if err != nil {
			return
		}
		s.mu.Lock()
		if subject, at := announcement(buffer[:n]); at != nil {
			s.announced[subject] = at
		}
		if s.watcher != nil {
			s.watcher(buffer[:n])
		}
		s.mu.Unlock()
	}
}

// watch shows every frame that arrives to watcher, until watch(nil).
func (s *Station) watch(watcher func(frame []byte)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.watcher = watcher
}

// Send puts one crafted frame on the wire and watches for it at every station.
// When it has arrived want times, linger gives further copies time to arrive.
// The outcome is "reaches GUEST...", sorted, a name for each copy, or Silence.
func (s *Station) Send(ctx context.Context, frame Frame, stations []*Station, want int, linger func()) (string, error) {
	mark := fmt.Appendf(nil, "probe %08x", serial())
	packet, err := s.build(frame, mark)
	if err != nil {
		return "", err
	}
	var mu sync.Mutex
	var reached []string
	enough := make(chan struct{})
	for _, station := range stations {
		defer station.watch(nil)
		station.watch(func(arrived []byte) {
			if !isCopy(arrived, packet, mark) {
				return
			}
			mu.Lock()
			defer mu.Unlock()
			if reached = append(reached, station.Name); len(reached) == want {
				close(enough)
			}
		})
	}
	if _, err := s.wire.Write(packet); err != nil {
		return "", err
	}
	select {
	case <-enough:
	case <-ctx.Done():
	}
	if want > 0 {
		linger()
	}
	mu.Lock()
	defer mu.Unlock()
	if len(reached) == 0 {
		return Silence, nil
	}
	return "reaches " + strings.Join(slices.Sorted(slices.Values(reached)), " "), nil
}

// isCopy tells a packet from an ICMP error that quotes it, which has the mark
// further in, and from a reply that the switch made out of it.
func isCopy(arrived, sent, mark []byte) bool {
	return bytes.Index(arrived, mark) == bytes.Index(sent, mark) && kindOf(arrived) == kindOf(sent) && tagOf(arrived) == tagOf(sent)
}

func tagOf(frame []byte) bed.Tag {
	tag, _ := bed.Untag(frame)
	return tag
}

func decode(frame []byte) gopacket.Packet {
	return gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default)
}

// kindOf is the ARP operation or ICMPv6 type, in which a reply differs.
func kindOf(frame []byte) int {
	for _, layer := range decode(frame).Layers() {
		switch layer := layer.(type) {
		case *layers.ARP:
			return int(layer.Operation)
		case *layers.ICMPv6:
			return int(layer.TypeCode)
		}
	}
	return 0
}

// Resolve asks for an address by ARP or neighbour solicitation. The outcome is
// "is MAC", followed by "router" if the advertisement says so, or Silence.
func (s *Station) Resolve(ctx context.Context, target netip.Addr) (string, error) {
	frame := Frame{Kind: "arp", To: target}
	if target.Is6() {
		frame.Kind = "ns"
	}
	packet, err := s.build(frame, nil)
	if err != nil {
		return "", err
	}
	answers := make(chan string, 1)
	defer s.watch(nil)
	s.watch(func(arrived []byte) {
		if answer := neighbourAnswer(arrived, target); answer != "" && tagOf(arrived) == (bed.Tag{}) && len(answers) == 0 {
			answers <- answer
		}
	})
	if _, err := s.wire.Write(packet); err != nil {
		return "", err
	}
	select {
	case answer := <-answers:
		return answer, nil
	case <-ctx.Done():
		return Silence, nil
	}
}

func neighbourAnswer(frame []byte, target netip.Addr) string {
	for _, layer := range decode(frame).Layers() {
		switch layer := layer.(type) {
		case *layers.ARP:
			if layer.Operation == layers.ARPReply && bytes.Equal(layer.SourceProtAddress, target.AsSlice()) {
				return "is " + net.HardwareAddr(layer.SourceHwAddress).String()
			}
		case *layers.ICMPv6NeighborAdvertisement:
			for _, option := range layer.Options {
				if option.Type != layers.ICMPv6OptTargetAddress || !bytes.Equal(layer.TargetAddress, target.AsSlice()) {
					continue
				}
				answer := "is " + net.HardwareAddr(option.Data).String()
				if layer.Router() {
					answer += " router"
				}
				return answer
			}
		}
	}
	return ""
}
