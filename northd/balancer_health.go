package northd

import (
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"ovngo/internal/endpoint"
	"ovngo/internal/engine"
	"ovngo/schema/nb"
)

// balancerAddress is a VIP or a backend of one balancer.
type balancerAddress struct {
	balancer nb.LoadBalancer
	address  netip.AddrPort
}

// probeRoute is an entry of ip_port_mappings: where a backend is, and from which address to probe it.
type probeRoute struct {
	port   string
	source netip.Addr
}

var (
	healthCheckColumns = &nb.LoadBalancerHealthCheckColumns
	healthChecks       = engine.Members(program, balancerColumns.HealthCheck)
	checksByVIP        = engine.NewIndex[balancerAddress, nb.LoadBalancerHealthCheck](program, "health checks by VIP")
	checksInUse        = engine.NewSet[nb.LoadBalancerHealthCheck](program, "health checks in use")
	probeRoutes        = engine.NewIndex[balancerAddress, probeRoute](program, "ports of backends")
)

func init() {
	program.Follow(nb.LoadBalancerHealthCheckTable.Table)
	healthChecks.Each(listHealthCheck)
	healthChecks.Each(reportIdleCheck)
	healthChecks.Keys().Each(listProbeRoutes)
	vipEntries.Each(monitorBackends)
}

func listHealthCheck(r *engine.Run, b nb.LoadBalancer, check nb.LoadBalancerHealthCheck) {
	if vip, err := endpoint.Parse(check.VIP(r)); err == nil {
		checksByVIP.Add(r, balancerAddress{b, vip}, check)
	}
}

func reportIdleCheck(r *engine.Run, _ nb.LoadBalancer, check nb.LoadBalancerHealthCheck) {
	if !checksInUse.Has(r, check) {
		problems.Report(r, healthCheckColumns.VIP.Column, check.UUID(), "the check of %q has no effect: it must be the only one for "+
			"a VIP of its balancer that has a TCP or UDP port and is no template", check.VIP(r))
	}
}

func listProbeRoutes(r *engine.Run, b nb.LoadBalancer) {
	for key, value := range b.IPPortMappings(r).All() {
		backend, route, err := parseProbeRoute(key, value)
		if err != nil {
			problems.Report(r, balancerColumns.IPPortMappings.Column, b.UUID(), "the mapping of %q is left out: %v", key, err)
			continue
		}
		probeRoutes.Add(r, balancerAddress{b, backend}, route)
	}
}

func parseProbeRoute(key, value string) (backend netip.AddrPort, route probeRoute, err error) {
	if backend, err = endpoint.Parse(key); err != nil {
		return backend, route, err
	}
	colon := strings.LastIndex(value, ":")
	if backend.Addr().Is6() {
		colon = strings.LastIndex(value, ":[")
	}
	source, err := endpoint.Parse(value[colon+1:])
	if colon < 1 || err != nil || source.Port() != 0 || backend.Port() != 0 || source.Addr().Is4() != backend.Addr().Is4() {
		return backend, route, fmt.Errorf("it must lead from an address to PORT:IPV4 or PORT:[IPV6] of the same version, not to %q", value)
	}
	return backend, probeRoute{value[:colon], source.Addr()}, nil
}

// healthCheck returns the check for the VIP with its port, or else the one for its address.
func (s service) healthCheck(r *engine.Run) (nb.LoadBalancerHealthCheck, bool) {
	if healthChecks.Any(r, s.row) && s.hasPort() && s.template == nil && s.protocol != "sctp" {
		for _, vip := range []netip.AddrPort{s.vip(), netip.AddrPortFrom(s.ip.Value, 0)} {
			if check, count := checksByVIP.Least(r, balancerAddress{s.row, vip}, compareRows); count > 0 {
				return check, true
			}
		}
	}
	return nb.LoadBalancerHealthCheck{}, false
}

func (s service) monitorOf(r *engine.Run, backend netip.AddrPort) (monitor, probeRoute, bool) {
	route, ok := probeRoutes.Only(r, balancerAddress{s.row, netip.AddrPortFrom(backend.Addr(), 0)})
	return monitor{route.port, backend, s.protocol}, route, ok
}

func monitorBackends(r *engine.Run, row nb.LoadBalancer, e vipEntry) {
	if !healthChecks.Any(r, row) {
		return
	}
	s, ok := readService(r, row, e)
	check, checked := s.healthCheck(r)
	if !ok || !checked {
		return
	}
	checksInUse.Add(r, check)
	for _, backend := range s.backends {
		m, route, mapped := s.monitorOf(r, backend)
		if _, exists := switchPortNamed(r, route.port); !mapped || !exists {
			problems.Report(r, balancerColumns.IPPortMappings.Column, row.UUID(),
				"backend %s is left out, as it cannot be checked: it is not mapped to a switch port that exists", backend)
			continue
		}
		monitors.Add(r, m, probing{check, route.source})
	}
}

// healthyBackends counts a backend that is monitored as healthy until it is known not to be.
func (s service) healthyBackends(r *engine.Run) []netip.AddrPort {
	if _, checked := s.healthCheck(r); !checked {
		return s.backends
	}
	return slices.DeleteFunc(slices.Clone(s.backends), func(backend netip.AddrPort) bool {
		m, _, _ := s.monitorOf(r, backend)
		return !serving.Has(r, m)
	})
}

// probing is how one VIP wants a backend probed.
type probing struct {
	check  nb.LoadBalancerHealthCheck
	source netip.Addr
}

func compareProbings(a, b probing) int {
	return cmp.Or(compareRows(a.check, b.check), a.source.Compare(b.source))
}

func (p probing) options(r *engine.Run) map[string]string {
	options := map[string]string{}
	for _, key := range []string{"interval", "timeout", "success_count", "failure_count"} {
		if n := numberOption(r, healthCheckColumns.Options, p.check, key, 1, math.MaxInt32/1000, 0); n > 0 {
			options[key] = strconv.Itoa(n)
		}
	}
	return options
}
