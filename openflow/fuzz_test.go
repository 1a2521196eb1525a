package openflow

import (
	"bufio"
	"bytes"
	"io"
	"testing"
)

// FuzzDecode feeds a stream of messages to every decoder. Nothing may panic or hang, and what is decoded must be
// printable and, for a match, canonical.
func FuzzDecode(f *testing.F) {
	for _, seed := range decoderSeeds(f) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		in := bufio.NewReaderSize(bytes.NewReader(stream), maxMessageLen+1)
		for m, err := readMessage(in); err == nil; m, err = readMessage(in) {
			decodeEveryWay(t, m)
		}
	})
}

func decoderSeeds(t testing.TB) (seeds [][]byte) {
	add := func(send func(*batch)) { seeds = append(seeds, encode(t, send)) }
	reply := func(kind uint16, entry writer) {
		add(func(b *batch) {
			b.finish(b.start(msgMultipartReply).u16(kind).zeros(6).u16(uint16(2 + len(entry))).bytes(entry))
		})
	}
	for _, s := range actionSamples() {
		reply(multipartFlows, writer{}.zeros(22).match(s.match).property(0, nil).
			property(instructionApply, writer{}.zeros(4).str(s.actions.wire)))
	}
	bucket := writer{}.bucket(0, Bucket{Weight: 3, Actions: Output(1)}, true)
	reply(multipartGroups, writer{}.zeros(6).u16(uint16(len(bucket))).zeros(6).bytes(bucket).str(SelectByHash(IPv4Src).wire))
	reply(multipartMeters, writer{}.u16(meterBurst).u32(1).property(bandDrop, make([]byte, 12)))
	add((*batch).hello)
	add(func(b *batch) { b.finish(b.start(msgError).u16(errExperimenter).u16(15).u32(niciraVendor)) })
	add(func(b *batch) { b.finish(b.startNicira(nxTLVReply).zeros(24)) })
	add(func(b *batch) {
		b.finish(b.startNicira(nxPacketIn2).property(packetData, udpPacket()).property(packetUserdata, []byte{1}).
			property(packetMetadata, writer{}.terms(tracked.WithUint(InPort, 1))).property(packetContinuation, nil))
	})
	return seeds
}

func decodeEveryWay(t *testing.T, m message) {
	sink := batch{out: io.Discard}
	printable := func(text string) {
		if text == "" {
			t.Error("a decoded value prints as nothing")
		}
	}
	offersOurVersion(m)
	printable(decodeError(m.body).Error())
	_ = eachEntry(multipartFlows, decodeFlow, func(f reportedFlow) {
		printable(f.String())
		f.Actions.references(func(ref reference) { printable(ref.String()) })
		again, foreign, err := decodeTerms(writer{}.terms(f.Match))
		must(t, err)
		equal(t, "match after a round trip", again, f.Match)
		equal(t, "foreign bytes after a round trip", len(foreign), 0)
		sink.deleteReported(f)
	})(m)
	_ = eachEntry(multipartGroups, decodeGroup, func(g reportedGroup) { printable(g.String()) })(m)
	_ = eachEntry(multipartMeters, decodeMeter, func(m reportedMeter) { printable(m.String()) })(m)
	if payload, ok := m.nicira(nxTLVReply); ok {
		_, _ = decodeTLVs(payload)
	}
	if payload, ok := m.nicira(nxPacketIn2); ok {
		if p, err := decodePacketIn(payload); err == nil {
			equal(t, "it can be resumed", sink.resume(p) == nil, p.Paused())
		}
	}
}
