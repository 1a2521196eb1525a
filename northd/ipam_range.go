package northd

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"sort"
	"strings"

	"go4.org/netipx"

	"ovngo/internal/engine"
	"ovngo/northd/internal/address"
	"ovngo/schema/nb"
)

// addressing is what a switch gives to ports that ask for dynamic addresses.
type addressing struct {
	pool    addressPool
	prefix6 netip.Addr // of a /64, or invalid
	macOnly bool
}

// An addressPool is a switch's IPv4 subnet, which is invalid if it has none.
type addressPool struct {
	on     nb.LogicalSwitch
	subnet netip.Prefix
	// excluded has the first and last address of each range, in order: 8 bytes for each.
	excluded string
}

var addressings = engine.NewMemo(program, parseAddressing)

func init() { switches.Each(checkAddressing) }

// checkAddressing brings out problems before any port asks for an address.
func checkAddressing(r *engine.Run, s logicalSwitch) { addressings.Get(r, s.nb()) }

func (a addressing) enabled() bool {
	return a.pool.subnet.IsValid() || a.prefix6.IsValid() || a.macOnly
}

func numberOf(ip netip.Addr) int { return int(binary.BigEndian.Uint32(ip.AsSlice())) }

func ipOf(number int) netip.Addr {
	return netip.AddrFrom4([4]byte(binary.BigEndian.AppendUint32(nil, uint32(number))))
}

// SkipGap implements engine.Gapped.
func (p addressPool) SkipGap(n int) int {
	bound := func(i int) int { return int(binary.BigEndian.Uint32([]byte(p.excluded[4*i : 4*i+4]))) }
	ranges := len(p.excluded) / 8
	if i := sort.Search(ranges, func(i int) bool { return bound(2*i+1) >= n }); i < ranges && bound(2*i) <= n {
		return bound(2*i+1) + 1
	}
	return n
}

// claim asks for any address but the subnet's first two and its last. The second is by custom the router's.
func (p addressPool) claim(stored netip.Addr) engine.Claim[addressPool] {
	c := engine.Claim[addressPool]{Pool: p, Min: numberOf(p.subnet.Addr()) + 2, Max: numberOf(netipx.PrefixLastIP(p.subnet)) - 1}
	if stored.IsValid() {
		c.Stored = numberOf(stored)
	}
	return c
}

func parseAddressing(r *engine.Run, s nb.LogicalSwitch) (a addressing) {
	column, config := nb.LogicalSwitchColumns.OtherConfig, s.OtherConfig(r)
	report := func(key string, cause error) {
		problems.Report(r, column.Column, s.UUID(), "%s of switch %q: %v", key, s.Name(r), cause)
	}
	var err error
	if text := config.Get("subnet"); text != "" {
		if a.pool.subnet, err = parseSubnet(text); err != nil {
			report("subnet", err)
		}
	}
	if text := config.Get("ipv6_prefix"); text != "" {
		if a.prefix6, err = parseIPv6Prefix(text); err != nil {
			report("ipv6_prefix", err)
		}
	}
	a.pool.on = s
	a.pool.excluded = parseExclusions(config.Get("exclude_ips"), a.pool.subnet, func(err error) { report("exclude_ips", err) })
	a.macOnly = boolOption(r, column, s, "mac_only", false)
	return a
}

func parseSubnet(text string) (netip.Prefix, error) {
	subnet, err := address.ParsePrefix(text)
	if err != nil || !subnet.Addr().Is4() || subnet.Bits() > 30 {
		return netip.Prefix{}, fmt.Errorf("%q is not an IPv4 subnet of at least four addresses, like 10.0.0.0/24", text)
	}
	return subnet.Masked(), nil
}

func parseIPv6Prefix(text string) (netip.Addr, error) {
	prefix, err := address.ParsePrefix(text)
	if err != nil || !prefix.Addr().Is6() || strings.Contains(text, "/") && prefix.Bits() != 64 {
		return netip.Addr{}, fmt.Errorf("%q is not an IPv6 prefix of 64 bits, like fd00:1::", text) //nolint:staticcheck // the colons end the example
	}
	return netip.PrefixFrom(prefix.Addr(), 64).Masked().Addr(), nil
}

// parseExclusions reads addresses and ranges like 10.0.0.5..10.0.0.9.
func parseExclusions(text string, subnet netip.Prefix, report func(error)) string {
	var builder netipx.IPSetBuilder
	for word := range strings.FieldsSeq(text) {
		from, to, isRange := strings.Cut(word, "..")
		if !isRange {
			to = from
		}
		first, _ := address.ParseIP(from)
		last, _ := address.ParseIP(to)
		span := netipx.IPRangeFrom(first, last)
		if !span.IsValid() || !first.Is4() {
			report(fmt.Errorf("%q is not an IPv4 address or a range like 10.0.0.5..10.0.0.9", word))
			continue
		}
		if builder.AddRange(span); !subnet.Contains(first) || !subnet.Contains(last) {
			report(fmt.Errorf("%q is not within the switch's subnet", word))
		}
	}
	set, _ := builder.IPSet() // every range was valid
	var packed []byte
	for _, span := range set.Ranges() {
		packed = append(append(packed, span.From().AsSlice()...), span.To().AsSlice()...)
	}
	return string(packed)
}
