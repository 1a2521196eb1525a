package field

// The fields of ovn-sb(5) that rules use.
var (
	InPort  = newPort("inport")
	OutPort = newPort("outport")
	// Loopback lets a packet leave by the port on which it came.
	Loopback = NewFlag("flags.loopback")

	EthSrc = NewMAC("eth.src")
	EthDst = NewMAC("eth.dst")

	ARPOp        = NewNumber("arp.op")
	ARPSender    = NewIP("arp.spa")
	ARPTarget    = NewIP("arp.tpa")
	ARPSenderMAC = NewMAC("arp.sha")
	ARPTargetMAC = NewMAC("arp.tha")
	RARPOp       = NewNumber("rarp.op")

	NDTarget    = NewIP("nd.target")
	NDSourceMAC = NewMAC("nd.sll")
	NDTargetMAC = NewMAC("nd.tll")

	TTL    = NewNumber("ip.ttl")
	IP4Src = NewIP("ip4.src")
	IP4Dst = NewIP("ip4.dst")
	IP6Src = NewIP("ip6.src")
	IP6Dst = NewIP("ip6.dst")

	ICMP4Type = NewNumber("icmp4.type")
	ICMP4Code = NewNumber("icmp4.code")
	ICMP6Type = NewNumber("icmp6.type")
	ICMP6Code = NewNumber("icmp6.code")

	UDPSrc = NewNumber("udp.src")
	UDPDst = NewNumber("udp.dst")

	// Blocked marks a connection that was allowed once and is denied now.
	Blocked = NewFlag("ct_mark.blocked")
)
