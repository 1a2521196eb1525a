package compile

import (
	"slices"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// withArguments runs body with each argument in the field where a table or a
// packet handler expects it, and then restores those fields. Arguments go by way
// of the stack, because one may live in another's destination.
func withArguments(args []lang.Ref, parameters []openflow.Field, body ...openflow.Actions) openflow.Actions {
	var save, push, pop []openflow.Actions
	for i, arg := range args {
		if src, dst := subfield(arg), parameters[i].All(); src != dst {
			save, push, pop = append(save, openflow.Push(dst)), append(push, openflow.Push(src)), append(pop, openflow.Pop(dst))
		}
	}
	slices.Reverse(pop)
	return openflow.Concat(slices.Concat(save, push, pop, body, pop)...)
}

func zeroed(s openflow.Subfield) openflow.Actions { return openflow.Load(s, openflow.Value{}) }

func preserving(f openflow.Field, body openflow.Actions) openflow.Actions {
	return openflow.Concat(openflow.Push(f.All()), body, openflow.Pop(f.All()))
}

// lookup encodes a call whose result is a flag that a table sets.
func lookup(table uint8, flag openflow.Subfield, parameters ...openflow.Field) encodeFunc {
	return on(func(_ *encoder, c lang.Call) openflow.Actions {
		return withArguments(c.Args, parameters, zeroed(flag), openflow.Resubmit(table)).
			Then(storeFlag(flag, subfield(c.Result)))
	})
}

// storeFlag makes a result of any width 0 or 1.
func storeFlag(flag, result openflow.Subfield) openflow.Actions {
	move := openflow.Move(flag, result.Sub(0, 1))
	if result.Bits == 1 {
		return move
	}
	return move.Then(zeroed(result.Sub(1, result.Bits-1)))
}

// snatToVIP may have a result, which says whether the packet is hairpinned.
func (e *encoder) snatToVIP(a lang.Action) openflow.Actions {
	translate := openflow.Resubmit(layout.TableHairpinSNAT)
	if _, hasResult := a.(lang.Call); hasResult {
		return encoders[lang.OpChkLBHairpin](e, a).Then(translate)
	}
	return translate
}

func getNeighbor(ip openflow.Field) encodeFunc {
	return on(func(_ *encoder, c lang.Call) openflow.Actions {
		return withArguments(c.Args, []openflow.Field{layout.OutPort, ip},
			zeroed(openflow.EthDst.All()), openflow.Resubmit(layout.TableMACBinding))
	})
}

// lookupNeighborIP asks the table of getNeighbor, and discards the address it finds.
func lookupNeighborIP(ip openflow.Field) encodeFunc {
	return on(func(_ *encoder, c lang.Call) openflow.Actions {
		return withArguments(c.Args, []openflow.Field{layout.OutPort, ip},
			zeroed(layout.FlagLookupMAC), preserving(openflow.EthDst, openflow.Resubmit(layout.TableMACBinding))).
			Then(openflow.Move(layout.FlagLookupMAC, subfield(c.Result)))
	})
}

func (e *encoder) getFDB(c lang.Call) openflow.Actions {
	found, result := layout.OutPort.All(), subfield(c.Result)
	get := withArguments(c.Args, []openflow.Field{openflow.EthDst}, zeroed(found), openflow.Resubmit(layout.TableGetFDB))
	if result == found {
		return get
	}
	return preserving(layout.OutPort, get.Then(openflow.Move(found, result)))
}

func (e *encoder) controller(userdata []byte) openflow.Actions {
	return openflow.Controller(openflow.ControllerSpec{Userdata: userdata, Meter: e.Meter})
}

// notify encodes a call that shows the packet to a handler, and goes on.
func notify(opcode layout.Opcode, parameters ...openflow.Field) encodeFunc {
	return on(func(e *encoder, c lang.Call) openflow.Actions {
		return withArguments(c.Args, parameters, e.controller(opcode.Userdata()))
	})
}

func (e *encoder) handleDHCPv6Reply(lang.Op) openflow.Actions {
	return e.controller(layout.OpcodeDHCPv6Reply.Userdata())
}

// newPacket encodes an action whose handler makes a packet and runs the body on it.
func newPacket(opcode layout.Opcode) encodeFunc {
	return on(func(e *encoder, n lang.Nested) openflow.Actions {
		userdata, err := e.list(n.Body).AppendBinary(opcode.Userdata())
		e.fail(err)
		return e.controller(userdata)
	})
}
