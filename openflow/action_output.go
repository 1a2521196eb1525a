package openflow

import (
	"cmp"
	"errors"
	"fmt"
)

// Output sends the packet to a port. The switch skips the port that the packet came in on.
func Output(port Port) Actions {
	return newAction(actOutput).u32(port.wire()).u16(flag(port == PortController, wholePacket)).endAction("output")
}

// wholePacket, as a length limit, sends the controller all of a packet.
const wholePacket = 0xffff

// OutputField sends the packet to the port whose number is in src.
func OutputField(src Subfield) Actions {
	if err := cmp.Or(src.checkRead(), checkWidth(src, 1, 64)); err != nil {
		return invalid("output", err)
	}
	return newNicira(nxOutputField).u16(src.ofsNBits()).u32(src.Field.niciraHeader()).u16(wholePacket).endAction("output")
}

// Resubmit runs the flow that the packet matches in a table, and then goes on.
func Resubmit(table uint8) Actions {
	return newNicira(nxResubmit).u16(uint16(PortInPort)).u8(table).endAction("resubmit")
}

// Clone runs actions on a copy of the packet, its metadata and the stack.
func Clone(actions ...Actions) Actions {
	inner := Concat(actions...)
	if inner.failed() {
		return inner
	}
	return newNicira(nxClone).zeros(6).str(inner.wire).endAction("clone")
}

// Exit ends all processing of the packet, also in the flows that resubmitted it.
func Exit() Actions { return newNicira(nxExit).endAction("exit") }

// ToGroup runs a [Group].
func ToGroup(id uint32) Actions { return newAction(actGroup).u32(id).endAction("group") }

// ApplyMeter passes the packet through a [Meter], which may drop it.
func ApplyMeter(id uint32) Actions { return newAction(actMeter).u32(id).endAction("meter") }

// SetQueue chooses the queue for later outputs, by setting skb_priority.
func SetQueue(id uint32) Actions { return newAction(actSetQueue).u32(id).endAction("set_queue") }

// PopQueue undoes [SetQueue].
func PopQueue() Actions { return newNicira(nxPopQueue).endAction("pop_queue") }

// Conjunction makes the flow one alternative of a clause, counted from 1, of the conjunctive match id. A flow may have
// many conjunctions, and beside them only notes.
func Conjunction(id uint32, clause, clauses int) Actions {
	if clauses < 2 || clauses > 64 || clause < 1 || clause > clauses {
		return invalid("conjunction", fmt.Errorf("clause %d of %d: there must be 2 to 64, counted from 1", clause, clauses))
	}
	return newNicira(nxConjunction).u8(uint8(clause - 1)).u8(uint8(clauses)).u32(id).endAction("conjunction")
}

// Note does nothing. It stores data in the flow, padded with zeros to 6 bytes more than a multiple of 8.
func Note(data []byte) Actions { return newNicira(nxNote).bytes(data).endAction("note") }

// ControllerSpec holds the arguments of [Controller].
type ControllerSpec struct {
	Userdata []byte // comes back in [PacketIn.Userdata]
	Pause    bool   // stop the pipeline until [Switch.Resume]
	Meter    uint32 // a meter that limits these packets; 0 for none
	ID       uint16 // only connections with this controller ID get the packet; a [Switch] has ID 0
}

// Properties of the controller action.
const (
	controllerID       = 1
	controllerUserdata = 3
	controllerPause    = 4
	controllerMeter    = 5
)

// Controller sends the whole packet to the controller.
func Controller(spec ControllerSpec) Actions {
	w := newNicira(nxController).zeros(6)
	if spec.ID != 0 {
		w = w.property(controllerID, writer{}.u16(spec.ID).zeros(2))
	}
	if len(spec.Userdata) > 0 {
		w = w.property(controllerUserdata, spec.Userdata)
	}
	if spec.Pause {
		w = w.property(controllerPause, nil)
	}
	if spec.Meter != 0 {
		w = w.property(controllerMeter, be.AppendUint32(nil, spec.Meter))
	}
	return w.endAction("controller")
}

// SampleSpec holds the arguments of [Sample].
type SampleSpec struct {
	Probability       uint16 // packets sampled out of 65,535; at least 1
	CollectorSet      uint32
	ObservationDomain uint32
	ObservationPoint  uint32
}

// Sample sends some packets to a set of IPFIX collectors.
func Sample(spec SampleSpec) Actions {
	if spec.Probability == 0 {
		return invalid("sample", errors.New("the probability must be at least 1"))
	}
	return newNicira(nxSample).u16(spec.Probability).u32(spec.CollectorSet).
		u32(spec.ObservationDomain).u32(spec.ObservationPoint).endAction("sample")
}
