package dbfile

import (
	"context"
	"crypto/sha1"
	"fmt"
	"io"
	"slices"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// Write writes a standalone file, as a compaction leaves it: the schema, then
// all rows in one transaction, without their ephemeral columns.
func Write(ctx context.Context, w io.Writer, c *Contents, progress Progress) error {
	schema := append(c.schema.JSON(), '\n')
	sum := sha1.Sum(schema)
	if _, err := w.Write(append(appendHeader(nil, int64(len(schema)), sum[:]), schema...)); err != nil {
		return err
	}
	e := &encoder{ctx: ctx, progress: progress, date: time.Now(), total: 2 * int64(c.Len())}
	for _, t := range c.schema.Tables() {
		if rows := c.Rows(t); len(rows) > 0 {
			e.tables = append(e.tables, rows)
		}
	}
	// The header needs the length and checksum of what follows it. Encoding twice spares holding all of that.
	hash := sha1.New()
	length, err := e.encode(hash)
	if err != nil {
		return err
	}
	if length > maxRecord {
		return fmt.Errorf("the rows take %d bytes, which is above the limit of %d", length, int64(maxRecord))
	}
	if _, err := w.Write(appendHeader(nil, length, hash.Sum(nil))); err != nil {
		return err
	}
	_, err = e.encode(w)
	return err
}

type encoder struct {
	ctx         context.Context
	progress    Progress
	date        time.Time
	tables      [][]*ovsdb.Row
	done, total int64
}

func (e *encoder) encode(w io.Writer) (length int64, err error) {
	text := fmt.Appendf(nil, `{"_date":%d,"_comment":"exported by ovngo"`, e.date.UnixMilli())
	for _, rows := range e.tables {
		t := rows[0].Table()
		stored := slices.DeleteFunc(slices.Clone(t.Columns()), (*ovsdb.Column).IsEphemeral)
		text = append(rawjson.AppendName(text, t.Name()), '{')
		for i, r := range rows {
			if i > 0 {
				text = append(text, ',')
			}
			text = append(data.AppendUUID(append(text, '"'), r.UUID()), '"', ':')
			text = data.AppendSparseRow(text, r, stored)
			if e.done++; len(text) >= progressStep {
				if err := e.flush(w, text); err != nil {
					return 0, err
				}
				length, text = length+int64(len(text)), text[:0]
			}
		}
		text = append(text, '}')
	}
	text = append(text, "}\n"...)
	return length + int64(len(text)), e.flush(w, text)
}

func (e *encoder) flush(w io.Writer, text []byte) error {
	if _, err := w.Write(text); err != nil {
		return err
	}
	if e.progress != nil {
		e.progress(e.done, e.total)
	}
	return e.ctx.Err()
}
