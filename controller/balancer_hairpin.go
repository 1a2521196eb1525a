package controller

import (
	"hash/fnv"
	"net/netip"

	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// A backend that is balanced to itself must see another source address, or its
// answer would never leave it. The flows for that name no datapath: only a
// switch that has balanced the packet gets this far. The exception is a VIP that
// two balancers have with different source addresses.
var (
	hairpins       = engine.NewIndex[service, hairpin](program, "hairpins")
	hairpinSources = engine.NewIndex[service, netip.Addr](program, "hairpin sources")
	hairpinMarks   = engine.NewMemo(program, findNATtedBit)

	contestedInGroup = engine.NewIndex[sb.LogicalDPGroup, contestedHairpin](program, "contested hairpins of groups")
	contestedOfOwn   = engine.NewIndex[sb.LoadBalancer, contestedHairpin](program, "contested hairpins of balancers")
)

type hairpin struct {
	balancer sb.LoadBalancer
	source   netip.Addr
	backend  netip.AddrPort
}

type contestedHairpin struct {
	service
	hairpin
}

func init() {
	hairpins.Each(installHairpin)
	engine.Join(contestedInGroup, activeInGroup, installContested)
	engine.Join(contestedOfOwn, activeOfBalancer, installContested)
}

func hairpinFor(r *engine.Run, b sb.LoadBalancer, s service, source netip.Addr, backend netip.AddrPort) {
	hairpins.Add(r, s, hairpin{b, source, backend})
	hairpinSources.Add(r, s, source)
}

// findNATtedBit follows a stock northd, which falls back to labels while some chassis is older than 22.06.
func findNATtedBit(r *engine.Run, _ only) openflow.Subfield {
	if row, _ := global.Only(r, only{}); row.Options(r).Get("lb_hairpin_use_ct_mark") == "false" {
		return openflow.CTLabel.Bit(layout.MarkNATted)
	}
	return openflow.CTMark.Bit(layout.MarkNATted)
}

func installHairpin(r *engine.Run, s service, h hairpin) {
	if _, agreed := hairpinSources.Only(r, s); agreed {
		h.install(r, s, openflow.Match{})
		return
	}
	contestedOfOwn.Add(r, h.balancer, contestedHairpin{s, h})
	contestedInGroup.Add(r, h.balancer.DatapathGroup(r), contestedHairpin{s, h})
}

func installContested[K comparable](r *engine.Run, _ K, c contestedHairpin, d datapath) {
	if d.isSwitch {
		c.install(r, c.service, d.within())
	}
}

// install fills the tables of chk_lb_hairpin and ct_snat_to_vip. A VIP with a port comes before one without.
func (h hairpin) install(r *engine.Run, s service, where openflow.Match) {
	ip, backend, priority := layout.VersionOf(s.vip.Addr()), openflow.IP(h.backend.Addr()), uint16(90)
	forVIP := where.WithUint(openflow.EthType, ip.EthType).WithExact(ip.VIP, openflow.IP(s.vip.Addr()))
	if s.vip.Port() != 0 {
		priority = 100
		forVIP = forVIP.WithUint(openflow.IPProto, uint64(s.transport.Number)).WithSubfield(layout.VIPPort, openflow.Uint(uint64(s.vip.Port())))
	}
	toItself := flagged(forVIP, hairpinMarks.Get(r, only{}), true).WithExact(ip.Src, backend).WithExact(ip.Dst, backend)
	if s.vip.Port() != 0 {
		toItself = toItself.WithUint(s.transport.Dst, uint64(h.backend.Port()))
	}
	f := flowsOf(r, h.balancer)
	f.add(layout.TableCheckHairpin, priority, toItself, raise(layout.FlagLookupHairpin).Then(h.learnReplies(s)))
	f.add(layout.TableHairpinSNAT, priority, forVIP, openflow.CT(openflow.CTSpec{
		Commit: true, ZoneField: layout.SNATZone.Sub(0, 16),
		Exec: openflow.NAT(openflow.NATSpec{Kind: openflow.NATSource, AddrMin: h.source}),
	}))
}

// learnReplies fills the table of chk_lb_hairpin_reply, for the datapaths where the hairpin is used.
func (h hairpin) learnReplies(s service) openflow.Actions {
	ip := layout.VersionOf(h.source)
	terms := []openflow.LearnTerm{
		openflow.LearnMatch(layout.Datapath.All(), layout.Datapath.All()),
		openflow.LearnMatchValue(openflow.EthType.All(), openflow.Uint(ip.EthType)),
		openflow.LearnMatch(ip.Src.All(), ip.Src.All()),
		openflow.LearnMatchValue(ip.Dst.All(), openflow.IP(h.source)),
	}
	if s.vip.Port() == 0 {
		terms = append(terms, openflow.LearnMatch(openflow.IPProto.All(), openflow.IPProto.All()))
	} else {
		terms = append(terms,
			openflow.LearnMatchValue(openflow.IPProto.All(), openflow.Uint(uint64(s.transport.Number))),
			openflow.LearnMatch(s.transport.Src.All(), s.transport.Dst.All()))
	}
	spec := openflow.LearnSpec{Table: layout.TableCheckHairpinReply, Priority: layout.LearntPriority, Cookie: h.cookie(), DeleteLearnt: true}
	return openflow.Learn(spec, append(terms, openflow.LearnLoadValue(layout.FlagLookupHairpin, openflow.Uint(1)))...)
}

// cookie comes from what is learnt, and not from a row. A learnt flow then
// lasts exactly as long as some balancer could learn it again.
func (h hairpin) cookie() uint64 {
	sum := fnv.New64a()
	sum.Write(h.source.AppendTo(h.backend.AppendTo(nil)))
	return sum.Sum64() >> 1 // the cookie of all ones is reserved
}
