package northd

import (
	"errors"
	"net/netip"

	"ovngo/internal/endpoint"
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/schema/nb"
)

// vipEntry is one pair of a balancer's vips. Some managers keep thousands in one
// balancer, so each has its own runs.
type vipEntry struct{ key, backends string }

// service is a VIP with its backends.
type service struct {
	balancer
	key    string
	family *family
	ip     field.Term[netip.Addr]
	port   field.Term[int]
	// backends is empty for a template, whose backends only chassis know.
	backends []netip.AddrPort
	choices  action.Backends
	// unhealthy says that health checks have taken some backends out.
	unhealthy bool
}

var (
	vipTexts     = engine.Entries(program, balancerColumns.VIPs)
	vipEntries   = engine.NewIndex[nb.LoadBalancer, vipEntry](program, "VIPs")
	eventsForAll = engine.NewMemo(program, readEventsForAll)
)

func init() {
	vipTexts.Each(listVIP)
	vipEntries.Each(balanceService)
}

func listVIP(r *engine.Run, e engine.Entry[nb.LoadBalancer]) {
	backends, _ := vipTexts.Get(r, e)
	vipEntries.Add(r, e.Row, vipEntry{e.Key, backends})
}

func readEventsForAll(r *engine.Run, _ struct{}) bool {
	return boolOption(r, nb.NBGlobalColumns.Options, northGlobal(r), "controller_event", false)
}

// readService leaves out a bad VIP, and the bad backends of a good one.
func readService(r *engine.Run, row nb.LoadBalancer, e vipEntry) (service, bool) {
	s := service{balancer: balancers.Get(r, row), key: e.key}
	err := s.readVIP()
	if err != nil {
		problems.Report(r, balancerColumns.VIPs.Column, row.UUID(), "VIP %q is left out: %v", e.key, err)
		return s, false
	}
	if s.template != nil {
		s.choices, err = action.TemplateBackends(e.backends, s.family == ipv6)
	} else {
		s.backends, err = endpoint.Backends(s.vip(), e.backends)
	}
	if err != nil {
		problems.Report(r, balancerColumns.VIPs.Column, row.UUID(), "a backend of VIP %q is left out: %v", e.key, err)
	}
	return s, true
}

func (s *service) readVIP() error {
	if s.template != nil {
		return s.readTemplateVIP()
	}
	vip, err := endpoint.Parse(s.key)
	s.ip.Value, s.port.Value, s.family = vip.Addr(), int(vip.Port()), familyOf(vip.Addr())
	return err
}

func (s *service) readTemplateVIP() error {
	host, port, hasPort := endpoint.Split(s.key)
	var validIP, validPort bool
	s.family = s.template
	if s.ip, validIP = field.Variable[netip.Addr](host); !validIP {
		vip, err := endpoint.Parse(host)
		s.ip.Value, validIP = vip.Addr(), err == nil && familyOf(vip.Addr()) == s.family
	}
	if s.port, validPort = field.Variable[int](port); !validPort {
		number, ok := endpoint.ParsePort(port)
		s.port.Value, validPort = int(number), ok || !hasPort
	}
	if !validIP || !validPort {
		return errors.New("it is not ^VARIABLE or an address of the balancer's address-family, with or without a port or :^VARIABLE")
	}
	return nil
}

// vip is of no use for a template.
func (s service) vip() netip.AddrPort { return netip.AddrPortFrom(s.ip.Value, uint16(s.port.Value)) }

func (s service) hasPort() bool { return s.port != field.Term[int]{} }

func (s service) hashFields() string {
	if s.family == ipv6 {
		return s.hashed6
	}
	return s.hashed4
}

// portField is the source or destination port of the balancer's protocol.
func (s service) portField(end string) field.Number { return field.NewNumber(s.protocol + "." + end) }

// forVIP matches the packets that are addressed to the VIP.
func (s service) forVIP() match.Match {
	if !s.hasPort() {
		return s.family.dst.IsTerm(s.ip)
	}
	return s.family.dst.IsTerm(s.ip).And(s.portField("dst").IsTerm(s.port))
}

// rank puts a VIP with a port before one without.
func (s service) rank() int {
	if s.hasPort() {
		return 1
	}
	return 0
}

// isAt matches a backend in a pair of fields.
func isAt(backend netip.AddrPort, ip field.IP, port field.Number) match.Match {
	if backend.Port() == 0 {
		return ip.Is(backend.Addr())
	}
	return ip.Is(backend.Addr()).And(port.Is(int(backend.Port())))
}

func balanceService(r *engine.Run, row nb.LoadBalancer, e vipEntry) {
	s, ok := readService(r, row, e)
	if !ok {
		return
	}
	configured := s.backends
	if s.template == nil {
		s.backends = s.healthyBackends(r)
		s.choices, s.unhealthy = action.BackendsOf(s.backends...), len(s.backends) < len(configured)
	}
	for _, sc := range scopesOf(r, row) {
		s.claim(r, sc)
		s.balanceOnSwitches(r, sc)
		s.balanceOnRouters(r, sc)
		s.markReplies(r, sc, configured)
	}
}
