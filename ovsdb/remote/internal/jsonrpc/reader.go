package jsonrpc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
)

const (
	// MaxDepth limits the nesting of arrays and objects. OVSDB itself needs about ten levels.
	MaxDepth = 100

	smallBuffer = 4 << 10
	freeBuffer  = 64 << 10 // a buffer up to this size is kept between messages, and not charged to the budget
)

// ErrProtocol marks input that is not JSON-RPC or passes a limit. The stream cannot be read further.
var ErrProtocol = errors.New("invalid JSON-RPC")

// A Budget limits the memory that the large messages of many connections hold together. A nil Budget has no limit.
type Budget struct {
	Limit int64
	used  atomic.Int64
}

// Used is the number of bytes now held.
func (b *Budget) Used() int64 { return b.used.Load() }

func (b *Budget) take(n int64) bool {
	if b != nil && b.used.Add(n) > b.Limit {
		b.used.Add(-n)
		return false
	}
	return true
}

func (b *Budget) give(n int64) {
	if b != nil && n != 0 {
		b.used.Add(-n)
	}
}

// A Reader cuts a stream into messages. It looks at each byte once to find the end, however the bytes arrive.
type Reader struct {
	source  io.Reader
	maxSize int
	budget  *Budget

	buffer   []byte // buffer[start:next] is the scanned part of the current message
	reserved int64  // what buffer takes from the budget
	start    int
	next     int
	depth    int
	inString bool
	escaped  bool
}

// NewReader returns a reader of messages of up to maxSize bytes.
func NewReader(source io.Reader, maxSize int, budget *Budget) *Reader {
	return &Reader{source: source, maxSize: maxSize, budget: budget}
}

// Read returns the next message, which the caller owns and must Release. Any error is final.
func (r *Reader) Read() (*Message, error) {
	m, err := r.read()
	if err != nil {
		r.Release()
	}
	return m, err
}

// Release returns the reader's memory to the budget, when no more will be read.
func (r *Reader) Release() {
	r.budget.give(r.reserved)
	*r = Reader{source: bytes.NewReader(nil)}
}

func (r *Reader) read() (*Message, error) {
	for {
		complete, err := r.scan()
		if size := r.next - r.start; err == nil && (size > r.maxSize || size == r.maxSize && !complete) {
			err = fmt.Errorf("message is longer than the limit of %d bytes", r.maxSize)
		}
		if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrProtocol, err)
		}
		if complete {
			return r.cut()
		}
		if err := r.fill(); err != nil {
			return nil, err
		}
	}
}

// cut takes the scanned message out of the buffer. A large one takes the buffer with it.
func (r *Reader) cut() (*Message, error) {
	text, reserved := r.buffer[r.start:r.next], int64(0)
	if len(text) > freeBuffer {
		reserved = r.reserved
		r.buffer, r.reserved, r.next = append(make([]byte, 0, smallBuffer), r.buffer[r.next:]...), 0, 0
	} else {
		text = bytes.Clone(text)
	}
	r.start = r.next
	m, err := parse(text)
	if err != nil {
		r.budget.give(reserved)
		return nil, fmt.Errorf("%w: %w", ErrProtocol, err)
	}
	m.budget, m.reserved = r.budget, reserved
	return m, nil
}

func (r *Reader) fill() error {
	if r.start > 0 {
		r.buffer = r.buffer[:copy(r.buffer, r.buffer[r.start:])]
		r.start, r.next = 0, len(r.buffer)
	}
	if len(r.buffer) == cap(r.buffer) {
		if err := r.grow(); err != nil {
			return err
		}
	}
	// Reading little at a time keeps small what follows a large message, and has to be copied out of its buffer.
	n, err := r.source.Read(r.buffer[len(r.buffer):min(cap(r.buffer), len(r.buffer)+freeBuffer)])
	r.buffer = r.buffer[:len(r.buffer)+n]
	switch {
	case n > 0:
		return nil
	case errors.Is(err, io.EOF) && r.depth > 0:
		return io.ErrUnexpectedEOF
	}
	return err
}

func (r *Reader) grow() error {
	size := min(max(2*cap(r.buffer), smallBuffer), r.maxSize)
	if size > freeBuffer {
		if !r.budget.take(int64(size) - r.reserved) {
			return fmt.Errorf("%w: the large messages of all connections pass the limit of %d bytes", ErrProtocol, r.budget.Limit)
		}
		r.reserved = int64(size)
	}
	r.buffer = append(make([]byte, 0, size), r.buffer...)
	return nil
}

// bare marks the bytes other than brackets and quotes that can stand outside a string.
var bare = func() (set [256]bool) {
	for _, c := range []byte(" \t\r\n,:+-.0123456789Eaeflnrstu") {
		set[c] = true
	}
	return set
}()

// scan advances to the end of the message or of the buffer, and reports which.
func (r *Reader) scan() (complete bool, err error) {
	for r.next < len(r.buffer) {
		if r.inString {
			r.scanString()
			continue
		}
		c := r.buffer[r.next]
		r.next++
		switch {
		case r.depth == 0 && (c == ' ' || c == '\n' || c == '\r' || c == '\t'):
			r.start = r.next
		case r.depth == 0 && c == 0x16:
			return false, errors.New("the peer speaks TLS on a connection without it")
		case r.depth == 0 && c != '{':
			return false, fmt.Errorf("message starts with %q, not '{'", c)
		case c == '"':
			r.inString = true
		case c == '{' || c == '[':
			if r.depth++; r.depth > MaxDepth {
				return false, fmt.Errorf("nesting is deeper than the limit of %d", MaxDepth)
			}
		case c == '}' || c == ']':
			if r.depth--; r.depth == 0 {
				return true, nil
			}
		case !bare[c]:
			return false, fmt.Errorf("unexpected %q at offset %d", c, r.next-1-r.start)
		}
	}
	return false, nil
}

func (r *Reader) scanString() {
	buffer, i := r.buffer, r.next
	if r.escaped {
		i++
	}
	for ; i < len(buffer); i++ {
		switch buffer[i] {
		case '\\':
			i++
		case '"':
			r.next, r.inString, r.escaped = i+1, false, false
			return
		}
	}
	r.next, r.escaped = len(buffer), i > len(buffer)
}
