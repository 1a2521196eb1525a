package packet

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv4"

	"ovngo/controller/internal/layout"
	"ovngo/internal/dhcp"
)

// DHCPServer answers DHCPv4 and DHCPv6. It has no state: a port's address and
// options come with each request, from the flow that paused it.
type DHCPServer struct{}

func (DHCPServer) attach(h *Handlers) {
	h.handlers[layout.OpcodePutDHCP] = h.answer(h.answerDHCPv4)
	h.handlers[layout.OpcodePutDHCPv6] = h.answer(answerDHCPv6)
}

func (DHCPServer) tick(time.Time) time.Time { return time.Time{} }

var limitedBroadcast = netip.AddrFrom4([4]byte{255, 255, 255, 255})

// An offer is what a flow gives a port.
type offer struct {
	address    netip.Addr
	nextServer net.IP
	options    dhcpv4.Options
}

// readOffer takes apart a flow's options. iPXE announces itself with option 175,
// and gets bootfile_name. Other firmware gets bootfile_name_alt, which loads iPXE.
func readOffer(list []byte, isIPXE bool) (o offer, err error) {
	o.options = dhcpv4.Options{}
	var alternative []byte
	for code, data := range dhcp.V4.Split(list) {
		switch code {
		case dhcp.OfferedIP:
			o.address, _ = netip.AddrFromSlice(data)
		case dhcp.NextServer:
			o.nextServer = net.IP(data).To4()
		case dhcp.BootfileAlt:
			alternative = data
		default:
			o.options[uint8(code)] = data
		}
	}
	if alternative != nil && (!isIPXE || o.options[dhcp.Bootfile] == nil) {
		o.options[dhcp.Bootfile] = alternative
	}
	if !o.address.Is4() {
		return o, errors.New("the flow offers no address")
	}
	return o, nil
}

// answerDHCPv4 follows RFC 2131, 4.3.
func (h *Handlers) answerDHCPv4(r request, f frame) ([]byte, error) {
	ports, payload, err := f.udpPayload()
	if err != nil {
		return nil, err
	}
	in, err := dhcpv4.FromBytes(payload)
	if err != nil {
		return nil, fmt.Errorf("DHCPv4: %w", err)
	}
	if !f.src.Is4() || in.OpCode != dhcpv4.OpcodeBootRequest {
		return nil, errProtocol
	}
	o, err := readOffer(r.arguments, in.Options.Has(dhcpv4.OptionEtherboot))
	if err != nil {
		return nil, err
	}
	out := &dhcpv4.DHCPv4{
		OpCode: dhcpv4.OpcodeBootReply, HWType: in.HWType, ClientHWAddr: in.ClientHWAddr, TransactionID: in.TransactionID,
		Flags: in.Flags, GatewayIPAddr: in.GatewayIPAddr, ServerIPAddr: o.nextServer, Options: o.options,
	}
	if in.MessageType() == dhcpv4.MessageTypeDecline {
		h.config.Logger.Debug("a guest declined its DHCP address as being in use", "address", o.address, "mac", net.HardwareAddr(f.ethSrc[:]))
	}
	kind := o.fill(in, out)
	if kind == dhcpv4.MessageTypeNone {
		return nil, nil
	}
	out.UpdateOption(dhcpv4.OptMessageType(kind))
	if id := in.Options.Get(dhcpv4.OptionClientIdentifier); len(id) > 0 && len(id) <= 255 { // RFC 6842
		out.Options[dhcpv4.OptionClientIdentifier.Code()] = id
	}
	switch client := addressOf(out.ClientIPAddr); { // RFC 2131, 4.1
	case isUnicast(client):
		f.dst = client
	case kind == dhcpv4.MessageTypeNak || in.IsBroadcast():
		f.dst = limitedBroadcast
	default:
		f.dst = o.address
	}
	return f.withUDP(ports, out.ToBytes())
}

// addressOf takes an address that is not there as 0.0.0.0.
func addressOf(ip net.IP) netip.Addr {
	if a, ok := netip.AddrFromSlice(ip); ok {
		return a.Unmap()
	}
	return netip.IPv4Unspecified()
}

// fill completes a reply, and returns its type. RELEASE and DECLINE get none,
// and change nothing, since the address belongs to the port.
func (o offer) fill(in, out *dhcpv4.DHCPv4) dhcpv4.MessageType {
	server := o.options[dhcp.ServerID]
	switch in.MessageType() {
	case dhcpv4.MessageTypeDiscover:
		out.YourIPAddr = o.address.AsSlice()
		return dhcpv4.MessageTypeOffer
	case dhcpv4.MessageTypeInform:
		out.ClientIPAddr = in.ClientIPAddr
		for _, code := range []uint8{dhcp.LeaseTime, dhcp.T1, dhcp.T2} {
			delete(out.Options, code)
		}
		return dhcpv4.MessageTypeAck
	case dhcpv4.MessageTypeRequest:
	default:
		return dhcpv4.MessageTypeNone
	}
	if chosen := in.Options.Get(dhcpv4.OptionServerIdentifier); chosen != nil && server != nil && !bytes.Equal(chosen, server) {
		return dhcpv4.MessageTypeNone // the client has taken another server's offer
	}
	asked := in.RequestedIPAddress()
	if asked == nil {
		asked = in.ClientIPAddr
	}
	if addressOf(asked) == o.address {
		out.ClientIPAddr, out.YourIPAddr = in.ClientIPAddr, o.address.AsSlice()
		return dhcpv4.MessageTypeAck
	}
	out.ServerIPAddr, out.Options = nil, dhcpv4.Options{}
	if server != nil {
		out.Options[dhcp.ServerID] = server
	}
	return dhcpv4.MessageTypeNak
}
