package packet

import (
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv6"
	"github.com/insomniacslk/dhcp/iana"

	"ovngo/internal/dhcp"
)

const (
	forever = math.MaxUint32 * time.Second
	// maxAssociations is how many IA_NA and IA_PD options of one message are
	// answered, and how many addresses of each are withdrawn.
	maxAssociations = 8
	// maxDUID is the longest identifier of RFC 8415, 11.1.
	maxDUID = 130
)

// An assignment is what a flow gives a port. It has no address in stateless mode.
type assignment struct {
	server  dhcpv6.DUID
	address net.IP
	options []dhcpv6.Option
}

func readAssignment(list []byte) (a assignment, err error) {
	const noUpdates = 0x04 // the N bit of RFC 4704, 4.1
	for code, data := range dhcp.V6.Split(list) {
		switch code {
		case dhcp.ServerID6:
			a.server = &dhcpv6.DUIDLL{HWType: iana.HWTypeEthernet, LinkLayerAddr: data}
		case dhcp.Address6:
			a.address = net.IP(data).To16()
		case dhcp.FQDN6:
			data = append([]byte{noUpdates}, data...)
			fallthrough
		default:
			a.options = append(a.options, &dhcpv6.OptionGeneric{OptionCode: dhcpv6.OptionCode(code), OptionData: data})
		}
	}
	if a.server == nil {
		return a, errors.New("the flow has no server_id")
	}
	return a, nil
}

func (f frame) dhcpv6() (udpPorts, *dhcpv6.Message, error) {
	ports, payload, err := f.udpPayload()
	if err != nil {
		return ports, nil, err
	}
	if !f.src.Is6() {
		return ports, nil, errProtocol
	}
	message, err := parseDHCPv6(payload)
	if err != nil {
		return ports, nil, fmt.Errorf("DHCPv6: %w", err)
	}
	return ports, message, nil
}

// parseDHCPv6 decodes only the options that are used here. Others can hold
// compressed names and whole messages, which cost what their sender likes.
func parseDHCPv6(payload []byte) (*dhcpv6.Message, error) {
	const header = 4
	if len(payload) < header {
		return nil, errTruncated
	}
	m := &dhcpv6.Message{MessageType: dhcpv6.MessageType(payload[0]), TransactionID: dhcpv6.TransactionID(payload[1:header])}
	return m, m.Options.FromBytesWithParser(payload[header:], parseOption6)
}

func parseOption6(code dhcpv6.OptionCode, data []byte) (dhcpv6.Option, error) {
	switch code {
	case dhcpv6.OptionClientID, dhcpv6.OptionServerID:
		if len(data) > maxDUID {
			return nil, errors.New("an identifier is too long")
		}
		return dhcpv6.ParseOption(code, data)
	case dhcpv6.OptionStatusCode:
		return dhcpv6.ParseOption(code, data)
	case dhcpv6.OptionIANA, dhcpv6.OptionIAPD:
		return dhcpv6.ParseOption(code, bareAssociation(data))
	}
	return &dhcpv6.OptionGeneric{OptionCode: code, OptionData: data}, nil
}

// bareAssociation keeps of an IA_NA or IA_PD its status and its addresses or
// prefixes, without the options nested in those (RFC 8415, 21.4, 21.6, 21.21, 21.22).
func bareAssociation(data []byte) []byte {
	const fixed, addressLength, prefixLength = 12, 24, 25
	if len(data) < fixed {
		return data
	}
	bare := slices.Clone(data[:fixed])
	for code, inner := range dhcp.V6.Split(data[fixed:]) {
		switch dhcpv6.OptionCode(code) {
		case dhcpv6.OptionIAAddr:
			inner = inner[:min(len(inner), addressLength)]
		case dhcpv6.OptionIAPrefix:
			inner = inner[:min(len(inner), prefixLength)]
		case dhcpv6.OptionStatusCode:
		default:
			continue
		}
		bare = append(append(bare, byte(code>>8), byte(code), byte(len(inner)>>8), byte(len(inner))), inner...)
	}
	return bare
}

// answerDHCPv6 follows RFC 8415, 18.3.
func answerDHCPv6(r request, f frame) ([]byte, error) {
	ports, in, err := f.dhcpv6()
	if err != nil {
		return nil, err
	}
	a, err := readAssignment(r.arguments)
	if err != nil || !a.isAddressedBy(in) {
		return nil, err
	}
	out := &dhcpv6.Message{MessageType: dhcpv6.MessageTypeReply, TransactionID: in.TransactionID}
	if client := in.Options.ClientID(); client != nil {
		out.AddOption(dhcpv6.OptClientID(client))
	}
	out.AddOption(dhcpv6.OptServerID(a.server))
	if !a.fill(in, out) {
		return nil, nil
	}
	return f.withUDP(ports, out.ToBytes())
}

// isAddressedBy reports whether a message is valid, and for this server (RFC 8415, 16).
func (a assignment) isAddressedBy(in *dhcpv6.Message) bool {
	client, server := in.Options.ClientID(), in.Options.ServerID()
	switch in.MessageType {
	case dhcpv6.MessageTypeSolicit, dhcpv6.MessageTypeConfirm, dhcpv6.MessageTypeRebind:
		return client != nil && server == nil
	case dhcpv6.MessageTypeRequest, dhcpv6.MessageTypeRenew, dhcpv6.MessageTypeRelease, dhcpv6.MessageTypeDecline:
		return client != nil && server != nil && a.server.Equal(server)
	case dhcpv6.MessageTypeInformationRequest:
		return server == nil || a.server.Equal(server)
	}
	return false
}

func status6(code iana.StatusCode) dhcpv6.Option { return &dhcpv6.OptStatusCode{StatusCode: code} }

// fill completes a reply, and reports whether to send it.
func (a assignment) fill(in, out *dhcpv6.Message) bool {
	switch in.MessageType {
	case dhcpv6.MessageTypeRelease, dhcpv6.MessageTypeDecline:
		out.AddOption(status6(iana.StatusSuccess))
		return true
	case dhcpv6.MessageTypeConfirm:
		return a.confirm(in, out)
	case dhcpv6.MessageTypeSolicit:
		out.MessageType = dhcpv6.MessageTypeAdvertise
		if a.address != nil && in.Options.OneIANA() != nil {
			// The highest preference spares the client its wait for other servers (18.2.1).
			out.AddOption(&dhcpv6.OptionGeneric{OptionCode: dhcpv6.OptionPreference, OptionData: []byte{255}})
		}
	}
	if in.MessageType != dhcpv6.MessageTypeInformationRequest {
		a.assign(in, out)
	}
	out.Options.Options = append(out.Options.Options, a.options...)
	return true
}

// confirm denies any address but the port's, so that a client whose port has a
// new one asks again. It has no opinion in stateless mode.
func (a assignment) confirm(in, out *dhcpv6.Message) bool {
	verdict, asked := iana.StatusSuccess, false
	for _, ia := range in.Options.IANA() {
		for _, held := range ia.Options.Addresses() {
			if asked = true; !held.IPv6Addr.Equal(a.address) {
				verdict = iana.StatusNotOnLink
			}
		}
	}
	out.AddOption(status6(verdict))
	return asked && a.address != nil
}

// assign gives the port's address to the first IA_NA, and nothing to any other association.
func (a assignment) assign(in, out *dhcpv6.Message) {
	extending := in.MessageType == dhcpv6.MessageTypeRenew || in.MessageType == dhcpv6.MessageTypeRebind
	for i, asked := range firstFew(in.Options.IANA()) {
		ia := &dhcpv6.OptIANA{IaId: asked.IaId}
		if i > 0 || a.address == nil {
			ia.Options.Add(status6(iana.StatusNoAddrsAvail))
			out.AddOption(ia)
			continue
		}
		ia.T1, ia.T2 = forever, forever
		ia.Options.Add(&dhcpv6.OptIAAddress{IPv6Addr: a.address, PreferredLifetime: forever, ValidLifetime: forever})
		for _, held := range firstFew(asked.Options.Addresses()) {
			if extending && !held.IPv6Addr.Equal(a.address) {
				ia.Options.Add(&dhcpv6.OptIAAddress{IPv6Addr: held.IPv6Addr}) // lifetimes of zero withdraw it
			}
		}
		out.AddOption(ia)
	}
	for _, asked := range firstFew(in.Options.IAPD()) {
		ia := &dhcpv6.OptIAPD{IaId: asked.IaId}
		ia.Options.Add(status6(iana.StatusNoPrefixAvail))
		out.AddOption(ia)
	}
}

func firstFew[T any](all []T) []T { return all[:min(len(all), maxAssociations)] }
