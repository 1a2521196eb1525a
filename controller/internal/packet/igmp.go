package packet

import (
	"encoding/binary"
	"errors"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// The message types of IGMP (RFC 3376, 4) and MLD (RFC 2710, 3; RFC 3810, 5).
const (
	igmpQuery, igmpReport1, igmpReport2, igmpLeave, igmpReport3 = 0x11, 0x12, 0x16, 0x17, 0x22
	mldQuery, mldReport1, mldDone, mldReport2                   = 130, 131, 132, 143
)

// The types of a group record (RFC 3376, 4.2.12).
const (
	isInclude = iota + 1
	isExclude
	toInclude
	toExclude
	allowSources
)

var errChecksum = errors.New("the checksum is wrong")

// A groupMessage is IGMP or MLD of any version.
type groupMessage struct {
	isQuery bool
	changes []groupChange
}

type groupChange struct {
	group netip.Addr
	joins bool
}

func (f frame) groupMessage() (m groupMessage, err error) {
	const header = 8
	in := f.transport
	isIGMP := f.src.Is4() && f.protocol == layers.IPProtocolIGMP
	switch {
	case f.laterFragment || !isIGMP && (f.src.Is4() || f.protocol != layers.IPProtocolICMPv6):
		return m, errProtocol
	case len(in) < header:
		return m, errTruncated
	case f.checksum(in) != 0:
		return m, errChecksum
	}
	size, group := 4, in[4:]
	if !isIGMP {
		size, group = 16, in[header:]
	}
	if isIGMP != (in[0] < mldQuery) {
		return m, errProtocol
	}
	switch in[0] {
	case igmpQuery, mldQuery:
		m.isQuery = true
	case igmpReport3, mldReport2:
		m.changes, err = groupRecords(in[header:], int(binary.BigEndian.Uint16(in[6:])), size)
	case igmpReport1, igmpReport2, igmpLeave, mldReport1, mldDone:
		if len(group) < size {
			return m, errTruncated
		}
		ip, _ := netip.AddrFromSlice(group[:size])
		m.changes = []groupChange{{ip, in[0] != igmpLeave && in[0] != mldDone}}
	default:
		return m, errProtocol
	}
	return m, err
}

// groupRecords takes interest in any source for interest in the whole group.
func groupRecords(data []byte, count, size int) (changes []groupChange, err error) {
	const header = 4
	for range count {
		if len(data) < header+size {
			return nil, errTruncated
		}
		kind, sources := data[0], int(binary.BigEndian.Uint16(data[2:]))
		group, _ := netip.AddrFromSlice(data[header : header+size])
		length := header + size*(1+sources) + 4*int(data[1])
		if length > len(data) {
			return nil, errTruncated
		}
		switch data = data[length:]; {
		case kind == isInclude || kind == toInclude:
			changes = append(changes, groupChange{group, sources > 0})
		case kind == isExclude || kind == toExclude || kind == allowSources && sources > 0:
			changes = append(changes, groupChange{group, true})
		}
	}
	return changes, nil
}

// checksum is that of an IGMP or ICMPv6 message between f's addresses, and zero for one that has its own.
func (f frame) checksum(message []byte) uint16 {
	var sum uint32
	if f.src.Is6() {
		sum = gopacket.ComputeChecksum(f.dst.AsSlice(), gopacket.ComputeChecksum(f.src.AsSlice(), uint32(len(message))+uint32(layers.IPProtocolICMPv6)))
	}
	return gopacket.FoldChecksum(gopacket.ComputeChecksum(message, sum))
}

// generalQuery makes an IGMPv3 or MLDv2 query, which hosts of the older versions
// understand too. It has a hop limit of 1 and the router alert, or hosts would ignore it.
func generalQuery(mac [6]byte, source netip.Addr, maxResponse, interval time.Duration) ([]byte, error) {
	const robustness, internetControl = 2, 0xc0
	f, tail := frame{ethSrc: mac, src: source}, []byte{robustness, timeCode(int(interval / time.Second)), 0, 0}
	seal := func(message []byte) gopacket.Payload {
		binary.BigEndian.PutUint16(message[2:], f.checksum(message))
		return message
	}
	if source.Is4() {
		f.ethDst, f.dst = [6]byte{1, 0, 0x5e, 0, 0, 1}, netip.AddrFrom4([4]byte{224, 0, 0, 1})
		message := append([]byte{igmpQuery, timeCode(int(maxResponse / (time.Second / 10))), 7: 0}, tail...)
		return f.ethernet(layers.EthernetTypeIPv4, &layers.IPv4{
			Version: 4, TOS: internetControl, TTL: 1, Protocol: layers.IPProtocolIGMP, SrcIP: f.src.AsSlice(), DstIP: f.dst.AsSlice(),
			Options: []layers.IPv4Option{{OptionType: 0x94, OptionLength: 4, OptionData: []byte{0, 0}}},
		}, seal(message))
	}
	f = f.toGroup(netip.IPv6LinkLocalAllNodes())
	milliseconds := min(maxResponse.Milliseconds(), 0x7fff)
	message := append([]byte{mldQuery, 4: byte(milliseconds >> 8), byte(milliseconds), 23: 0}, tail...)
	routerAlert := gopacket.Payload{byte(layers.IPProtocolICMPv6), 0, 5, 2, 0, 0, 1, 0}
	return f.ethernet(layers.EthernetTypeIPv6, &layers.IPv6{
		Version: 6, HopLimit: 1, NextHeader: layers.IPProtocolIPv6HopByHop, SrcIP: f.src.AsSlice(), DstIP: f.dst.AsSlice(),
	}, routerAlert, seal(message))
}

// timeCode packs a time into a byte, from 128 up in floating point (RFC 3376, 4.1.1).
func timeCode(n int) byte {
	if n < 0x80 {
		return byte(n)
	}
	exponent := 0
	for n = min(n, 0x1f<<10) >> 3; n > 0x1f; n >>= 1 {
		exponent++
	}
	return byte(0x80 | exponent<<4 | n&0x0f)
}
