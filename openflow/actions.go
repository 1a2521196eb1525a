package openflow

import (
	"errors"
	"fmt"
	"strings"
)

// MaxActionsLen is the most that [Actions.Len] may be in a flow or a bucket. It leaves room for a match and the
// headers within the 64 KiB of an OpenFlow message.
const MaxActionsLen = 63 << 10

// Actions is a list of actions, as in ovs-actions(7). The zero Actions is empty, which drops the packet.
//
// A constructor that is given bad arguments returns a list whose [Actions.Err] says what is wrong. The error passes
// to every list built from that one, so it is enough to check the result.
type Actions struct {
	// wire is the OpenFlow 1.5 encoding, exactly as Open vSwitch reports it; or errorMark and a message.
	wire string
}

// errorMark starts no action: it would have a length of zero.
const errorMark = "\x00\x00\x00\x00"

func invalid(action string, err error) Actions {
	return Actions{errorMark + action + ": " + err.Error()}
}

func (a Actions) failed() bool { return strings.HasPrefix(a.wire, errorMark) }

// Concat returns the actions of all the lists, in order.
func Concat(lists ...Actions) Actions { return Actions{}.Then(lists...) }

// Then returns a followed by more.
func (a Actions) Then(more ...Actions) Actions {
	if a.failed() {
		return a
	}
	n, longest := len(a.wire), a
	for _, m := range more {
		if m.failed() {
			return m
		}
		if n += len(m.wire); len(m.wire) > len(longest.wire) {
			longest = m
		}
	}
	if n == len(longest.wire) {
		return longest
	}
	var b strings.Builder
	b.Grow(n)
	b.WriteString(a.wire)
	for _, m := range more {
		b.WriteString(m.wire)
	}
	return Actions{b.String()}
}

// Len returns the size of the list on the wire, in bytes.
func (a Actions) Len() int { return len(a.wire) }

// IsZero reports whether the list is empty.
func (a Actions) IsZero() bool { return a.wire == "" }

// Compare orders lists, arbitrarily but consistently.
func (a Actions) Compare(o Actions) int { return strings.Compare(a.wire, o.wire) }

// Err reports a constructor's bad argument, or a list longer than [MaxActionsLen].
func (a Actions) Err() error {
	if a.failed() {
		return errors.New(a.wire[len(errorMark):])
	}
	return checkActionsLen(len(a.wire))
}

func checkActionsLen(n int) error {
	if n > MaxActionsLen {
		return fmt.Errorf("the actions take %d bytes, but only %d fit in an OpenFlow message: split them", n, MaxActionsLen)
	}
	return nil
}

// Action types of OpenFlow 1.5.1, 7.2.6.
const (
	actOutput       = 0
	actPushVLAN     = 17
	actPopVLAN      = 18
	actSetQueue     = 21
	actGroup        = 22
	actDecTTL       = 24
	actSetField     = 25
	actCopyField    = 28
	actMeter        = 29
	actExperimenter = 0xffff
)

const niciraVendor = 0x2320

// Subtypes of Nicira's experimenter action.
const (
	nxPopQueue       = 5
	nxNote           = 8
	nxMultipath      = 10
	nxBundle         = 12
	nxBundleLoad     = 13
	nxResubmit       = 14
	nxOutputField    = 15
	nxLearn          = 16
	nxExit           = 17
	nxPush           = 27
	nxPop            = 28
	nxSample         = 29
	nxConjunction    = 34
	nxCT             = 35
	nxNAT            = 36
	nxController     = 37
	nxClone          = 42
	nxCTClear        = 43
	nxCheckPktLarger = 49
)

// actionScratch is the stack space for building one action.
const actionScratch = 64

func (w writer) action(kind uint16) writer { return w.u16(kind).u16(0) }

func (w writer) niciraAction(subtype uint16) writer {
	return w.action(actExperimenter).u32(niciraVendor).u16(subtype)
}

// endAction pads the single action in w and fills in its length.
func (w writer) endAction(name string) Actions {
	w = w.align(0)
	if err := checkActionsLen(len(w)); err != nil {
		return invalid(name, err)
	}
	w.putLen(2, 0)
	return Actions{string(w)}
}

func newAction(kind uint16) writer { return make(writer, 0, actionScratch).action(kind) }

func newNicira(subtype uint16) writer { return make(writer, 0, actionScratch).niciraAction(subtype) }
