package northd

import (
	"cmp"
	"slices"
	"strings"

	"ovngo/internal/engine"
	"ovngo/schema/nb"
)

// balancer is the settings that a load balancer's VIPs have in common.
type balancer struct {
	row      nb.LoadBalancer
	protocol string
	// hashed4 and hashed6 are selection_fields for each family, in Open vSwitch's words.
	hashed4, hashed6 string
	// template is the family of a template's VIPs, or nil.
	template *family
	affinity int // in seconds
	answer   answerScope

	reject, event, skipSNAT, addRoute, flush bool
}

var (
	balancerColumns = &nb.LoadBalancerColumns
	balancerRows    = engine.Rows(program, nb.LoadBalancerTable)
	balancers       = engine.NewMemo(program, readBalancer)
)

func readBalancer(r *engine.Run, row nb.LoadBalancer) balancer {
	option := func(key string) bool { return boolOption(r, balancerColumns.Options, row, key, false) }
	protocol, _ := row.Protocol(r)
	b := balancer{
		row: row, protocol: cmp.Or(protocol, "tcp"),
		affinity: clampedOption(r, balancerColumns.Options, row, "affinity_timeout", 0, 65535, 0),
		reject:   option("reject"), event: option("event"), skipSNAT: option("skip_snat"), addRoute: option("add_route"), flush: option("ct_flush"),
	}
	b.hashed4, b.hashed6 = b.readSelection(r, ipv4), b.readSelection(r, ipv6)
	if option("template") {
		b.template = b.readFamily(r)
	}
	b.answer = b.readResponder(r)
	if b.template != nil && (b.affinity > 0 || b.addRoute) {
		b.report(r, "affinity_timeout and add_route have no effect on a template")
		b.affinity, b.addRoute = 0, false
	}
	return b
}

func (b balancer) report(r *engine.Run, format string, args ...any) {
	problems.Report(r, balancerColumns.Options.Column, b.row.UUID(), format, args...)
}

// readSelection lets ip_src and ip_dst stand for IPv6 addresses too. Open vSwitch
// skips a field that a packet lacks, which would give all clients one backend.
func (b balancer) readSelection(r *engine.Run, f *family) string {
	var fields []string
	for name := range b.row.SelectionFields(r).All() {
		if end, isPort := strings.CutPrefix(name, "tp_"); isPort {
			name = b.protocol + "_" + end
		} else if end, isIP := strings.CutPrefix(name, "ip_"); isIP && f == ipv6 {
			name = "ipv6_" + end
		}
		if !slices.Contains(fields, name) {
			fields = append(fields, name)
		}
	}
	return strings.Join(fields, ",")
}

func (b balancer) readFamily(r *engine.Run) *family {
	switch text := b.row.Options(r).Get("address-family"); text {
	case "ipv6":
		return ipv6
	case "ipv4", "":
	default:
		b.report(r, "address-family is %q, not ipv4 or ipv6, so it is taken as ipv4", text)
	}
	return ipv4
}

func (b balancer) readResponder(r *engine.Run) answerScope {
	switch text := b.row.Options(r).Get("neighbor_responder"); {
	case text == "all":
		return answerEverywhere
	case text == "none":
		return answerNowhere
	case text == "reachable" && b.template != nil:
		b.report(r, "neighbor_responder cannot be reachable on a template, so it is taken as none")
	case !slices.Contains([]string{"", "reachable"}, text):
		b.report(r, "neighbor_responder is %q, not all, reachable or none, so it is ignored", text)
	}
	if b.template != nil {
		return answerNowhere
	}
	return answerInSubnet
}
