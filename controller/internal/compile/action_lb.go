package compile

import (
	"fmt"
	"net/netip"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// maxBuckets keeps a group within one OpenFlow message, where an IPv6 backend takes 96 bytes in its
// mark and 120 in its label. More backends are shared out among several groups.
const maxBuckets = 256

// fiveTuple is hashed where the datapath's own hash cannot be used.
var fiveTuple = []openflow.Field{
	openflow.IPv4Src, openflow.IPv4Dst, openflow.IPv6Src, openflow.IPv6Dst,
	openflow.TCPSrc, openflow.TCPDst, openflow.UDPSrc, openflow.UDPDst, openflow.SCTPSrc, openflow.SCTPDst,
}

// transportPorts are the names of Load_Balancer's selection_fields that stand for any protocol's port.
var transportPorts = map[string][]openflow.Field{
	"tp_src": {openflow.TCPSrc, openflow.UDPSrc, openflow.SCTPSrc},
	"tp_dst": {openflow.TCPDst, openflow.UDPDst, openflow.SCTPDst},
}

func init() {
	define(map[lang.Op]encodeFunc{
		lang.OpCTLB:         (*encoder).balance,
		lang.OpCTLBMark:     (*encoder).balance,
		lang.OpCommitLBAff:  on((*encoder).learnAffinity),
		lang.OpTriggerEvent: on((*encoder).triggerEvent),
	})
}

func (e *encoder) balance(a lang.Action) openflow.Actions {
	b, hasBackends := a.(lang.Balance)
	if !hasBackends {
		return e.ctApplyNAT(a.(lang.Next))
	}
	hashed, choices := e.hashFields(b.HashFields), make([]openflow.Actions, len(b.Backends))
	for i, backend := range b.Backends {
		choices[i] = e.translateTo(b, backend)
	}
	if len(choices) > maxBuckets {
		choices = e.shareOut(choices, hashed)
	}
	return e.chooseOne(choices, hashed)
}

func (e *encoder) hashFields(names []string) (hashed []openflow.Field) {
	for _, name := range names {
		if f, ok := openflow.FieldByName(name); ok {
			hashed = append(hashed, f)
		} else if ports := transportPorts[name]; ports != nil {
			hashed = append(hashed, ports...)
		} else {
			e.fail(fmt.Errorf("there is no field called %q to hash", name))
		}
	}
	return hashed
}

func (e *encoder) translateTo(b lang.Balance, backend netip.AddrPort) openflow.Actions {
	record, bits := openflow.CTMark, uint64(1<<layout.MarkNATted)
	if b.Op == lang.OpCTLB {
		record = openflow.CTLabel
	}
	if b.SkipSNAT {
		bits |= 1 << layout.MarkSkipSNAT
	}
	if b.ForceSNAT {
		bits |= 1 << layout.MarkForceSNAT
	}
	translate := openflow.NAT(openflow.NATSpec{Kind: openflow.NATDestination, AddrMin: backend.Addr(), PortMin: backend.Port()})
	return openflow.CT(openflow.CTSpec{
		Commit: true, ZoneField: e.zone(), Recirculate: true, Table: layout.Table(b.To),
		Exec: translate.Then(openflow.SetMasked(record, openflow.Uint(bits), openflow.Uint(bits))),
	})
}

// chooseOne needs no group for a single choice, which spares the datapath a hash and a recirculation.
func (e *encoder) chooseOne(choices []openflow.Actions, hashed []openflow.Field) openflow.Actions {
	if len(choices) == 1 {
		return choices[0]
	}
	selection := openflow.SelectByDPHash()
	if hashed != nil {
		selection = openflow.SelectByHash(hashed...)
	}
	buckets := make([]openflow.Bucket, len(choices))
	for i, actions := range choices {
		e.fail(actions.Err())
		buckets[i] = openflow.Bucket{Weight: 100, Actions: actions}
	}
	return e.group(openflow.Group{Type: openflow.GroupSelect, Selection: selection, Buckets: openflow.NewBuckets(buckets...)})
}

// shareOut makes groups whose sizes differ by at most one. They must hash
// differently from the group that chooses among them, or some of their buckets
// would never be reached: one more field, which is constant, sees to that.
func (e *encoder) shareOut(choices []openflow.Actions, hashed []openflow.Field) []openflow.Actions {
	if hashed == nil {
		hashed = fiveTuple
	}
	hashed = append([]openflow.Field{openflow.EthType}, hashed...)
	groups := make([]openflow.Actions, (len(choices)+maxBuckets-1)/maxBuckets)
	for i := range groups {
		groups[i] = e.chooseOne(choices[i*len(choices)/len(groups):(i+1)*len(choices)/len(groups)], hashed)
	}
	return groups
}

// learnAffinity learns the flow that a stock controller does, with the same
// cookie, 0. So clients keep their backends across any change of flows or controller.
func (e *encoder) learnAffinity(a lang.Affinity) openflow.Actions {
	ip := layout.VersionOf(a.VIP.Addr())
	address := ip.RouterAffinity
	if e.IsSwitch {
		address = ip.SwitchAffinity
	}
	terms := []openflow.LearnTerm{
		openflow.LearnMatch(layout.Datapath.All(), layout.Datapath.All()),
		openflow.LearnMatchValue(openflow.EthType.All(), openflow.Uint(ip.EthType)),
		openflow.LearnMatch(ip.Src.All(), ip.Src.All()),
		openflow.LearnMatchValue(ip.Dst.All(), openflow.IP(a.VIP.Addr())),
	}
	priority := uint16(layout.LearntPriority - 1) // a VIP with a port comes before one without
	if transport := layout.Transports[a.Protocol]; a.VIP.Port() != 0 {
		priority++
		terms = append(terms,
			openflow.LearnMatchValue(openflow.IPProto.All(), openflow.Uint(uint64(transport.Number))),
			openflow.LearnMatchValue(transport.Dst.All(), openflow.Uint(uint64(a.VIP.Port()))))
	}
	terms = append(terms,
		openflow.LearnLoadValue(layout.FlagUseAffinity, openflow.Uint(1)),
		openflow.LearnLoadValue(address.All(), openflow.IP(a.Backend.Addr())))
	if a.Backend.Port() != 0 {
		terms = append(terms, openflow.LearnLoadValue(layout.AffinityPort, openflow.Uint(uint64(a.Backend.Port()))))
	}
	return openflow.Learn(openflow.LearnSpec{
		Table: layout.TableAffinity, Priority: priority, IdleTimeout: uint16(a.Timeout), DeleteLearnt: true,
	}, terms...)
}

// triggerEvent puts NULs between the event's parts, as no string holds one.
func (e *encoder) triggerEvent(event lang.Event) openflow.Actions {
	parts := strings.Join([]string{event.VIP, event.Protocol, event.Balancer}, "\x00")
	return e.controller(append(layout.OpcodeEvent.Userdata(), parts...))
}
