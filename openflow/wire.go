package openflow

import "errors"

// A writer builds big-endian wire data. Like append, its methods return the longer writer.
type writer []byte

func (w writer) u8(n uint8) writer     { return append(w, n) }
func (w writer) u16(n uint16) writer   { return append(w, byte(n>>8), byte(n)) }
func (w writer) u32(n uint32) writer   { return be.AppendUint32(w, n) }
func (w writer) u64(n uint64) writer   { return be.AppendUint64(w, n) }
func (w writer) str(s string) writer   { return append(w, s...) }
func (w writer) bytes(b []byte) writer { return append(w, b...) }
func (w writer) zeros(n int) writer    { return append(w, make([]byte, n)...) }

// align pads what was written since start to a multiple of 8 bytes.
func (w writer) align(start int) writer { return w.zeros(padding(len(w) - start)) }

// putLen stores the number of bytes written since start in the 16 bits at offset at.
func (w writer) putLen(at, start int) { be.PutUint16(w[at:], uint16(len(w)-start)) }

// property appends a type, a length that leaves out the padding, and a padded body (OpenFlow 1.5.1, 7.1.4).
func (w writer) property(kind uint16, body []byte) writer {
	return w.u16(kind).u16(uint16(4 + len(body))).bytes(body).zeros(padding(4 + len(body)))
}

func padding(n int) int { return -n & 7 }

// flag returns bit if on is true, and otherwise zero.
func flag(on bool, bit uint16) uint16 {
	if on {
		return bit
	}
	return 0
}

var errTruncated = errors.New("a length runs past the end of the data")

// A reader consumes big-endian wire data. After a read past the end it yields zeros and err reports the fault, so a
// decoder checks once.
type reader struct {
	rest  []byte
	short bool
}

func (r *reader) take(n int) []byte {
	if n < 0 || n > len(r.rest) {
		r.rest, r.short = nil, true
		return nil
	}
	b := r.rest[:n:n]
	r.rest = r.rest[n:]
	return b
}

func (r *reader) skip(n int)  { r.take(n) }
func (r *reader) u8() uint8   { return uint8(readValue(r.take(1)).Lo) }
func (r *reader) u16() uint16 { return uint16(readValue(r.take(2)).Lo) }
func (r *reader) u32() uint32 { return uint32(readValue(r.take(4)).Lo) }
func (r *reader) u64() uint64 { return readValue(r.take(8)).Lo }
func (r *reader) more() bool  { return len(r.rest) > 0 }

// tlv reads a 16-bit type, a 16-bit length that counts both, the body, and padding to a multiple of 8 bytes. Matches,
// instructions, actions, bands and properties all have this shape.
func (r *reader) tlv() (kind uint16, body []byte) {
	kind = r.u16()
	n := int(r.u16())
	body = r.take(n - 4)
	r.skip(padding(n))
	return kind, body
}

// record reads an entry that begins with its own 16-bit length, and returns what follows the length.
func (r *reader) record() reader {
	body := r.take(int(r.u16()) - 2)
	return reader{body, r.short}
}

func (r *reader) err() error {
	if r.short {
		return errTruncated
	}
	return nil
}
