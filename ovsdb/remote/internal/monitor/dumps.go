package monitor

import (
	"hash/maphash"
	"slices"
	"sync"
	"time"

	"ovngo/ovsdb"
)

const (
	pieceRows  = 256 // on average
	pieceBytes = 4 << 20
	dumpBytes  = 128 << 20
	dumpLife   = 10 * time.Second
)

// dumps briefly keeps the text of initial rows, since after a restart or an outage all clients ask at once. The text
// is in pieces that end at rows chosen by their address, so a commit between two requests spoils only a few.
type dumps struct {
	mu     sync.Mutex
	pieces map[pieceKey]*piece // nil, or emptied within dumpLife
	size   int
}

type pieceKey struct {
	shape string
	first *ovsdb.Row
}

// A piece without rows only records that somebody asked.
type piece struct {
	rows   []ovsdb.Change
	encode sync.Once
	text   []byte
}

// cutPiece returns the length of the first piece of rows.
func cutPiece(rows []ovsdb.Change) int {
	rows = rows[:min(len(rows), 8*pieceRows)]
	for i, c := range rows {
		if maphash.Comparable(cacheSeed, c.New)%pieceRows == 0 {
			return i + 1
		}
	}
	return len(rows)
}

// shared returns the text of rows, which appendRow gives one by one. It returns nil if the text is not worth
// keeping, or too long to keep.
func (d *dumps) shared(s *shape, rows []ovsdb.Change, appendRow func([]byte, ovsdb.Change) []byte) []byte {
	p := d.find(s, rows)
	if p == nil {
		return nil
	}
	p.encode.Do(func() {
		text := appendRow(nil, rows[0])
		for _, c := range rows[1:] {
			if text = appendRow(append(text, ','), c); len(text) > pieceBytes {
				return
			}
		}
		if d.reserve(cap(text)) {
			p.text = text
		}
	})
	return p.text
}

// find returns the piece to share, or nil. A client that is alone in asking leaves no text behind.
func (d *dumps) find(s *shape, rows []ovsdb.Change) *piece {
	const overhead = 16 // of a row in a piece
	key := pieceKey{s.key, rows[0].New}
	d.mu.Lock()
	defer d.mu.Unlock()
	p := d.pieces[key]
	if p != nil && slices.Equal(p.rows, rows) {
		return p
	}
	if d.size >= dumpBytes {
		return nil
	}
	if d.pieces == nil {
		d.pieces = map[pieceKey]*piece{}
		time.AfterFunc(dumpLife, d.forget)
	}
	d.size += overhead * (len(rows) + 8)
	if p == nil && s.users.Load() < 2 {
		d.pieces[key] = new(piece)
		return nil
	}
	d.pieces[key] = &piece{rows: slices.Clone(rows)}
	return d.pieces[key]
}

func (d *dumps) reserve(n int) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.size += n
	return d.size <= dumpBytes
}

func (d *dumps) forget() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.pieces, d.size = nil, 0
}
