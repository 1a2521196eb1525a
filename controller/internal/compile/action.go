package compile

import (
	"errors"
	"fmt"
	"maps"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

type encoder struct {
	Target
	resolver Resolver
	pipeline lang.Pipeline
	err      error
}

type encodeFunc func(*encoder, lang.Action) openflow.Actions

var encoders = map[lang.Op]encodeFunc{}

// define adds encoders. Each file calls it from init for its own actions.
func define(more map[lang.Op]encodeFunc) { maps.Copy(encoders, more) }

func init() {
	define(map[lang.Op]encodeFunc{
		lang.OpOutput:         on((*encoder).output),
		lang.OpNext:           on((*encoder).next),
		lang.OpClone:          on((*encoder).clone),
		lang.OpLoad:           on((*encoder).load),
		lang.OpMove:           on((*encoder).move),
		lang.OpExchange:       on((*encoder).exchange),
		lang.OpPush:           onField(openflow.Push),
		lang.OpPop:            onField(openflow.Pop),
		lang.OpDecrementTTL:   always(openflow.DecTTL()),
		lang.OpSetQueue:       on((*encoder).setQueue),
		lang.OpCheckPktLarger: on((*encoder).checkPktLarger),

		lang.OpCTNext:        on((*encoder).ctNext),
		lang.OpCTCommit:      on((*encoder).ctCommit),
		lang.OpCTCommitNAT:   on((*encoder).ctApplyNAT),
		lang.OpCTClear:       always(openflow.CTClear()),
		lang.OpCTDNAT:        nat(openflow.NATDestination, layout.DNATZone),
		lang.OpCTSNAT:        nat(openflow.NATSource, layout.SNATZone),
		lang.OpCTDNATInCZone: nat(openflow.NATDestination, layout.DNATZone),
		lang.OpCTSNATInCZone: nat(openflow.NATSource, layout.DNATZone),
		lang.OpCTSNATToVIP:   (*encoder).snatToVIP,

		lang.OpARP:        newPacket(layout.OpcodeARP),
		lang.OpNDNS:       newPacket(layout.OpcodeNDNS),
		lang.OpNDNA:       newPacket(layout.OpcodeNDNA),
		lang.OpNDNARouter: newPacket(layout.OpcodeNDNARouter),
		lang.OpICMP4:      newPacket(layout.OpcodeICMP),
		lang.OpICMP6:      newPacket(layout.OpcodeICMP),
		lang.OpICMP4Error: newPacket(layout.OpcodeICMP4Error),
		lang.OpICMP6Error: newPacket(layout.OpcodeICMP6Error),
		lang.OpTCPReset:   newPacket(layout.OpcodeTCPReset),
		lang.OpSCTPAbort:  newPacket(layout.OpcodeSCTPAbort),
		lang.OpReject:     newPacket(layout.OpcodeReject),

		lang.OpGetARP:      getNeighbor(layout.NeighborIPv4),
		lang.OpGetND:       getNeighbor(layout.NeighborIPv6),
		lang.OpPutARP:      notify(layout.OpcodePutARP, layout.InPort, layout.NeighborIPv4, openflow.EthSrc),
		lang.OpPutND:       notify(layout.OpcodePutND, layout.InPort, layout.NeighborIPv6, openflow.EthSrc),
		lang.OpLookupARP:   lookup(layout.TableMACLookup, layout.FlagLookupMAC, layout.InPort, layout.NeighborIPv4, openflow.EthSrc),
		lang.OpLookupND:    lookup(layout.TableMACLookup, layout.FlagLookupMAC, layout.InPort, layout.NeighborIPv6, openflow.EthSrc),
		lang.OpLookupARPIP: lookupNeighborIP(layout.NeighborIPv4),
		lang.OpLookupNDIP:  lookupNeighborIP(layout.NeighborIPv6),
		lang.OpGetFDB:      on((*encoder).getFDB),
		lang.OpPutFDB:      notify(layout.OpcodePutFDB, layout.InPort, openflow.EthSrc),
		lang.OpLookupFDB:   lookup(layout.TableLookupFDB, layout.FlagLookupFDB, layout.InPort, openflow.EthSrc),

		lang.OpCheckInPortSec:    lookup(layout.TableInPortSecurity, layout.FlagPortSecurity),
		lang.OpCheckOutPortSec:   lookup(layout.TableOutPortSecurity, layout.FlagPortSecurity),
		lang.OpChkLBHairpin:      lookup(layout.TableCheckHairpin, layout.FlagLookupHairpin),
		lang.OpChkLBHairpinReply: lookup(layout.TableCheckHairpinReply, layout.FlagLookupHairpin),
		lang.OpChkLBAff:          lookup(layout.TableAffinity, layout.FlagUseAffinity),
		lang.OpChkECMPNH:         lookup(layout.TableECMPNextHop, layout.FlagLookupECMP),
		lang.OpChkECMPNHMAC:      lookup(layout.TableECMPNextHopMAC, layout.FlagLookupECMP),

		lang.OpHandleSvcCheck:    notify(layout.OpcodeServiceCheck, layout.InPort),
		lang.OpHandleDHCPv6Reply: on((*encoder).handleDHCPv6Reply),
	})
}

// on adapts a function of the struct that the parser gives for an action.
func on[A lang.Action](encode func(*encoder, A) openflow.Actions) encodeFunc {
	return func(e *encoder, a lang.Action) openflow.Actions { return encode(e, a.(A)) }
}

func always(actions openflow.Actions) encodeFunc {
	return func(*encoder, lang.Action) openflow.Actions { return actions }
}

func onField(action func(openflow.Subfield) openflow.Actions) encodeFunc {
	return on(func(_ *encoder, c lang.Call) openflow.Actions { return action(subfield(c.Args[0])) })
}

func (e *encoder) list(actions []lang.Action) openflow.Actions {
	encoded := make([]openflow.Actions, 0, 16)
	for _, a := range actions {
		if encode, ok := encoders[a.Operation()]; ok {
			encoded = append(encoded, encode(e, a))
		} else {
			e.fail(fmt.Errorf("the action %s is not implemented yet", a.Operation()))
		}
	}
	return openflow.Concat(encoded...)
}

func (e *encoder) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

func (e *encoder) result(encoded openflow.Actions) error {
	e.fail(encoded.Err())
	return e.err
}

// group runs a group, which needs no ID.
func (e *encoder) group(g openflow.Group) openflow.Actions {
	id, ok := e.resolver.Group(g)
	if !ok {
		e.fail(errors.New("no group id is free"))
	}
	return openflow.ToGroup(id)
}

func (e *encoder) output(lang.Op) openflow.Actions {
	if e.pipeline == lang.Egress {
		return openflow.Resubmit(layout.TableSaveInPort)
	}
	return openflow.Resubmit(layout.TableOutput)
}

func (e *encoder) next(n lang.Next) openflow.Actions { return openflow.Resubmit(layout.Table(n.To)) }

func (e *encoder) clone(n lang.Nested) openflow.Actions { return openflow.Clone(e.list(n.Body)) }

func (e *encoder) load(l lang.Load) openflow.Actions {
	if fields[l.Dst.Symbol.Field] == 0 {
		return e.loadFragmentMTU(l)
	}
	dst := subfield(l.Dst)
	if l.Value.Kind == lang.String {
		// No port has the key 0, so output to one that does not exist drops.
		key, ok := e.resolver.PortKey(l.Value.Text)
		if !ok {
			key = 0
		}
		return openflow.Load(dst, openflow.Uint(uint64(key)))
	}
	p := patternOf(l.Value, dst.Bits)
	return openflow.SetMasked(dst.Field, openflow.Value(p.value.Shl(dst.Offset)), openflow.Value(p.mask.Shl(dst.Offset)))
}

func (e *encoder) move(t lang.Transfer) openflow.Actions {
	src, dst := subfield(t.Src), subfield(t.Dst)
	// ct_state has more bits in the language; they are zero.
	switch held := src.Field.Bits() - src.Offset; {
	case held <= 0:
		return zeroed(dst)
	case held < src.Bits:
		return zeroed(dst).Then(openflow.Move(src.Sub(0, held), dst.Sub(0, held)))
	}
	return openflow.Move(src, dst)
}

func (e *encoder) exchange(t lang.Transfer) openflow.Actions {
	a, b := subfield(t.Src), subfield(t.Dst)
	return openflow.Concat(openflow.Push(a), openflow.Push(b), openflow.Pop(a), openflow.Pop(b))
}

func (e *encoder) setQueue(n lang.Numeric) openflow.Actions { return openflow.SetQueue(uint32(n.N)) }

func (e *encoder) checkPktLarger(n lang.Numeric) openflow.Actions {
	return openflow.CheckPktLarger(uint16(n.N), subfield(n.Result))
}
