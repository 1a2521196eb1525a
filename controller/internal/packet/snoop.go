package packet

import (
	"net/netip"
	"time"

	"ovngo/controller/internal/layout"
	"ovngo/internal/agenda"
	"ovngo/internal/mcast"
	"ovngo/openflow"
)

// Snooping is the settings of one switch.
type Snooping struct {
	TableSize   int
	IdleTimeout time.Duration
	// A change of Sequence empties the table.
	Sequence int64
	Querier  Querier
	// Stored is what this chassis had learnt before it started.
	Stored []Membership
}

// A Querier sends nothing in a family for which it has no source.
type Querier struct {
	MAC                   [6]byte
	Sources               [2]netip.Addr
	Interval, MaxResponse time.Duration
}

// A Membership says that a port wants a group. One without a group says that a
// query came from the port, which therefore leads to a multicast router.
type Membership struct {
	SwitchPort
	Group netip.Addr
}

// SnoopFeeds joins a Snooper to the rules.
type SnoopFeeds struct {
	Switches *Feed[uint32, Snooping]
	// Stale has the members whose port has left this chassis.
	Stale *Feed[Membership, struct{}]

	Members *Feed[Membership, struct{}]
	// Ready has a switch once Members has all that was stored for it.
	Ready *Feed[uint32, struct{}]
}

// Snooper learns from IGMP and MLD which ports want which groups (RFC 4541), and asks them.
type Snooper struct {
	SnoopFeeds
	h        *Handlers
	switches map[uint32]*snoopedSwitch
	expiries agenda.Agenda[Membership]
	queries  agenda.Agenda[uint32]
}

type snoopedSwitch struct {
	Snooping
	members map[Membership]struct{}
	groups  map[netip.Addr]int // how many members each has
}

// NewSnooper returns a Snooper that knows no switch.
func NewSnooper(feeds SnoopFeeds) *Snooper {
	return &Snooper{SnoopFeeds: feeds, switches: map[uint32]*snoopedSwitch{}}
}

func (s *Snooper) attach(h *Handlers) { s.h, h.handlers[layout.OpcodeIGMP] = h, s.snoop }

func (s *Snooper) tick(now time.Time) time.Time {
	for m, stale := range s.Stale.Take() {
		if stale != nil && s.switches[m.Datapath] != nil {
			s.leave(m)
		}
	}
	for key, settings := range s.Switches.Take() {
		s.configure(key, settings, now)
	}
	for m := range s.expiries.Due(now) {
		s.leave(m)
	}
	for key := range s.queries.Due(now) {
		s.query(key, now)
	}
	return agenda.Earlier(s.expiries.Next(), s.queries.Next())
}

func (s *Snooper) configure(key uint32, settings *Snooping, now time.Time) {
	sw := s.switches[key]
	if sw != nil && (settings == nil || settings.Sequence != sw.Sequence) {
		for m := range sw.members {
			s.leave(m)
		}
		s.queries.Set(key, now)
	}
	switch {
	case settings == nil:
		delete(s.switches, key)
		s.queries.Cancel(key)
		s.Ready.Delete(key)
		return
	case sw == nil:
		sw = &snoopedSwitch{*settings, map[Membership]struct{}{}, map[netip.Addr]int{}}
		s.switches[key] = sw
		for _, m := range settings.Stored {
			s.join(m, now)
		}
		s.Ready.Set(key, struct{}{})
		s.queries.Set(key, now)
	case settings.Querier != sw.Querier:
		s.queries.Set(key, now)
	}
	sw.Snooping, sw.Stored = *settings, nil
}

func (s *Snooper) query(key uint32, now time.Time) {
	q := s.switches[key].Querier
	for _, source := range q.Sources {
		if !source.IsValid() {
			continue
		}
		s.queries.Set(key, now.Add(q.Interval))
		packet, err := generalQuery(q.MAC, source, q.MaxResponse, q.Interval)
		if err != nil {
			s.h.fault(err)
			continue
		}
		// Each chassis asks its own ports.
		s.forward(packet, SwitchPort{Datapath: key}, layout.GroupHosts, layout.TableLocalOutput)
	}
}

func (s *Snooper) forward(packet []byte, from SwitchPort, group uint64, table uint8) {
	s.h.send(packet, from.enter().Then(openflow.SetField(layout.OutPort, openflow.Uint(group)), openflow.Resubmit(table)))
}

// snoop passes queries on to hosts, and reports to routers alone: a host that
// heard another's report would hold back its own (RFC 4541, 2.1.1).
func (s *Snooper) snoop(r request) error {
	f, err := decode(r.packet)
	if err != nil {
		return err
	}
	m, err := f.groupMessage()
	from, now := SwitchPort{r.datapath(), r.key(layout.InPort)}, s.h.now()
	sw := s.switches[from.Datapath]
	switch {
	case err != nil || sw == nil:
		return err
	case !m.isQuery:
		for _, c := range m.changes {
			switch {
			case !mcast.IsSnooped(c.group):
			case c.joins:
				s.join(Membership{from, c.group}, now)
			default:
				s.leave(Membership{from, c.group})
			}
		}
		s.forward(r.packet, from, layout.GroupReports, layout.TableOutput)
	case f.ethSrc != sw.Querier.MAC: // or it is another chassis's, by way of the physical network
		if !f.src.IsUnspecified() { // or it is a switch's
			s.join(Membership{SwitchPort: from}, now)
		}
		s.forward(r.packet, from, layout.GroupHosts, layout.TableOutput)
	}
	return nil
}

// join refuses a new group while the table is full, so that a guest cannot push out the groups of others.
func (s *Snooper) join(m Membership, now time.Time) {
	sw := s.switches[m.Datapath]
	if _, known := sw.members[m]; !known {
		if m.Group.IsValid() {
			if sw.groups[m.Group] == 0 && len(sw.groups) >= sw.TableSize {
				return
			}
			sw.groups[m.Group]++
		}
		sw.members[m] = struct{}{}
		s.Members.Set(m, struct{}{})
	}
	s.expiries.Set(m, now.Add(sw.IdleTimeout))
}

func (s *Snooper) leave(m Membership) {
	sw := s.switches[m.Datapath]
	if _, known := sw.members[m]; !known {
		return
	}
	delete(sw.members, m)
	if sw.groups[m.Group]--; sw.groups[m.Group] <= 0 {
		delete(sw.groups, m.Group)
	}
	s.expiries.Cancel(m)
	s.Members.Delete(m)
}
