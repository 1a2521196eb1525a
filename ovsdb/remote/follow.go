package remote

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
)

// A follower keeps the endpoints of one db: remote, and their status columns, in step with the database.
type follower struct {
	server *Server
	remote string
	stop   context.CancelFunc
}

// A connection is a target found in a database.
type connection struct {
	target  string
	options endpointOptions
	row     *ovsdb.Row // nil if the column holds bare targets
}

// findColumn resolves "db:DATABASE,TABLE,COLUMN".
func (s *Server) findColumn(reference string) (*database, *ovsdb.Column, error) {
	names := strings.Split(strings.TrimPrefix(reference, "db:"), ",")
	if len(names) != 3 {
		return nil, nil, errors.New("the form is db:DATABASE,TABLE,COLUMN")
	}
	db := s.database(names[0])
	if db == nil {
		return nil, nil, fmt.Errorf("there is no database %q", names[0])
	}
	table := db.Schema().Table(names[1])
	if table == nil {
		return nil, nil, fmt.Errorf("database %s has no table %q", names[0], names[1])
	}
	column := table.Column(names[2])
	if column == nil {
		return nil, nil, fmt.Errorf("table %s has no column %q", names[1], names[2])
	}
	return db, column, nil
}

func (f *follower) column() (*database, *ovsdb.Column, error) {
	db, column, err := f.server.findColumn(f.remote)
	if err != nil || holds(column, ovsdb.KindString) {
		return db, column, err
	}
	if table := referredTable(column); table == nil || !holds(table.Column("target"), ovsdb.KindString) {
		return nil, nil, errors.New(`the column must hold strings, or refer to a table with a string column "target"`)
	}
	return db, column, nil
}

func (s *Server) follow(remote string) (*follower, error) {
	f := &follower{server: s, remote: remote}
	if _, _, err := f.column(); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(s.ctx)
	f.stop = stop
	s.running.Go(func() {
		tick := time.NewTicker(statusInterval)
		defer tick.Stop()
		for ctx.Err() == nil {
			f.watch(ctx, tick.C)
		}
	})
	return f, nil
}

// watch returns when the database is replaced or removed.
func (f *follower) watch(ctx context.Context, tick <-chan time.Time) {
	db, column, err := f.column()
	if err != nil {
		f.server.warnings.warn("cannot read remotes", "remote", f.remote, "error", err)
		f.server.reconcile()
		select {
		case <-tick:
		case <-ctx.Done():
		}
		return
	}
	// A bare watcher, unlike a session, does not keep the database from being converted.
	changed := make(chan struct{}, 1)
	watcher := db.core().Watch(core.WatchOptions{Tables: settingsOf(column), Notify: func() { signal(changed) }})
	defer watcher.Close()
	for {
		watcher.Take()
		f.server.reconcile()
		f.writeStatus(ctx, db)
		select {
		case <-changed:
		case <-tick:
		case <-db.gone:
			return
		case <-ctx.Done():
			return
		}
	}
}

// settingsOf names the columns that configure remotes.
func settingsOf(column *ovsdb.Column) []core.Selection {
	settings := core.Selection{Table: column.Table(), Columns: []*ovsdb.Column{column}}
	rows := core.Selection{Table: referredTable(column)}
	if rows.Table == nil {
		return []core.Selection{settings}
	}
	for _, name := range []string{"target", "max_backoff", "inactivity_probe", "read_only", "role", "other_config"} {
		if c := rows.Table.Column(name); c != nil {
			rows.Columns = append(rows.Columns, c)
		}
	}
	if rows.Table == settings.Table {
		rows.Columns = append(rows.Columns, column)
		return []core.Selection{rows}
	}
	return []core.Selection{settings, rows}
}

func (f *follower) connections() []connection {
	db, column, err := f.column()
	if err != nil {
		return nil
	}
	var found []connection
	snapshot, table := db.Snapshot(), referredTable(column)
	for row := range snapshot.Rows(column.Table()) {
		for atom := range row.Get(column).All() {
			c := connection{options: endpointOptions{dscp: defaultDSCP}}
			if table == nil {
				c.target = atom.Text()
			} else if row := snapshot.Row(table, atom.UUID()); row != nil {
				c = f.connectionOf(row)
			}
			if c.target != "" {
				found = append(found, c)
			}
		}
	}
	return found
}

func (f *follower) connectionOf(row *ovsdb.Row) connection {
	c := connection{row: row, target: textIn(row, "target")}
	c.options = endpointOptions{dscp: defaultDSCP, role: textIn(row, "role"), readOnly: flagIn(row, "read_only")}
	if ms, ok := atomIn(row, "max_backoff", ovsdb.KindInteger); ok {
		c.options.maxBackoff = max(milliseconds(ms.Integer()), time.Second)
	}
	if ms, ok := atomIn(row, "inactivity_probe", ovsdb.KindInteger); ok {
		if c.options.probe = milliseconds(ms.Integer()); c.options.probe == 0 {
			c.options.probe = -1
		}
	}
	if text, ok := textAt(row, "other_config", "dscp"); ok {
		if dscp, err := strconv.ParseUint(text, 10, 6); err == nil {
			c.options.dscp = int(dscp)
		} else {
			f.server.warnings.warn("other_config:dscp is not a number from 0 to 63", "remote", c.target, "dscp", text)
		}
	}
	return c
}

func milliseconds(n int64) time.Duration {
	return time.Duration(min(max(n, 0), 1<<40)) * time.Millisecond
}
