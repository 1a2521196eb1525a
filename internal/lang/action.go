package lang

import "net/netip"

// Pipeline is one of the two halves of a logical datapath.
type Pipeline uint8

const (
	Ingress Pipeline = iota
	Egress
)

func (p Pipeline) String() string { return [...]string{"ingress", "egress"}[p] }

// Tables is how many logical tables a 23.03 controller has room for.
func (p Pipeline) Tables() int { return [...]int{29, 22}[p] }

// A Stage is one table of one pipeline.
type Stage struct {
	Pipeline Pipeline
	Table    int
}

// Actions is a valid list of actions.
type Actions struct {
	List []Action // empty for drop
	// Prerequisites is implicitly part of the flow's match: a flow that sets
	// tcp.dst applies to TCP only.
	Prerequisites And
}

// An Action is one of the structs below. Actions of one shape share a struct,
// and their [Op] tells them apart.
type Action interface{ Operation() Op }

// Op names an action as the language does. On its own it is an action that has
// no arguments, such as output.
type Op string

// Operation implements [Action].
func (op Op) Operation() Op { return op }

// Actions without arguments.
const (
	OpOutput            Op = "output"
	OpDecrementTTL      Op = "ip.ttl--"
	OpCTClear           Op = "ct_clear"
	OpCTSNATToVIP       Op = "ct_snat_to_vip"
	OpHandleDHCPv6Reply Op = "handle_dhcpv6_reply"
)

// Next runs another table, after the connection tracker for all but OpNext.
type Next struct {
	Op
	To Stage
}

const (
	OpNext        Op = "next"
	OpCTNext      Op = "ct_next"
	OpCTCommitNAT Op = "ct_commit_nat"
)

// Load is field = constant.
type Load struct {
	Op
	Dst   Ref
	Value Constant // a string or an integer, never a set
}

const OpLoad Op = "load"

// Transfer is Dst = Src or Dst <-> Src.
type Transfer struct {
	Op
	Dst, Src Ref
}

const (
	OpMove     Op = "move"
	OpExchange Op = "exchange"
)

// Nested runs Body: on a copy of the packet, on a packet made from it, or, for
// OpCTCommit, on its connection's mark and label.
type Nested struct {
	Op
	Body []Action
}

const (
	OpClone      Op = "clone"
	OpCTCommit   Op = "ct_commit"
	OpARP        Op = "arp"
	OpNDNS       Op = "nd_ns"
	OpNDNA       Op = "nd_na"
	OpNDNARouter Op = "nd_na_router"
	OpICMP4      Op = "icmp4"
	OpICMP4Error Op = "icmp4_error"
	OpICMP6      Op = "icmp6"
	OpICMP6Error Op = "icmp6_error"
	OpTCPReset   Op = "tcp_reset"
	OpSCTPAbort  Op = "sctp_abort"
	OpReject     Op = "reject"
)

// NAT translates an address and goes on to the next table. Without Addr it
// only applies what the connection already has.
type NAT struct {
	Op
	Addr             netip.Addr
	MinPort, MaxPort uint16 // 0 where not given
	To               Stage
}

const (
	OpCTDNAT        Op = "ct_dnat"
	OpCTSNAT        Op = "ct_snat"
	OpCTDNATInCZone Op = "ct_dnat_in_czone"
	OpCTSNATInCZone Op = "ct_snat_in_czone"
)

// Call is a function of fields, as in Result = lookup_arp(Args...).
type Call struct {
	Op
	Result Ref // Symbol is nil if the function has no result
	Args   []Ref
}

const (
	OpPush              Op = "push"
	OpPop               Op = "pop"
	OpGetARP            Op = "get_arp"
	OpPutARP            Op = "put_arp"
	OpLookupARP         Op = "lookup_arp"
	OpLookupARPIP       Op = "lookup_arp_ip"
	OpGetND             Op = "get_nd"
	OpPutND             Op = "put_nd"
	OpLookupND          Op = "lookup_nd"
	OpLookupNDIP        Op = "lookup_nd_ip"
	OpGetFDB            Op = "get_fdb"
	OpPutFDB            Op = "put_fdb"
	OpLookupFDB         Op = "lookup_fdb"
	OpCheckInPortSec    Op = "check_in_port_sec"
	OpCheckOutPortSec   Op = "check_out_port_sec"
	OpChkLBHairpin      Op = "chk_lb_hairpin"
	OpChkLBHairpinReply Op = "chk_lb_hairpin_reply"
	OpChkLBAff          Op = "chk_lb_aff"
	OpChkECMPNH         Op = "chk_ecmp_nh"
	OpChkECMPNHMAC      Op = "chk_ecmp_nh_mac"
	OpHandleSvcCheck    Op = "handle_svc_check"
)

// Numeric is a function of one number, as in Result = check_pkt_larger(N).
type Numeric struct {
	Op
	Result Ref // Symbol is nil if the function has no result
	N      int
}

const (
	OpSetQueue       Op = "set_queue"
	OpCheckPktLarger Op = "check_pkt_larger"
)
