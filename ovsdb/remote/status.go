package remote

import (
	"context"
	"net"
	"strconv"
	"strings"
	"time"

	"ovngo/ovsdb"
)

// writeStatus fills the is_connected and status columns of ovn-sb(5)'s Connection table, or of one like it.
func (f *follower) writeStatus(ctx context.Context, db *database) {
	if db.core().Standing().InCluster() {
		return // the members share the row, but not the remote
	}
	var txn ovsdb.Transaction
	for _, c := range f.connections() {
		if c.row == nil || c.row.Table().Schema() != db.Schema() {
			continue
		}
		set := func(column *ovsdb.Column, datum ovsdb.Datum) {
			if !c.row.Get(column).Equal(datum) {
				txn.Update(column.Table(), c.row.UUID(), ovsdb.Value{Column: column, Datum: datum})
			}
		}
		connected, status := f.server.statusOf(c.target)
		if column := c.row.Table().Column("is_connected"); holds(column, ovsdb.KindBoolean) {
			set(column, ovsdb.NewSet(ovsdb.Boolean(connected)))
		}
		if column := c.row.Table().Column("status"); holdsTextMap(column) {
			var pairs ovsdb.Datum
			for key, value := range status {
				pairs = pairs.WithPair(ovsdb.String(key), ovsdb.String(value))
			}
			set(column, pairs)
		}
	}
	if txn.Len() == 0 {
		return
	}
	if err := db.Transact(ctx, &txn); err != nil && ctx.Err() == nil {
		f.server.warnings.warn("cannot record the status of remotes", "remote", f.remote, "error", err)
	}
}

func (s *Server) statusOf(target string) (connected bool, status map[string]string) {
	s.remotes.mu.Lock()
	e, failure := s.remotes.endpoints[target], s.remotes.failures[target]
	s.remotes.mu.Unlock()
	status = map[string]string{}
	if failure != nil {
		status["last_error"] = failure.Error()
	}
	if e == nil {
		return false, status
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.listener == nil {
		e.describeActive(status)
	} else if address, ok := e.listener.Addr().(*net.TCPAddr); ok {
		status["bound_port"] = strconv.Itoa(address.Port)
	}
	if len(e.sessions) > 1 {
		status["n_connections"] = strconv.Itoa(len(e.sessions))
	}
	return len(e.sessions) > 0, status
}

func (e *endpoint) describeActive(status map[string]string) {
	if status["state"] = "BACKOFF"; e.dialling {
		status["state"] = "CONNECTING"
	}
	for s := range e.sessions {
		if status["state"] = "ACTIVE"; s.conn.Idle() {
			status["state"] = "IDLE"
		}
		held, waiting, lost := s.holder.Status()
		for key, names := range map[string][]string{"locks_held": held, "locks_waiting": waiting, "locks_lost": lost} {
			if len(names) > 0 {
				status[key] = strings.Join(names, " ")
			}
		}
	}
	for key, then := range map[string]time.Time{"sec_since_connect": e.connected, "sec_since_disconnect": e.disconnected} {
		if !then.IsZero() {
			status[key] = strconv.Itoa(int(time.Since(then).Seconds()))
		}
	}
	if e.lastError != nil {
		status["last_error"] = e.lastError.Error()
	}
}
