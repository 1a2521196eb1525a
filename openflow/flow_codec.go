package openflow

import (
	"cmp"
	"fmt"
)

const (
	flowAdd          = 0
	flowDelete       = 3
	flowDeleteStrict = 4

	instructionApply = 4
)

// startFlowMod writes a flow mod in the open bundle, up to its match (OpenFlow 1.5.1, 7.3.4.2).
func (b *batch) startFlowMod(command, table uint8, priority uint16, cookie, cookieMask uint64) writer {
	return b.startBundled(msgFlowMod).u64(cookie).u64(cookieMask).u8(table).u8(command).zeros(4).u16(priority).
		u32(anyID).u32(anyID).u32(anyID).zeros(4)
}

// addFlow adds f, or replaces the flow with the same key and keeps its counters.
func (b *batch) addFlow(f Flow) uint32 {
	w := b.startFlowMod(flowAdd, f.Table, f.Priority, f.Cookie, 0).match(f.Match)
	if !f.Actions.IsZero() {
		w = w.u16(instructionApply).u16(uint16(8 + f.Actions.Len())).zeros(4).str(f.Actions.wire)
	}
	return b.finishBundled(w)
}

func (b *batch) deleteFlow(k FlowKey) uint32 {
	return b.finishBundled(b.startFlowMod(flowDeleteStrict, k.Table, k.Priority, 0, 0).match(k.Match))
}

// deleteReported deletes a flow by the very match that the switch reported, which may hold foreign fields.
func (b *batch) deleteReported(f reportedFlow) uint32 {
	return b.finishBundled(b.startFlowMod(flowDeleteStrict, f.Table, f.Priority, 0, 0).property(matchTypeOXM, f.rawMatch))
}

// deleteByCookie deletes the flows of a table that have a cookie and that m covers.
func (b *batch) deleteByCookie(table uint8, cookie uint64, m Match) uint32 {
	return b.finishBundled(b.startFlowMod(flowDelete, table, 0, cookie, ^uint64(0)).match(m))
}

func (b *batch) requestFlows() {
	b.finish(b.startMultipart(multipartFlows).u8(noTable).zeros(3).u32(anyID).u32(anyID).zeros(20).match(Match{}))
}

// A reportedFlow is an entry of a flow dump.
type reportedFlow struct {
	Flow
	rawMatch     []byte // part of the message
	foreignMatch bool   // Match lacks a field that the flow tests
	foreignBody  bool   // the flow has instructions other than a list of actions
	expires      bool
}

// decodeFlow reads an ofp_flow_desc (OpenFlow 1.5.1, 7.3.5.2).
func decodeFlow(entries *reader) (f reportedFlow, err error) {
	r := entries.record()
	r.skip(2)
	f.Table = r.u8()
	r.skip(1)
	f.Priority = r.u16()
	f.expires = r.u32() != 0
	r.skip(4)
	f.Cookie = r.u64()
	_, f.rawMatch = r.tlv()
	r.tlv() // counters
	for r.more() {
		if kind, body := r.tlv(); kind == instructionApply && len(body) >= 4 {
			f.Actions, err = decodeActions(body[4:])
		} else {
			f.foreignBody = true
		}
	}
	m, foreign, matchErr := decodeTerms(f.rawMatch)
	f.Match, f.foreignMatch = m, foreign != nil
	if err = cmp.Or(r.err(), err, matchErr); err != nil {
		return f, fmt.Errorf("in a flow of table %d: %w", f.Table, err)
	}
	return f, nil
}

// decodeActions checks only the framing, so that actions unknown to this package survive.
func decodeActions(wire []byte) (Actions, error) {
	r := reader{rest: wire}
	for r.more() {
		r.tlv()
	}
	if r.short {
		return Actions{}, fmt.Errorf("in a list of actions: %w", errTruncated)
	}
	return Actions{string(wire)}, nil
}
