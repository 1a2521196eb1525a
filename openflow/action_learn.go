package openflow

import "cmp"

// LearnSpec holds the arguments of [Learn]: the properties of the flow to learn. Timeouts are in seconds, 0 for none.
type LearnSpec struct {
	Table                          uint8
	Priority                       uint16
	Cookie                         uint64
	IdleTimeout, HardTimeout       uint16
	FinIdleTimeout, FinHardTimeout uint16
	// DeleteLearnt erases the learnt flows when the last action that learns with this Table and Cookie goes.
	DeleteLearnt bool
}

// A LearnTerm is one test or one action of a learnt flow.
type LearnTerm struct{ encoded Actions }

const learnDeleteLearnt = 1 << 1

// A term starts with 16 bits: the source's kind, the destination's kind, and a width.
const (
	learnFromValue = 1 << 13
	learnToMatch   = 0 << 11
	learnToLoad    = 1 << 11
	learnToOutput  = 2 << 11
	learnToMask    = 3 << 11
	learnBitsMask  = 1<<10 - 1
)

// Learn adds or refreshes a flow that is made from the current packet.
func Learn(spec LearnSpec, terms ...LearnTerm) Actions {
	w := newNicira(nxLearn).u16(spec.IdleTimeout).u16(spec.HardTimeout).u16(spec.Priority).u64(spec.Cookie).
		u16(flag(spec.DeleteLearnt, learnDeleteLearnt)).u8(spec.Table).zeros(1).
		u16(spec.FinIdleTimeout).u16(spec.FinHardTimeout)
	for _, t := range terms {
		if t.encoded.failed() {
			return t.encoded
		}
		w = w.str(t.encoded.wire)
	}
	return w.endAction("learn")
}

// LearnMatch makes the learnt flow test dst for what the current packet has in src.
func LearnMatch(dst, src Subfield) LearnTerm {
	return learnField(learnToMatch, dst, src, dst.checkRead())
}

// LearnMatchValue makes the learnt flow test dst for value.
func LearnMatchValue(dst Subfield, value Value) LearnTerm {
	return learnValue(learnToMatch, dst, value, dst.checkRead())
}

// LearnLoad makes the learnt flow set dst to what the current packet has in src.
func LearnLoad(dst, src Subfield) LearnTerm {
	return learnField(learnToLoad, dst, src, dst.checkWrite())
}

// LearnLoadValue makes the learnt flow set dst to value.
func LearnLoadValue(dst Subfield, value Value) LearnTerm {
	return learnValue(learnToLoad, dst, value, dst.checkWrite())
}

// LearnOutput makes the learnt flow output to the port whose number the current packet has in src.
func LearnOutput(src Subfield) LearnTerm {
	if err := src.checkRead(); err != nil {
		return LearnTerm{invalid("learn", err)}
	}
	return writer{}.u16(learnToOutput | uint16(src.Bits)).learnSubfield(src).endLearnTerm()
}

func learnField(to uint16, dst, src Subfield, dstErr error) LearnTerm {
	if err := cmp.Or(dstErr, src.checkRead(), checkSameWidth(src, dst)); err != nil {
		return LearnTerm{invalid("learn", err)}
	}
	return writer{}.u16(to | uint16(dst.Bits)).learnSubfield(src).learnSubfield(dst).endLearnTerm()
}

func learnValue(to uint16, dst Subfield, value Value, dstErr error) LearnTerm {
	if err := cmp.Or(dstErr, checkFits(value, dst)); err != nil {
		return LearnTerm{invalid("learn", err)}
	}
	w := writer{}.u16(learnFromValue | to | uint16(dst.Bits))
	return writer(appendValue(w, value, learnValueSize(dst.Bits))).learnSubfield(dst).endLearnTerm()
}

func learnValueSize(bits int) int { return (bits + 15) / 16 * 2 }

func (w writer) learnSubfield(s Subfield) writer {
	return w.u32(s.Field.niciraHeader()).u16(uint16(s.Offset))
}

func (w writer) endLearnTerm() LearnTerm { return LearnTerm{Actions{string(w)}} }
