package dbfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// A File is what a standalone or clustered database file holds.
type File struct {
	// Contents are the rows after the last whole record.
	Contents *Contents
	// Torn counts the bytes at the end that are not a whole record, and were left out.
	Torn int64
	// Cluster is nil for a standalone file.
	Cluster *Cluster
}

// Progress is told now and then how much of some work is done. It may be nil.
type Progress func(done, total int64)

// progressStep is how many bytes pass between reports of progress and checks for cancellation.
const progressStep = 256 << 10

// Read replays the first size bytes of a file, one record at a time. It reads
// past no damage: the error names the offset of the first bad record. Progress
// is counted in bytes.
func Read(ctx context.Context, file io.ReaderAt, size int64, progress Progress) (*File, error) {
	end, err := writtenSize(file, size)
	if err != nil {
		return nil, err
	}
	r := &reader{ctx: ctx, progress: progress, size: size, records: scanner{file: file}}
	r.records.seek(0, end)
	if err := r.readAll(); err != nil {
		return nil, err
	}
	if err := r.contents.complete(); err != nil {
		return nil, fmt.Errorf("the rows are inconsistent after the last record, which ends at offset %d: %w", r.records.offset, err)
	}
	f := &File{Contents: r.contents, Torn: size - r.records.offset}
	if r.log != nil {
		f.Cluster = &r.log.Cluster
	}
	if progress != nil {
		progress(size, size)
	}
	return f, nil
}

type reader struct {
	ctx      context.Context
	records  scanner
	contents *Contents
	log      *raftLog // of a clustered file
	parser   data.Parser

	progress             Progress
	size, done, reported int64
}

// A recordError places a fault in the file.
type recordError struct {
	offset int64
	cause  error
}

func (e *recordError) Error() string {
	return fmt.Sprintf("the record at offset %d cannot be read: %v", e.offset, e.cause)
}

func (e *recordError) Unwrap() error { return e.cause }

// at places err, unless it has a place or is not the record's fault.
func (r *reader) at(offset int64, err error) error {
	if _, placed := errors.AsType[*recordError](err); placed || err == nil {
		return err
	}
	if errors.Is(err, errNotJoined) || errors.Is(err, r.ctx.Err()) {
		return err
	}
	return &recordError{offset, err}
}

func (r *reader) readAll() error {
	if r.records.end == 0 {
		return errors.New("the file is empty")
	}
	if err := checkStart(r.records.file, r.records.end); err != nil {
		return r.at(0, err)
	}
	for r.records.offset < r.records.end {
		offset := r.records.offset
		next, err := r.records.next()
		if errors.Is(err, errTorn) && r.contents != nil {
			break
		}
		if err == nil {
			err = r.apply(next)
		}
		if err == nil {
			err = r.reach(next.end)
		}
		if err != nil {
			return r.at(offset, err)
		}
	}
	if r.log != nil {
		return r.finishLog()
	}
	return nil
}

func (r *reader) apply(next record) error {
	switch {
	case r.log != nil:
		return r.applyLogRecord(next)
	case r.records.magic == clusteredMagic:
		return r.applySnapshot(next)
	case r.contents != nil:
		return r.applyTransaction(next.body, next.offset)
	}
	schema, err := ovsdb.ParseSchema(next.body)
	if err == nil {
		r.contents = NewContents(schema)
	}
	return err
}

// reach notes that the work has come as far as offset.
func (r *reader) reach(offset int64) error {
	if r.done = max(r.done, offset); r.done < r.reported+progressStep && r.reported > 0 {
		return nil
	}
	if r.reported = r.done; r.progress != nil {
		r.progress(r.done, r.size)
	}
	return r.ctx.Err()
}

// applyTransaction replays a transaction record that is at or after offset. Since
// Open vSwitch 2.15 a record may have "_is_diff", which ovsdb(5) does not mention:
// the columns of its modified rows are then differences, as in an update2 notification.
func (r *reader) applyTransaction(body rawjson.Value, offset int64) error {
	if body.Kind() != rawjson.Object {
		return errors.New("a transaction is not a JSON object")
	}
	isDiff := member(body, "_is_diff").Kind() == rawjson.True
	for name, rows := range body.Members() {
		t := r.contents.schema.Table(string(name))
		switch {
		case string(name) == "_date" || string(name) == "_comment" || string(name) == "_is_diff":
			continue
		case t == nil:
			return fmt.Errorf("the schema has no table %.100q", name)
		case rows.Kind() != rawjson.Object:
			return fmt.Errorf("the rows of table %s are not a JSON object", t)
		}
		for key, row := range rows.Members() {
			id, ok := data.ParseUUIDBytes(key)
			if !ok {
				return fmt.Errorf("table %s: %.100q is not a UUID", t, key)
			}
			if err := r.applyRow(t, id, row, isDiff); err != nil {
				return fmt.Errorf("%s row %s: %w", t, id, err)
			}
			offset += int64(len(key) + len(row))
			if err := r.reach(offset); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) applyRow(t *ovsdb.Table, id ovsdb.UUID, v rawjson.Value, isDiff bool) error {
	old := r.contents.Row(t, id)
	var row *ovsdb.Row
	var err *ovsdb.Error
	switch {
	case v.Kind() == rawjson.Null && old == nil:
		return errors.New("it is deleted, but does not exist")
	case v.Kind() == rawjson.Null:
		r.contents.remove(old)
		return nil
	case old == nil:
		row, err = r.parser.Row(t, id, v)
	case isDiff:
		row, err = r.patched(old, v)
	default:
		row, err = r.overwritten(old, v)
	}
	if err != nil {
		return err
	}
	r.contents.Put(row)
	return nil
}

func (r *reader) patched(old *ovsdb.Row, v rawjson.Value) (*ovsdb.Row, *ovsdb.Error) {
	row, err := r.parser.Modified(old, v)
	if err != nil {
		return nil, err
	}
	for _, c := range old.Table().Columns() {
		if n, t := row.Get(c).Len(), c.Type(); n < t.Min() || n > t.Max() {
			return nil, data.CheckValue(c, row.Get(c), row.Get(c))
		}
	}
	return row, nil
}

func (r *reader) overwritten(old *ovsdb.Row, v rawjson.Value) (*ovsdb.Row, *ovsdb.Error) {
	values, err := r.parser.Values(nil, old.Table(), v)
	if err != nil {
		return nil, err
	}
	return old.With(slices.DeleteFunc(values, data.IsImplicit)...), nil
}
