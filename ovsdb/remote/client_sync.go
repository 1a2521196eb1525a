package remote

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/replica"
)

var errNotLeader = errors.New("the server is not its cluster's leader")

// watchStatus starts a link. The database's row in _Server gives its schema, and tells whether to stay.
func (l *link) watchStatus() {
	name := l.session.client.schema.Name()
	params := fmt.Appendf(nil, `["_Server",%s,{"Database":[{"where":[["name","==","%s"]]}]}]`, statusMonitor, name)
	l.call("monitor_cond", params, func(result rawjson.Value, err error) error {
		if err != nil {
			return fmt.Errorf("monitoring _Server: %w", err)
		}
		if err := l.applyStatus(result); err != nil {
			return err
		}
		if err := l.learnSchema(); err != nil {
			return err
		}
		l.watchRows()
		return nil
	})
}

func (l *link) applyStatus(updates rawjson.Value) error {
	parser := data.Parser{Lenient: true}
	for _, rows := range updates.Members() {
		for _, update := range rows.Members() {
			for kind, row := range update.Members() {
				var err *ovsdb.Error
				switch {
				case string(kind) == "initial":
					l.status, err = parser.Row(serverSchema().Table("Database"), ovsdb.UUID{}, row)
				case string(kind) == "modify" && l.status != nil:
					l.status, err = parser.Modified(l.status, row)
				default:
					return errors.New("the database was removed or replaced")
				}
				if err != nil {
					return fmt.Errorf("reading _Server: %w", err)
				}
			}
		}
	}
	return l.checkStatus()
}

func (l *link) checkStatus() error {
	s := l.session
	if l.status == nil {
		return fmt.Errorf("the server has no database %s", s.client.schema.Name())
	}
	cluster, index := setIn(l.status, "cid", ovsdb.KindUUID).First().UUID(), setIn(l.status, "index", ovsdb.KindInteger).First().Integer()
	if s.forget.Swap(false) {
		s.index = 0
	}
	switch {
	case !l.cluster.IsZero() && cluster != l.cluster:
		return fmt.Errorf("the server is not in cluster %s", l.cluster)
	case !flagIn(l.status, "connected") || textIn(l.status, "schema") == "":
		return errors.New("the server is cut off from its cluster")
	case s.client.options.LeaderOnly && !flagIn(l.status, "leader"):
		return errNotLeader
	case cluster == s.cluster && index < s.index:
		return errors.New("the server is behind one seen before")
	}
	s.cluster, s.index = cluster, index
	return nil
}

func (l *link) learnSchema() error {
	s := l.session
	if text := textIn(l.status, "schema"); text != s.schema {
		theirs, err := ovsdb.ParseSchema([]byte(text))
		if err != nil {
			return fmt.Errorf("the server's schema: %w", err)
		}
		s.schema, s.dialect, s.lastID = text, replica.NewDialect(s.client.schema, theirs), ovsdb.UUID{}
		if missing := s.replica.Missing(s.dialect); len(missing) > 0 {
			s.log.Info("the server's schema lacks tables or columns, which read as empty and are not written",
				"version", theirs.Version(), "missing", strings.Join(missing, " "))
		}
	}
	l.dialect = s.dialect
	return nil
}

// watchRows resumes under the conditions that the replica already holds, since the server computes what was missed
// under those in the request. Newer ones follow as a change.
func (l *link) watchRows() {
	s := l.session
	s.mu.Lock()
	if s.lastID.IsZero() {
		s.applied = s.wanted
	}
	conditions := s.applied
	s.mu.Unlock()
	params := fmt.Appendf(nil, `["%s",%s,`, s.client.schema.Name(), rowsMonitor)
	params = fmt.Appendf(s.replica.AppendRequests(params, l.dialect, conditions), `,"%s"]`, s.lastID)
	if s.lock != "" {
		l.requestLock()
	}
	l.call("monitor_cond_since", params, func(result rawjson.Value, err error) error {
		var found, commit, updates rawjson.Value
		if err == nil && !result.Unpack(&found, &commit, &updates) {
			err = errors.New("malformed reply")
		}
		if err != nil {
			return fmt.Errorf("monitoring: %w", err)
		}
		if err := l.applyRows(commit, updates, found.Kind() != rawjson.True); err != nil {
			return err
		}
		l.since = time.Now()
		s.log.Info("connected", "remote", l.target.String(), "resumed", found.Kind() == rawjson.True)
		signal(l.conditionsChanged)
		return nil
	})
}

func (l *link) requestLock() {
	s := l.session
	l.call("lock", append(rawjson.AppendString([]byte("["), s.lock), ']'), func(result rawjson.Value, err error) error {
		if err != nil {
			return fmt.Errorf("requesting lock %q: %w", s.lock, err)
		}
		for name, value := range result.Members() {
			if string(name) == "locked" {
				s.change(func() { s.locked = value.Kind() == rawjson.True })
			}
		}
		return nil
	})
}

// applyRows brings the replica up to commit. If whole is set, updates holds every row there is.
func (l *link) applyRows(commit, updates rawjson.Value, whole bool) error {
	s := l.session
	changes, err := s.replica.Apply(l.dialect, updates, whole)
	if err != nil {
		s.lastID = ovsdb.UUID{}
		return fmt.Errorf("update from the server: %w", err)
	}
	s.lastID, _ = data.ParseUUIDBytes(commit.Bytes())
	s.change(func() {
		s.pending.Add(changes)
		s.live = true
	})
	return nil
}

// changeConditions keeps one request in flight, so that a burst of SetConditions costs two.
func (l *link) changeConditions() {
	s := l.session
	s.mu.Lock()
	from, to := s.applied, s.wanted
	due := s.live && !s.changing && !to.Equal(from)
	s.changing = s.changing || due
	s.mu.Unlock()
	if !due {
		return
	}
	params := l.dialect.AppendConditionChange([]byte("["+rowsMonitor+","+rowsMonitor+","), from, to)
	l.call("monitor_cond_change", append(params, ']'), func(_ rawjson.Value, err error) error {
		if err != nil {
			return fmt.Errorf("changing conditions: %w", err)
		}
		s.change(func() { s.applied, s.changing = to, false })
		signal(l.conditionsChanged)
		return nil
	})
}
