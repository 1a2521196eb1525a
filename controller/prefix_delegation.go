package controller

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"net/netip"
	"strconv"
	"strings"

	"ovngo/controller/internal/ether"
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// keyDelegated, in the options of a router port's binding, holds IAID:PREFIX.
const keyDelegated = "ipv6_ra_pd_list"

var (
	// prefixUplinks has the ports by which this chassis asks for a router's prefixes.
	prefixUplinks = engine.NewIndex[sb.DatapathBinding, packet.Uplink](program, "prefix delegation uplinks")
	prefixSeekers = engine.NewSet[sb.PortBinding](program, "ports that want a prefix")
	prefixWishes  = engine.NewOutput[string, packet.PrefixWish](program, "wanted prefixes")
	delegations   = engine.NewInput[string, packet.Delegation](program, "delegated prefixes")
)

func init() {
	patchPorts.Each(notePrefixRoles)
	prefixSeekers.Each(seekPrefix)
	addService(func(w *wiring) packet.Service {
		return packet.NewPrefixClient(feedOnceInstalled(w, prefixWishes), findings(w, delegations))
	})
}

func notePrefixRoles(r *engine.Run, port sb.PortBinding) {
	options := port.Options(r)
	if saysTrue(options, "ipv6_prefix") {
		prefixSeekers.Add(r, port)
	}
	if !saysTrue(options, "ipv6_prefix_delegation") {
		return
	}
	d, active := activeDatapath(r, port.Datapath(r))
	entrance, attached := entranceOf(r, port)
	if _, here := gatewayHere(r, port); !here || !active || !attached {
		return
	}
	mac, ok := firstMAC(r, port)
	if !ok {
		reportPort(r, port, sb.PortBindingColumns.MAC.Column, "prefix delegation needs an Ethernet address")
		return
	}
	prefixUplinks.Add(r, d.row, packet.Uplink{Via: entrance, Router: d.key, MAC: mac, Source: ether.LinkLocal(mac)})
}

// seekPrefix keeps the IAID that is stored, so that a restart, a failover or a
// change from a stock controller gets the same prefix from the server.
func seekPrefix(r *engine.Run, port sb.PortBinding) {
	uplink, count := prefixUplinks.Least(r, port.Datapath(r), func(a, b packet.Uplink) int {
		return cmp.Or(cmp.Compare(a.Via.Datapath, b.Via.Datapath), cmp.Compare(a.Via.Port, b.Via.Port))
	})
	if count == 0 {
		return
	}
	name, stored := port.LogicalPort(r), port.Options(r).Get(keyDelegated)
	wish := packet.PrefixWish{Uplink: uplink, IAID: crc32.ChecksumIEEE([]byte(name)) >> 1}
	id, prefix, _ := strings.Cut(stored, ":")
	if n, err := strconv.ParseInt(id, 10, 64); err == nil {
		wish.IAID = uint32(n)
	}
	if hint, err := netip.ParsePrefix(prefix); err == nil && hint.Addr().Is6() {
		wish.Hint = hint
	}
	prefixWishes.Put(r, name, wish)

	switch got, ok := delegations.Get(r, name); {
	case !ok || got.IAID != wish.IAID || got.Prefix == wish.Hint:
	case got.Prefix.IsValid():
		sbWrites.Add(r, storePrefix{port, fmt.Sprintf("%d:%s", got.IAID, got.Prefix)})
	default:
		sbWrites.Add(r, storePrefix{port: port})
	}
}

// storePrefix sets keyDelegated, or removes it if the text is empty.
type storePrefix struct {
	port sb.PortBinding
	text string
}

func (w storePrefix) addTo(t *ovsdb.Transaction, _ int64) {
	key := ovsdb.String(keyDelegated)
	var pair ovsdb.Datum
	if w.text != "" {
		pair = pair.WithPair(key, ovsdb.String(w.text))
	}
	t.Mutate(sb.PortBindingColumns.Options.Column, w.port.UUID(), ovsdb.NewSet(key), pair)
}
