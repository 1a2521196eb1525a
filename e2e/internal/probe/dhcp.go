package probe

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/netip"
	"strings"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/insomniacslk/dhcp/dhcpv4"
	"github.com/insomniacslk/dhcp/dhcpv6"
	"github.com/insomniacslk/dhcp/iana"
)

// A DHCPRequest describes one crafted message of DHCPv4 or DHCPv6.
type DHCPRequest struct {
	Frame              // its Kind is the message type, in lower case
	Address netip.Addr // that the client asks for, or says that it has
	Server  string     // an IPv4 address or, for DHCPv6, a MAC
	// IPXE and Broadcast are option 175 and the flag of DHCPv4.
	IPXE, Broadcast bool
}

// exchange sends a frame, if there is one, and returns the first description of an arrival that is not Silence.
func (s *Station) exchange(ctx context.Context, packet []byte, describe func(gopacket.Packet) string) (string, error) {
	return s.overhear(ctx, packet, s, func(arrived []byte) string { return describe(decode(arrived)) })
}

func serializeFrame(stack []gopacket.SerializableLayer) ([]byte, error) {
	buffer := gopacket.NewSerializeBuffer()
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, stack...)
	return buffer.Bytes(), err
}

func (s *Station) datagram(f Frame, from, to uint16, payload []byte) ([]byte, error) {
	f.Kind, f.EthSrc, f.SrcPort, f.DstPort = "udp", s.MAC, from, to
	return serializeFrame(f.transport(payload))
}

func (s *Station) linkLocal() netip.Addr {
	m := s.MAC
	return netip.AddrFrom16([16]byte{0xfe, 0x80, 8: m[0] ^ 2, m[1], m[2], 0xff, 0xfe, m[3], m[4], m[5]})
}

func payloadFrom(p gopacket.Packet, port layers.UDPPort) []byte {
	if udp, ok := p.TransportLayer().(*layers.UDP); ok && udp.SrcPort == port {
		return udp.Payload
	}
	return nil
}

// messageType finds a type by the name that the library prints.
func messageType[T interface {
	~uint8
	String() string
}](name string) (T, error) {
	for kind := T(1); kind < 12; kind++ {
		if strings.EqualFold(kind.String(), name) {
			return kind, nil
		}
	}
	return 0, fmt.Errorf("no message type is called %q", name)
}

func (s *Station) buildDHCP(q DHCPRequest) ([]byte, dhcpv4.TransactionID, error) {
	kind, err := messageType[dhcpv4.MessageType](q.Kind)
	if err != nil {
		return nil, dhcpv4.TransactionID{}, err
	}
	q.From, q.To = cmp.Or(q.From, netip.IPv4Unspecified()), cmp.Or(q.To, netip.MustParseAddr("255.255.255.255"))
	m, err := dhcpv4.New(dhcpv4.WithHwAddr(s.MAC), dhcpv4.WithMessageType(kind), dhcpv4.WithClientIP(q.From.AsSlice()), dhcpv4.WithBroadcast(q.Broadcast))
	if err != nil {
		return nil, dhcpv4.TransactionID{}, err
	}
	if q.Address.IsValid() {
		m.UpdateOption(dhcpv4.OptRequestedIPAddress(q.Address.AsSlice()))
	}
	if q.Server != "" {
		m.UpdateOption(dhcpv4.OptServerIdentifier(net.ParseIP(q.Server)))
	}
	if q.IPXE {
		m.UpdateOption(dhcpv4.OptGeneric(dhcpv4.OptionEtherboot, []byte{1, 1, 1}))
	}
	packet, err := s.datagram(q.Frame, dhcpv4.ClientPort, dhcpv4.ServerPort, m.ToBytes())
	return packet, m.TransactionID, err
}

// AskDHCP sends one DHCPv4 message. The outcome is "TYPE ADDRESS to ADDRESS from
// MAC", then "lease" if it has one and "boot FILE" if it names one, or Silence.
func (s *Station) AskDHCP(ctx context.Context, q DHCPRequest) (string, error) {
	packet, id, err := s.buildDHCP(q)
	if err != nil {
		return "", err
	}
	return s.exchange(ctx, packet, func(p gopacket.Packet) string {
		m, err := dhcpv4.FromBytes(payloadFrom(p, dhcpv4.ServerPort))
		if err != nil || m.TransactionID != id {
			return Silence
		}
		outcome := fmt.Sprintf("%s %s to %s from %s", strings.ToLower(m.MessageType().String()), m.YourIPAddr,
			p.NetworkLayer().NetworkFlow().Dst(), p.LinkLayer().LinkFlow().Src())
		if m.Options.Has(dhcpv4.OptionIPAddressLeaseTime) {
			outcome += " lease"
		}
		if file := m.BootFileNameOption(); file != "" {
			outcome += " boot " + file
		}
		return outcome + " ."
	})
}

func (s *Station) buildDHCPv6(q DHCPRequest) ([]byte, dhcpv6.TransactionID, error) {
	kind, err := messageType[dhcpv6.MessageType](q.Kind)
	if err != nil {
		return nil, dhcpv6.TransactionID{}, err
	}
	m, err := dhcpv6.NewMessage(dhcpv6.WithClientID(&dhcpv6.DUIDLL{HWType: iana.HWTypeEthernet, LinkLayerAddr: s.MAC}))
	if err != nil {
		return nil, dhcpv6.TransactionID{}, err
	}
	m.MessageType = kind
	if server, err := net.ParseMAC(q.Server); err == nil {
		m.AddOption(dhcpv6.OptServerID(&dhcpv6.DUIDLL{HWType: iana.HWTypeEthernet, LinkLayerAddr: server}))
	}
	if ia := (&dhcpv6.OptIANA{IaId: [4]byte{3: 1}}); kind != dhcpv6.MessageTypeInformationRequest {
		if q.Address.IsValid() {
			ia.Options.Add(&dhcpv6.OptIAAddress{IPv6Addr: q.Address.AsSlice()})
		}
		m.AddOption(ia)
	}
	q.From, q.To = s.linkLocal(), cmp.Or(q.To, netip.MustParseAddr("ff02::1:2"))
	packet, err := s.datagram(q.Frame, dhcpv6.DefaultClientPort, dhcpv6.DefaultServerPort, m.ToBytes())
	return packet, m.TransactionID, err
}

// AskDHCPv6 sends one DHCPv6 message. The outcome is its answer's type, each
// address, as "withdrawn ADDRESS" if it has no lifetime, and each status, or Silence.
func (s *Station) AskDHCPv6(ctx context.Context, q DHCPRequest) (string, error) {
	packet, id, err := s.buildDHCPv6(q)
	if err != nil {
		return "", err
	}
	return s.exchange(ctx, packet, func(p gopacket.Packet) string {
		answer, err := dhcpv6.MessageFromBytes(payloadFrom(p, dhcpv6.DefaultServerPort))
		if err != nil || answer.TransactionID != id {
			return Silence
		}
		return describeDHCPv6(answer)
	})
}

func describeDHCPv6(m *dhcpv6.Message) string {
	words := []string{m.MessageType.String()}
	for _, ia := range m.Options.IANA() {
		for _, a := range ia.Options.Addresses() {
			if a.ValidLifetime == 0 {
				words = append(words, "withdrawn")
			}
			words = append(words, a.IPv6Addr.String())
		}
		if status := ia.Options.Status(); status != nil {
			words = append(words, status.StatusCode.String())
		}
	}
	if status := m.Options.Status(); status != nil {
		words = append(words, status.StatusCode.String())
	}
	return strings.ToLower(strings.Join(words, " ")) + " ."
}
