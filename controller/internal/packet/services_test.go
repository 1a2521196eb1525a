package packet

import (
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket/layers"
	"github.com/insomniacslk/dhcp/dhcpv4"
	"github.com/insomniacslk/dhcp/dhcpv6"
	"github.com/insomniacslk/dhcp/iana"
	"github.com/miekg/dns"
	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
	"ovngo/internal/domain"
	"ovngo/openflow"
)

// A serviceRig runs one service on the test's goroutine and clock, outside the recover of Run.
type serviceRig struct {
	*Handlers
	service Service
	clock   time.Time
	sent    [][]byte
	resumed []openflow.PacketIn
}

func newServiceRig(s Service) *serviceRig {
	r := &serviceRig{service: s, clock: time.Unix(1000, 0)}
	r.Handlers = New(Config{
		Send:     func(p openflow.PacketOut) error { r.sent = append(r.sent, p.Packet); return nil },
		Resume:   func(p openflow.PacketIn) error { r.resumed = append(r.resumed, p); return nil },
		Services: []Service{s}, Logger: slog.New(slog.DiscardHandler),
	})
	r.now = func() time.Time { return r.clock }
	s.tick(r.clock)
	return r
}

// pass moves the clock from one deadline to the next, and calls sent for each packet.
func (r *serviceRig) pass(d time.Duration, sent func(packet []byte)) {
	for end := r.clock.Add(d); ; {
		r.sent = nil
		next := r.service.tick(r.clock)
		for _, packet := range r.sent {
			sent(packet)
		}
		if r.clock = next; next.IsZero() || next.After(end) {
			r.clock = end
			return
		}
	}
}

// ask returns the answer to a paused packet, or nil. Without one, the packet must go on as it came.
func (r *serviceRig) ask(t *testing.T, opcode layout.Opcode, arguments, packet []byte) *frame {
	result, original := openflow.Reg(2).Bit(3), slices.Clone(packet)
	in := newRequest(opcode, 1, packet)
	in.arguments, _ = layout.AppendResult(nil, result)
	in.arguments, r.resumed = append(in.arguments, arguments...), nil
	_ = r.handlers[opcode](in)
	require.Len(t, r.resumed, 1)
	if out := r.resumed[0]; out.Metadata.Value(result).Lo == 0 {
		require.Equal(t, original, out.Packet)
		return nil
	}
	f, err := decode(r.resumed[0].Packet)
	require.NoError(t, err)
	require.LessOrEqual(t, len(f.datagram), 1500)
	return &f
}

func (f frame) datagramOf(payload []byte) []byte {
	packet, _ := f.withUDP(udpPorts{1000, 2000}, payload) // one that is too long stays empty
	return packet
}

func payloadOf(t *testing.T, f *frame) []byte {
	_, payload, err := f.udpPayload()
	require.NoError(t, err)
	return payload
}

// The fuzz targets take their input both as a whole frame and as the payload of a sound one.

func FuzzDHCPv4(f *testing.F) {
	offered := net.IP{10, 0, 0, 1}
	for _, kind := range []dhcpv4.MessageType{dhcpv4.MessageTypeDiscover, dhcpv4.MessageTypeRequest, dhcpv4.MessageTypeInform, dhcpv4.MessageTypeDecline} {
		m := &dhcpv4.DHCPv4{OpCode: dhcpv4.OpcodeBootRequest, ClientHWAddr: v4.ethSrc[:], Options: dhcpv4.Options{61: {1, 2}, 50: offered}}
		m.UpdateOption(dhcpv4.OptMessageType(kind))
		f.Add(m.ToBytes())
	}
	options := []byte{0, 4, 10, 0, 0, 1, 54, 4, 10, 0, 0, 2, 51, 4, 0, 0, 0, 60}
	f.Fuzz(func(t *testing.T, in []byte) {
		r := newServiceRig(DHCPServer{})
		r.ask(t, layout.OpcodePutDHCP, options, in)
		if answer := r.ask(t, layout.OpcodePutDHCP, options, v4.datagramOf(in)); answer != nil {
			m, err := dhcpv4.FromBytes(payloadOf(t, answer))
			require.NoError(t, err)
			require.Equal(t, in[4:8], m.TransactionID[:])
			require.True(t, m.YourIPAddr.Equal(offered) || m.YourIPAddr.IsUnspecified(), "gives %s", m.YourIPAddr)
		}
	})
}

var server6 = &dhcpv6.DUIDLL{HWType: iana.HWTypeEthernet, LinkLayerAddr: v6.ethDst[:]}

func FuzzDHCPv6(f *testing.F) {
	for kind := dhcpv6.MessageTypeSolicit; kind <= dhcpv6.MessageTypeInformationRequest; kind++ {
		m, ia := &dhcpv6.Message{MessageType: kind}, &dhcpv6.OptIANA{}
		ia.Options.Add(&dhcpv6.OptIAAddress{IPv6Addr: v6.dst.AsSlice()})
		m.Options.Options = dhcpv6.Options{dhcpv6.OptClientID(server6), ia, &dhcpv6.OptIAPD{}}
		f.Add(m.ToBytes())
		m.AddOption(dhcpv6.OptServerID(server6))
		f.Add(m.ToBytes())
	}
	options := slices.Concat([]byte{0, 2, 0, 6}, v6.ethDst[:], []byte{0, 5, 0, 16}, v6.src.AsSlice())
	f.Fuzz(func(t *testing.T, in []byte) {
		r := newServiceRig(DHCPServer{})
		r.ask(t, layout.OpcodePutDHCPv6, options, in)
		if answer := r.ask(t, layout.OpcodePutDHCPv6, options, v6.datagramOf(in)); answer != nil {
			m, err := dhcpv6.MessageFromBytes(payloadOf(t, answer))
			require.NoError(t, err)
			for _, ia := range m.Options.IANA() {
				for _, a := range ia.Options.Addresses() {
					require.True(t, a.ValidLifetime == 0 || a.IPv6Addr.Equal(v6.src.AsSlice()), "gives %s", a.IPv6Addr)
				}
			}
		}
	})
}

// newDNSRig knows many.test, with 200 addresses, and a reverse name. Another switch knows hidden.test.
func newDNSRig() *serviceRig {
	records, scopes := NewFeed[DNSEntry, domain.Record](nil), NewFeed[DNSScope, bool](nil)
	many := domain.Record{Name: "many.test"}
	for i := range 200 {
		many.Addresses = append(many.Addresses, netip.AddrFrom4([4]byte{10, 3: byte(i)}))
	}
	records.Set(DNSEntry{DNSZone{1}, "many"}, many)
	records.Set(DNSEntry{DNSZone{1}, "reverse"}, domain.Record{Name: "1.0.0.10.in-addr.arpa", Target: "many.test"})
	records.Set(DNSEntry{DNSZone{2}, "hidden"}, domain.Record{Name: "hidden.test", Addresses: many.Addresses})
	scopes.Set(DNSScope{DNSZone{1}, 7}, true)
	scopes.Set(DNSScope{DNSZone{2}, 8}, true)
	return newServiceRig(NewDNSServer(records, scopes))
}

func question(name string, kind, room uint16) []byte {
	m := &dns.Msg{Question: []dns.Question{{Name: name, Qtype: kind, Qclass: dns.ClassINET}}}
	if room != 0 {
		m.SetEdns0(room, false)
	}
	packed, _ := m.Pack()
	return packed
}

func TestDNSAnswersFitTheClientAndStayOnTheirSwitch(t *testing.T) {
	r := newDNSRig()
	for room, want := range map[uint16]int{0: 512, 100: 512, 800: 800, 4096: maxDNSMessage} {
		payload := payloadOf(t, r.ask(t, layout.OpcodeDNSLookup, nil, v4.datagramOf(question("many.test.", dns.TypeA, room))))
		var m dns.Msg
		require.NoError(t, m.Unpack(payload))
		require.False(t, m.Truncated)
		require.LessOrEqual(t, len(payload), want)
		require.Greater(t, len(payload), want-16, "another address would fit")
	}
	require.Nil(t, r.ask(t, layout.OpcodeDNSLookup, nil, v4.datagramOf(question("hidden.test.", dns.TypeA, 0))))
}

func FuzzDNS(f *testing.F) {
	f.Add(question("MANY.test.", dns.TypeANY, 4096))
	f.Add(question("many.test.", dns.TypeAAAA, 0))
	f.Add(question("1.0.0.10.in-addr.arpa.", dns.TypePTR, 0))
	r := newDNSRig()
	f.Fuzz(func(t *testing.T, in []byte) {
		r.ask(t, layout.OpcodeDNSLookup, nil, in)
		if answer := r.ask(t, layout.OpcodeDNSLookup, nil, v6.datagramOf(in)); answer != nil {
			var m dns.Msg
			payload := payloadOf(t, answer)
			require.NoError(t, m.Unpack(payload))
			require.True(t, m.Response)
			require.Equal(t, in[:2], payload[:2])
			require.LessOrEqual(t, len(payload), maxDNSMessage)
		}
	})
}

var bareAdvertisement = []byte{layers.ICMPv6TypeRouterAdvertisement, 15: 0}

func FuzzSolicitation(f *testing.F) {
	f.Add(v6.icmp(layers.ICMPv6TypeRouterSolicitation))
	f.Add(v4.icmp(layers.ICMPv6TypeRouterSolicitation))
	f.Fuzz(func(t *testing.T, in []byte) {
		r := newServiceRig(NewAdvertiser(NewFeed[SwitchPort, Periodic](nil)))
		if answer := r.ask(t, layout.OpcodePutRA, bareAdvertisement, in); answer != nil {
			require.Len(t, answer.transport, len(bareAdvertisement))
			require.Zero(t, answer.checksum(answer.transport))
		}
	})
}

func TestAdvertisementsStartFastAndThenKeepTheirInterval(t *testing.T) {
	settings, port := NewFeed[SwitchPort, Periodic](nil), SwitchPort{7, 1}
	r := newServiceRig(NewAdvertiser(settings))
	settings.Set(port, Periodic{Source: v6.src, Message: string(bareAdvertisement), MinInterval: 100 * time.Second, MaxInterval: 100 * time.Second})
	var times []int64
	note := func([]byte) { times = append(times, r.clock.Unix()-1000) }
	r.pass(250*time.Second, note)
	settings.Delete(port)
	r.pass(time.Hour, note)
	require.Equal(t, []int64{0, 16, 32, 132, 232}, times)
}
