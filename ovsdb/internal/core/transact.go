package core

import (
	"context"

	"ovngo/ovsdb/internal/data"
)

// TransactOptions say on whose behalf an in-process transaction runs.
type TransactOptions struct {
	// Name is for the log.
	Name string
	// Lock, if set, must be held by Holder.
	Lock   string
	Holder Owner
	// Ahead returns once the commit is applied, without waiting for the disk.
	Ahead bool
}

// Transact commits an in-process transaction. If ctx ends while it waits for the disk, the commit still goes on.
func (db *Database) Transact(ctx context.Context, t *data.Transaction, opts TransactOptions) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if db.store.cluster != nil {
		return db.transactInCluster(ctx, t, opts)
	}
	pending, refusal, err := db.transact(t, opts, nil)
	if err != nil {
		return err
	}
	if !opts.Ahead || db.store.journal.congested() {
		if err := pending.wait(ctx); err != nil {
			return err
		}
	}
	if refusal != nil {
		return refusal
	}
	return nil
}

func (db *Database) transact(t *data.Transaction, opts TransactOptions, p *proposal) (pending *group, refusal *data.Error, err error) {
	db.writer.Lock()
	defer db.writer.Unlock()
	if db.ended != nil {
		return nil, nil, db.ended
	}
	x := db.begin()
	if x.proposal = p; opts.Lock != "" {
		refusal = assertLock(opts.Holder, opts.Lock)
	}
	for operations := data.Operations(t); refusal == nil && len(operations) > 0; operations = operations[1:] {
		refusal = x.run(operations[0])
	}
	if refusal != nil {
		x.rollback()
	} else if refusal = db.commit(&x, opts.Ahead && data.ExpectsMore(t)); refusal == nil {
		db.logComments(opts.Name, data.Comments(t))
	}
	return db.pending, refusal, nil
}

func assertLock(h Owner, name string) *data.Error {
	if h == nil || !h.Holds(name) {
		return data.Errorf(data.TagNotOwner, "lock %s is not held", name)
	}
	return nil
}

func (t *txn) run(op data.Operation) *data.Error {
	if op.Table.Schema() != t.rows.schema {
		return data.Errorf(data.TagSyntax, "%s", foreignTable(t.rows.schema, op.Table))
	}
	if op.Verb == data.Insert {
		return t.insert(op.Row)
	}
	switch row := t.rows.Row(op.Table, op.ID); {
	case op.Verb == data.Verify:
		return verify(row, op)
	case row == nil:
	case op.Verb == data.Delete:
		t.put(row, nil)
	case op.Verb == data.Update:
		return t.update(row, op.Values)
	default:
		return t.mutate(row, op.Values[0].Column, op.Values[0].Datum, op.Values[1].Datum)
	}
	return nil
}

func (t *txn) insert(row *data.Row) *data.Error {
	if err := t.checkUnused(row.Table(), row.UUID()); err != nil {
		return err
	}
	if err := data.CheckRow(row); err != nil {
		return data.Within(err, "row %s", row.UUID())
	}
	t.put(nil, row)
	return nil
}

func (t *txn) update(row *data.Row, values []data.Value) *data.Error {
	for _, v := range values {
		if err := checkMutable(v.Column); err != nil {
			return err
		}
		if err := data.CheckValue(v.Column, row.Get(v.Column), v.Datum); err != nil {
			return data.Within(err, "row %s", row.UUID())
		}
	}
	t.put(row, data.Amend(row, values))
	return nil
}

func (t *txn) mutate(row *data.Row, c *data.Column, remove, insert data.Datum) *data.Error {
	if err := data.CheckElements(c.Type(), data.Datum{}, insert); err != nil {
		return data.Within(err, "row %s: column %s", row.UUID(), c)
	}
	return t.update(row, []data.Value{{Column: c, Datum: data.Union(data.Subtract(row.Get(c), remove), insert)}})
}

func verify(row *data.Row, op data.Operation) *data.Error {
	if row == nil {
		return data.Errorf(data.TagTimedOut, "table %s has no row %s", op.Table, op.ID)
	}
	for _, v := range op.Values {
		if !row.Get(v.Column).Equal(v.Datum) {
			return data.Errorf(data.TagTimedOut, "column %s of row %s has changed", v.Column, op.ID)
		}
	}
	return nil
}

func checkMutable(c *data.Column) *data.Error {
	if !c.IsMutable() {
		return data.Errorf(data.TagConstraint, "column %s is immutable", c)
	}
	return nil
}
