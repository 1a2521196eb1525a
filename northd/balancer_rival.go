package northd

import (
	"cmp"
	"net/netip"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/field"
	"ovngo/schema/nb"
)

// A datapath that has one VIP twice uses either list of backends, so that is
// reported. Managers do repeat a VIP for different datapaths, and in different
// groups, so only the datapaths that name a balancer are visited one by one.
var (
	vipClaims     = engine.NewIndex[vipName, vipClaim](program, "claims to VIPs")
	repeatedVIPs  = engine.NewMemo(program, isRepeated)
	directClaims  = engine.NewIndex[scope, vipClaim](program, "repeated VIPs of balancers")
	groupClaims   = engine.NewIndex[vipName, vipClaim](program, "repeated VIPs in groups")
	claimsAt      = engine.NewIndex[placedVIP, vipClaim](program, "repeated VIPs by datapath")
	scopesOverlap = engine.NewMemo(program, findOverlap)
)

// vipName is a VIP, however it is spelt. One without a port has no protocol.
type vipName struct {
	ip       field.Term[netip.Addr]
	port     field.Term[int]
	protocol string
}

type vipClaim struct {
	name  vipName
	row   nb.LoadBalancer
	key   string
	scope scope
}

type placedVIP struct {
	vipName
	scopeMember
}

func init() {
	vipClaims.Each(sortClaim)
	engine.Join(directClaims, scopeMembers, placeClaim)
	claimsAt.Each(reportRivalAt)
	groupClaims.Each(reportRivalInGroups)
}

func (s service) claim(r *engine.Run, sc scope) {
	name := vipName{ip: s.ip, port: s.port}
	if s.hasPort() {
		name.protocol = s.protocol
	}
	vipClaims.Add(r, name, vipClaim{name, s.row, s.key, sc})
}

func isRepeated(r *engine.Run, name vipName) bool {
	_, single := vipClaims.Only(r, name)
	return !single
}

func sortClaim(r *engine.Run, name vipName, c vipClaim) {
	switch {
	case !repeatedVIPs.Get(r, name):
	case c.scope.direct:
		directClaims.Add(r, c.scope, c)
	default:
		groupClaims.Add(r, name, c)
	}
}

func placeClaim(r *engine.Run, _ scope, c vipClaim, m scopeMember) {
	at := placedVIP{c.name, m}
	claimsAt.Add(r, at, c)
	for other := range groupClaims.All(r, c.name) {
		if scopeMembers.Has(r, other.scope, m) {
			claimsAt.Add(r, at, other)
		}
	}
}

func compareClaims(a, b vipClaim) int {
	return cmp.Or(compareRows(a.row, b.row), strings.Compare(a.key, b.key))
}

func reportRivalAt(r *engine.Run, at placedVIP, c vipClaim) {
	first, _ := claimsAt.Least(r, at, compareClaims)
	c.reportRival(r, first)
}

func reportRivalInGroups(r *engine.Run, name vipName, c vipClaim) {
	for _, other := range groupClaims.Sorted(r, name, compareClaims) {
		if compareClaims(other, c) < 0 && scopesOverlap.Get(r, [2]scope{other.scope, c.scope}) {
			c.reportRival(r, other)
			return
		}
	}
}

func findOverlap(r *engine.Run, pair [2]scope) bool {
	for m := range scopeMembers.All(r, pair[0]) {
		if scopeMembers.Has(r, pair[1], m) {
			return true
		}
	}
	return false
}

func (c vipClaim) reportRival(r *engine.Run, other vipClaim) {
	if compareClaims(c, other) != 0 {
		problems.Report(r, balancerColumns.VIPs.Column, c.row.UUID(),
			"a switch or router has VIP %q from balancer %s too, and uses the backends of only one", c.key, other.row)
	}
}
