package compile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

// allows runs a packet, written as a logical match, through a table.
func allows(t *testing.T, flows []openflow.Flow, table uint8, packet string) bool {
	f, err := new(world).compile(packet, "", Target{Datapath: 7})
	require.NoError(t, err)
	require.Len(t, f.Terms, 1, packet)
	var best *openflow.Flow
	for i, flow := range flows {
		hit := flow.Table == table
		for term := range flow.Match.Terms() {
			hit = hit && f.Terms[0].Base.Value(term.Field.All()).And(term.Mask) == term.Value
		}
		switch {
		case !hit:
		case best == nil || flow.Priority > best.Priority:
			best = &flows[i]
		case flow.Priority == best.Priority:
			require.Equal(t, best.Actions, flow.Actions, "overlapping flows must agree")
		}
	}
	if best != nil && best.Actions == checkND {
		return allows(t, flows, layout.TableInPortSecurityND, packet)
	}
	return best == nil || best.Actions == pass
}

func TestPortSecurity(t *testing.T) {
	words := strings.NewReplacer(
		"OWN", "02:00:00:00:00:0a", "OTHER", "02:00:00:00:00:0b", "LLA", "fe80::ff:fe00:a",
		"send ", `inport == "a" && eth.src == `, "receive ", `outport == "a" && eth.dst == `, "; ", " && ")
	for _, c := range []struct{ security, allowed, denied []string }{{
		security: nil,
		allowed:  []string{"send OTHER", "receive OTHER"},
	}, {
		security: []string{"OWN"},
		allowed: []string{
			"send OWN", "send OWN; ip4.src == 1.1.1.1", "send OWN; ip6.src == ::1", "send OWN; arp.sha == OWN",
			"send OWN; nd.sll == OWN; nd.target == ::1", "send OWN; nd_na; nd.target == ::1", "receive OWN; ip4",
			`inport == "b" && eth.src == OTHER`,
		},
		denied: []string{
			"send OTHER", "send OTHER; arp.sha == OWN", "send OWN; arp.sha == OTHER", "receive OTHER",
			"send OWN; nd.sll == OTHER; nd.target == ::1", "send OWN; nd.tll == OTHER; nd.target == ::1",
			"send OWN; nd_ns; nd.target == ::",
		},
	}, {
		security: []string{"OWN 10.0.1.10/24, 10.0.3.0/255.255.255.0"},
		allowed: []string{
			"send OWN; ip4.src == 10.0.1.10", "send OWN; ip4.src == 10.0.3.77", "send OWN; rarp",
			"send OWN; arp.sha == OWN; arp.spa == 10.0.1.10",
			"send OWN; ip4.src == 0.0.0.0; ip4.dst == 255.255.255.255; udp.src == 68; udp.dst == 67",
			"receive OWN; ip4.dst == 10.0.1.10", "receive OWN; ip4.dst == 10.0.1.255", "receive OWN; ip4.dst == 10.0.3.9",
			"receive OWN; ip4.dst == 255.255.255.255", "receive OWN; ip4.dst == 239.0.0.1", "receive OWN; arp",
		},
		denied: []string{
			"send OWN; ip4.src == 10.0.1.11", "send OTHER; ip4.src == 10.0.1.10", "send OWN; ip6.src == LLA",
			"send OWN; ip4.src == 0.0.0.0", "send OWN; arp.sha == OWN; arp.spa == 10.0.1.11",
			"receive OWN; ip4.dst == 10.0.1.11", "receive OWN; ip6.dst == ff02::1",
		},
	}, {
		security: []string{"OWN fd00:1::10/64 fd00:3::/64"},
		allowed: []string{
			"send OWN; ip6.src == fd00:1::10", "send OWN; ip6.src == fd00:3::9", "send OWN; ip6.src == LLA",
			"send OWN; ip6.src == LLA; nd.target == LLA; nd.tll == OWN", // stock 23.03 drops this one
			"send OWN; ip6.src == fd00:1::10; nd.target == fd00:1::10; nd_na",
			"send OWN; ip6.src == ::; ip6.dst == ff02::1:ff00:10; nd_ns; nd.target == fd00:1::10",
			"send OWN; ip6.src == ::; ip6.dst == ff02::16; icmp6.type == 143",
			"receive OWN; ip6.dst == LLA", "receive OWN; ip6.dst == ff02::1",
		},
		denied: []string{
			"send OWN; ip6.src == fd00:1::11", "send OWN; ip6.src == ::; udp", "send OWN; ip4", "send OWN; arp.sha == OWN",
			"send OWN; ip6.src == LLA; nd.target == fd00:1::11; nd.tll == OWN",
			"send OWN; ip6.src == LLA; nd.target == fd00:1::11; nd.sll == OTHER",
			"receive OWN; ip6.dst == fd00:1::11", "receive OWN; ip4.dst == 255.255.255.255",
		},
	}, {
		security: []string{"OTHER", "OWN 10.0.1.10", "OWN fd00:1::10"},
		allowed:  []string{"send OTHER; ip4.src == 1.1.1.1", "send OWN; ip4.src == 10.0.1.10", "receive OWN; ip6.dst == fd00:1::10"},
		denied:   []string{"send OWN; ip4.src == 1.1.1.1", "send OWN; ip6.src == LLA; nd.target == ::1; nd.tll == OTHER"},
	}, {
		security: []string{"OWN", "OWN 10.0.1.10"},
		allowed:  []string{"send OWN; ip4.src == 1.1.1.1", "receive OWN; ip4.dst == 1.1.1.1"},
	}} {
		for i := range c.security {
			c.security[i] = words.Replace(c.security[i])
		}
		flows, errs := PortSecurity(7, 1, c.security)
		require.Empty(t, errs)
		for want, packets := range map[bool][]string{true: c.allowed, false: c.denied} {
			for _, packet := range packets {
				table := uint8(layout.TableInPortSecurity)
				if strings.HasPrefix(packet, "receive") {
					table = layout.TableOutPortSecurity
				}
				require.Equal(t, want, allows(t, flows, table, words.Replace(packet)), "%q: %s", c.security, packet)
			}
		}
	}
}

func TestBadPortSecurityAllowsNothing(t *testing.T) {
	const mac = "02:00:00:00:00:0a"
	for element, cause := range map[string]string{
		"":                            "must begin with an Ethernet address",
		"10.0.0.1":                    "must begin with an Ethernet address",
		mac + " 10.0.0.256":           `"10.0.0.256" is not an IP address`,
		mac + " 10.0.0.1/255.0.255.0": "CIDR mask",
		mac + " " + mac:               "is not an IP address",
		mac + strings.Repeat(" 10.0.0.1", MaxPortSecurityAddresses): "more than 16384 addresses",
	} {
		flows, errs := PortSecurity(7, 1, []string{element})
		require.Len(t, errs, 1)
		require.ErrorContains(t, errs[0], cause)
		require.False(t, allows(t, flows, layout.TableInPortSecurity, `inport == "a" && ip4.src == 10.0.0.1 && eth.src == `+mac))
	}
}
