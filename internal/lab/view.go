package lab

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
)

// A view is a copy of some tables of a database.
type view map[ovsdb.UUID]*ovsdb.Row

func (v view) Read(column *ovsdb.Column, id ovsdb.UUID) ovsdb.Datum {
	if row := v[id]; row != nil {
		return row.Get(column)
	}
	return ovsdb.Datum{}
}

// rowsOf lists a table's rows in the order of their UUIDs.
func rowsOf[R ovsdb.RowID](v view, table ovsdb.TableOf[R]) (rows []R) {
	for id, row := range v {
		if row.Table() == table.Table {
			rows = append(rows, R(id))
		}
	}
	slices.SortFunc(rows, func(a, b R) int { return ovsdb.UUID(a).Compare(ovsdb.UUID(b)) })
	return rows
}

// watch calls done with each new state of the tables, until it returns true or
// an error, or ctx ends.
func watch(ctx context.Context, target string, tables []*ovsdb.Table, done func(view) (bool, error)) error {
	options := remote.ClientOptions{Logger: slog.New(slog.DiscardHandler), MaxBackoff: 50 * time.Millisecond}
	client, err := remote.NewClient(target, tables[0].Schema(), options)
	if err != nil {
		return err
	}
	subscription := ovsdb.Subscription{Name: "lab"}
	for _, table := range tables {
		subscription.Tables = append(subscription.Tables, ovsdb.TableSubscription{Table: table})
	}
	session := client.Open(subscription)
	defer session.Close()
	for v := (view{}); ; {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-session.Ready():
		}
		if v.apply(session.Take()) {
			if finished, err := done(v); finished || err != nil {
				return err
			}
		}
	}
}

func (v view) apply(update ovsdb.Update) (synced bool) {
	for _, change := range update.Changes {
		if change.New == nil {
			delete(v, change.Old.UUID())
		} else {
			v[change.New.UUID()] = change.New
		}
	}
	return update.Synced
}
