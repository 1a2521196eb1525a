package packet

import (
	"bytes"
	"net/netip"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"ovngo/openflow"
)

// Open vSwitch must find in a composed frame what the match asked for.
func TestComposedFramesParseAsTheirMatch(t *testing.T) {
	ip := func(text string) openflow.Value { return openflow.IP(netip.MustParseAddr(text)) }
	ethernet := openflow.Match{}.WithUint(openflow.EthSrc, 0x0a).WithUint(openflow.EthDst, 0x0b)
	v4 := ethernet.WithUint(openflow.EthType, 0x800).WithExact(openflow.IPv4Dst, ip("10.0.0.2")).WithUint(openflow.IPTTL, 9)
	v6 := ethernet.WithUint(openflow.EthType, 0x86dd).WithExact(openflow.IPv6Src, ip("fd00::1")).WithUint(openflow.IPTTL, 255)
	for want, m := range map[string]openflow.Match{
		"dl_vlan=5 dl_vlan_pcp=3 dl_src=00:00:00:00:00:0a nw_dst=10.0.0.2 nw_ttl=9": v4.WithUint(openflow.VLANTCI, 0x7005),
		"tcp tp_dst=80 tcp_flags=syn|ack nw_tos=40 nw_ecn=1": v4.WithUint(openflow.IPProto, 6).WithUint(openflow.TCPDst, 80).
			WithUint(openflow.TCPFlags, 0x12).WithUint(openflow.IPDSCP, 10).WithUint(openflow.IPECN, 1),
		"sctp6 ipv6_src=fd00::1 ipv6_label=0x00007 tp_src=9": v6.WithUint(openflow.IPProto, 132).WithUint(openflow.SCTPSrc, 9).WithUint(openflow.IPv6Label, 7),
		"arp arp_op=2 arp_tpa=10.0.0.3 arp_sha=00:00:00:00:00:0c": ethernet.WithUint(openflow.EthType, 0x806).WithUint(openflow.ARPOp, 2).
			WithExact(openflow.ARPTPA, ip("10.0.0.3")).WithUint(openflow.ARPSHA, 0x0c),
		"icmp6 icmp_type=136 nd_target=fd00::5 nd_tll=00:00:00:00:00:0d": v6.WithUint(openflow.IPProto, 58).WithUint(openflow.ICMPv6Type, 136).
			WithExact(openflow.NDTarget, ip("fd00::5")).WithUint(openflow.NDTLL, 0x0d),
	} {
		composed, err := Compose(m)
		if err != nil {
			t.Fatalf("%v: %v", m, err)
		}
		parse := exec.Command("ovs-ofctl", "parse-packet")
		parse.Stdin = bytes.NewReader(composed)
		output, err := parse.Output()
		for field := range strings.FieldsSeq(want) {
			if err != nil || !slices.Contains(strings.Fields(strings.ReplaceAll(string(output), ",", " ")), field) {
				t.Errorf("%s is not in %s (%v)", field, output, err)
			}
		}
	}
	if _, err := Compose(v4.WithUint(openflow.IPFrag, 1)); err == nil {
		t.Error("a fragment was composed")
	}
}
