package compile

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

func init() {
	define(map[lang.Op]encodeFunc{
		lang.OpSelect:       on((*encoder).selectOne),
		lang.OpCommitECMPNH: on((*encoder).commitNextHop),
		lang.OpHandleBFD:    notify(layout.OpcodeBFD),
	})
}

func (e *encoder) selectOne(s lang.Select) openflow.Actions {
	buckets := make([]openflow.Bucket, len(s.Choices))
	for i, c := range s.Choices {
		choose := openflow.Load(subfield(s.Result), openflow.Uint(uint64(c.Value)))
		buckets[i] = openflow.Bucket{Weight: c.Weight, Actions: choose.Then(openflow.Resubmit(layout.Table(s.To)))}
	}
	return e.group(openflow.Group{Type: openflow.GroupSelect, Selection: openflow.SelectByDPHash(), Buckets: openflow.NewBuckets(buckets...)})
}

// The timeouts of a learnt next hop, in seconds, are those of OVN 23.03.
const nextHopIdleTimeout, nextHopHardTimeout = 20, 30

// commitNextHop learns one flow for further packets from the same neighbour, and one for replies.
func (e *encoder) commitNextHop(c lang.CommitNextHop) openflow.Actions {
	ethType, src, dst := uint64(0x0800), openflow.IPv4Src, openflow.IPv4Dst
	if c.IPv6 {
		ethType, src, dst = 0x86dd, openflow.IPv6Src, openflow.IPv6Dst
	}
	ports := map[uint8][2]openflow.Field{
		6: {openflow.TCPSrc, openflow.TCPDst}, 17: {openflow.UDPSrc, openflow.UDPDst}, 132: {openflow.SCTPSrc, openflow.SCTPDst},
	}[c.Protocol]
	from := func(learnt, seen openflow.Field) openflow.LearnTerm {
		return openflow.LearnMatch(learnt.All(), seen.All())
	}
	learn := func(table uint8, terms ...openflow.LearnTerm) openflow.Actions {
		spec := openflow.LearnSpec{
			Table: table, Priority: 0x8000, IdleTimeout: nextHopIdleTimeout, HardTimeout: nextHopHardTimeout, DeleteLearnt: true,
		}
		return openflow.Learn(spec, append(terms, openflow.LearnLoadValue(layout.FlagLookupECMP, openflow.Uint(1)))...)
	}
	datapath := from(layout.Datapath, layout.Datapath)
	family := openflow.LearnMatchValue(openflow.EthType.All(), openflow.Uint(ethType))
	protocol := openflow.LearnMatchValue(openflow.IPProto.All(), openflow.Uint(uint64(c.Protocol)))
	return openflow.Concat(
		learn(layout.TableECMPNextHopMAC, datapath, from(openflow.EthSrc, openflow.EthSrc),
			family, from(src, src), from(dst, dst), protocol, from(ports[0], ports[0]), from(ports[1], ports[1])),
		learn(layout.TableECMPNextHop, datapath,
			family, from(src, dst), from(dst, src), protocol, from(ports[0], ports[1]), from(ports[1], ports[0])))
}
