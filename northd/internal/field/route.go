package field

import "strconv"

// Digest holds 64 bits of a hash.
type Digest = Field[uint64]

// NewDigest declares a Digest.
func NewDigest(name string) Digest {
	return Digest{name, func(n uint64) string { return "0x" + strconv.FormatUint(n, 16) }}
}

// The fields that routing uses.
var (
	// RouteMark is pkt.mark, which an int may be too small for.
	RouteMark = Field[uint32]{"pkt.mark", func(n uint32) string { return strconv.FormatUint(uint64(n), 10) }}

	// The MTU in an ICMP error can only be assigned.
	ICMP4MTU = NewNumber("icmp4.frag_mtu")
	ICMP6MTU = NewNumber("icmp6.frag_mtu")

	// The port and the neighbour by which a connection came.
	ReplyPort = NewNumber("ct_mark.ecmp_reply_port")
	ReplyMAC  = NewMAC("ct_label.ecmp_reply_eth")
)
