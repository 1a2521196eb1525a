package openflow

import (
	"bufio"
	"fmt"
	"io"
)

const (
	version       = 6 // OpenFlow 1.5
	headerLen     = 8
	maxMessageLen = 0xffff
)

// Message types of OpenFlow 1.5.1, 7.1.1.
const (
	msgHello            = 0
	msgError            = 1
	msgEchoRequest      = 2
	msgEchoReply        = 3
	msgExperimenter     = 4
	msgGetConfigRequest = 7
	msgGetConfigReply   = 8
	msgSetConfig        = 9
	msgPacketOut        = 13
	msgFlowMod          = 14
	msgGroupMod         = 15
	msgMultipartRequest = 18
	msgMultipartReply   = 19
	msgBarrierRequest   = 20
	msgBarrierReply     = 21
	msgSetAsync         = 28
	msgMeterMod         = 29
	msgBundleControl    = 33
	msgBundleAdd        = 34
)

// Subtypes of Nicira's experimenter message.
const (
	nxSetPacketInFormat = 16
	nxTLVMod            = 24
	nxTLVRequest        = 25
	nxTLVReply          = 26
	nxResume            = 28
	nxFlushZone         = 29
	nxPacketIn2         = 30
	nxFlushConnections  = 32
)

// Kinds of multipart message.
const (
	multipartFlows  = 1
	multipartGroups = 7
	multipartMeters = 10
)

const (
	anyID    = 0xffffffff // any port, any group, all meters, all buckets, no buffer
	allGroup = 0xfffffffc
)

// A message is one OpenFlow message. The body of a received one is valid until the next is read.
type message struct {
	version uint8
	kind    uint8
	xid     uint32
	body    []byte
}

// readMessage needs a buffer of at least maxMessageLen bytes in r.
func readMessage(r *bufio.Reader) (message, error) {
	b, err := r.Peek(headerLen)
	if err != nil {
		return message{}, err
	}
	n := int(be.Uint16(b[2:]))
	if n < headerLen {
		return message{}, fmt.Errorf("a message claims %d bytes, fewer than its header", n)
	}
	if b, err = r.Peek(n); err != nil {
		return message{}, err
	}
	_, err = r.Discard(n)
	return message{b[0], b[1], be.Uint32(b[4:]), b[headerLen:]}, err
}

// nicira returns the payload of m, if m is the given Nicira message.
func (m message) nicira(subtype uint32) ([]byte, bool) {
	r := reader{rest: m.body}
	ok := m.kind == msgExperimenter && r.u32() == niciraVendor && r.u32() == subtype
	return r.rest, ok
}

// multipart returns the entries of m, if m is part of the given multipart reply.
func (m message) multipart(kind uint16) ([]byte, bool) {
	r := reader{rest: m.body}
	ok := m.kind == msgMultipartReply && r.u16() == kind && r.take(6) != nil
	return r.rest, ok
}

// A batch encodes messages, numbers them, and writes them out in large pieces. After a failure it drops what it is
// given, and flush reports the failure.
type batch struct {
	out io.Writer
	buf writer
	xid uint32 // of the last message
	err error
}

const batchFlushLen = 32 << 10

// start returns a writer for the body of a new message, which finish must get back.
func (b *batch) start(kind uint8) writer {
	b.xid++
	return b.buf.u8(version).u8(kind).u16(0).u32(b.xid)
}

func (b *batch) startNicira(subtype uint32) writer {
	return b.start(msgExperimenter).u32(niciraVendor).u32(subtype)
}

// finish queues the message in w and returns its transaction ID.
func (b *batch) finish(w writer) uint32 {
	start := len(b.buf)
	if n := len(w) - start; n > maxMessageLen && b.err == nil {
		b.err = fmt.Errorf("a message of %d bytes exceeds OpenFlow's limit of %d", n, maxMessageLen)
	}
	w.putLen(start+2, start)
	if b.buf = w; len(w) >= batchFlushLen {
		b.err = b.flush()
	}
	return b.xid
}

func (b *batch) flush() error {
	if b.err == nil && len(b.buf) > 0 {
		_, b.err = b.out.Write(b.buf)
	}
	b.buf = b.buf[:0]
	return b.err
}

const helloVersionBitmap = 1

func (b *batch) hello() {
	b.finish(b.start(msgHello).property(helloVersionBitmap, be.AppendUint32(nil, 1<<version)))
}

// offersOurVersion reports whether the sender of a hello speaks OpenFlow 1.5 (OpenFlow 1.5.1, 6.3.3).
func offersOurVersion(hello message) bool {
	for r := (reader{rest: hello.body}); r.more(); {
		if kind, body := r.tlv(); kind == helloVersionBitmap && len(body) >= 4 {
			return be.Uint32(body)&(1<<version) != 0
		}
	}
	return hello.version >= version
}

func (b *batch) barrier() uint32 { return b.finish(b.start(msgBarrierRequest)) }

func (b *batch) startMultipart(kind uint16) writer {
	return b.start(msgMultipartRequest).u16(kind).zeros(6)
}

func (b *batch) flushZone(zone uint16) uint32 {
	return b.finish(b.startNicira(nxFlushZone).zeros(6).u16(zone))
}

// A connection has one bundle open at a time, so one ID serves.
const (
	bundleID            = 1
	bundleOpen          = 0
	bundleCommit        = 4
	bundleAtomicOrdered = 3
	bundleAddLen        = headerLen + 8
)

func (b *batch) bundleControl(request uint16) uint32 {
	return b.finish(b.start(msgBundleControl).u32(bundleID).u16(request).u16(bundleAtomicOrdered))
}

// startBundled is start for a message within the open bundle. It pairs with finishBundled.
func (b *batch) startBundled(kind uint8) writer {
	w := b.start(msgBundleAdd).u32(bundleID).zeros(2).u16(bundleAtomicOrdered)
	return w.u8(version).u8(kind).u16(0).u32(b.xid)
}

func (b *batch) finishBundled(w writer) uint32 {
	inner := len(b.buf) + bundleAddLen
	w.putLen(inner+2, inner)
	return b.finish(w)
}
