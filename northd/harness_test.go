package northd

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"ovngo/internal/problem"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// site is NB and SB in memory, with a northd that the test steps.
type site struct {
	t      testing.TB
	store  *ovsdb.Store
	nb, sb *ovsdb.Database
	northd *translator
	now    time.Time
	log    []string
	writes int // operations that northd has committed
	serial int
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newStore(t testing.TB) *ovsdb.Store {
	store := must(ovsdb.OpenStore("", ovsdb.StoreOptions{}))
	t.Cleanup(func() { _ = store.Close() })
	return store
}

func newSite(t testing.TB) *site {
	s := openSite(t, newStore(t))
	s.sync()
	return s
}

func openSite(t testing.TB, store *ovsdb.Store) *site {
	s := &site{t: t, now: time.UnixMilli(1000), store: store, nb: must(store.Database(nb.Schema)), sb: must(store.Database(sb.Schema))}
	s.northd = newTranslator(
		counted{s.nb.Open(subscribe(nb.Schema, "", false)), &s.writes},
		counted{s.sb.Open(subscribe(sb.Schema, lockName, false)), &s.writes},
		slog.New(siteLog{slog.DiscardHandler, s}), func() time.Time { return s.now })
	drawLots(s.northd.engine, func(b []byte) { copy(b, "\x0a\x00\x00\x99\x99\x99") })
	return s
}

// fresh starts another northd on a copy of the databases, or of NB alone.
func (s *site) fresh(withSB bool) *site {
	contents := []ovsdb.Contents{{Schema: nb.Schema, Rows: allRows(s.nb, nb.Schema)}}
	if withSB {
		contents = append(contents, ovsdb.Contents{Schema: sb.Schema, Rows: allRows(s.sb, sb.Schema)})
	}
	store := newStore(s.t)
	if err := store.Replace(contents...); err != nil {
		s.t.Fatal(err)
	}
	other := openSite(s.t, store)
	other.sync()
	return other
}

func allRows(db *ovsdb.Database, schema *ovsdb.Schema) (rows []*ovsdb.Row) {
	view := db.Snapshot()
	for _, table := range schema.Tables() {
		rows = slices.AppendSeq(rows, view.Rows(table))
	}
	return rows
}

type counted struct {
	ovsdb.Session
	writes *int
}

func (c counted) Transact(ctx context.Context, t *ovsdb.Transaction) error {
	*c.writes += t.Len()
	return c.Session.Transact(ctx, t)
}

// siteLog keeps northd's messages. An error is a rule that panicked.
type siteLog struct {
	slog.Handler
	site *site
}

func (siteLog) Enabled(context.Context, slog.Level) bool { return true }

func (l siteLog) Handle(_ context.Context, r slog.Record) error {
	if l.site.log = append(l.site.log, r.Message); r.Level >= slog.LevelError {
		l.site.t.Fatal(r.Message)
	}
	return nil
}

// sync steps northd until it writes no more.
func (s *site) sync() {
	s.t.Helper()
	for range 5 {
		before := s.writes
		if err := s.northd.step(context.Background()); err != nil {
			s.t.Fatal(err)
		}
		if s.writes == before {
			return
		}
	}
	s.t.Fatal("northd does not come to rest")
}

func (s *site) problems() []problem.Problem { return problems.Current(s.northd.engine) }

// wantProblems fails unless each problem has one of the texts, and each text is in a problem.
func (s *site) wantProblems(causes ...string) {
	s.t.Helper()
	found := s.problems()
	for _, cause := range causes {
		if !slices.ContainsFunc(found, func(p problem.Problem) bool { return strings.Contains(p.String(), cause) }) {
			s.t.Errorf("no problem says %q", cause)
		}
	}
	if len(found) != len(causes) || s.t.Failed() {
		s.t.Fatalf("want %d problems, got %q", len(causes), found)
	}
}

// edit is a transaction with the shorthands that tests need.
type edit struct {
	ovsdb.Transaction
	site *site
}

// change commits to NB and lets northd follow.
func (s *site) change(build func(*edit)) {
	s.t.Helper()
	if err := s.commit(s.nb, build); err != nil {
		s.t.Fatal(err)
	}
	s.sync()
}

// changeSouth commits to SB, as a chassis would, and lets northd follow.
func (s *site) changeSouth(build func(*edit)) {
	s.t.Helper()
	if err := s.commit(s.sb, build); err != nil {
		s.t.Fatal(err)
	}
	s.sync()
}

func (s *site) commit(db *ovsdb.Database, build func(*edit)) error {
	e := &edit{site: s}
	build(e)
	return db.Transact(context.Background(), &e.Transaction)
}

// insert adds a row whose UUID is the same in every run, with the columns of one table.
func (e *edit) insert(values ...ovsdb.Value) ovsdb.UUID {
	e.site.serial++
	n := uint32(e.site.serial) * 2654435761
	id := ovsdb.UUID{byte(n >> 24), byte(n >> 16), byte(n >> 8), byte(n), 15: 1}
	e.Insert(ovsdb.NewRow(values[0].Column.Table(), id, values...))
	return id
}

// insertIn adds a row, and a reference to it in a set of its parent.
func (e *edit) insertIn(set *ovsdb.Column, parent ovsdb.UUID, values ...ovsdb.Value) ovsdb.UUID {
	id := e.insert(values...)
	e.include(set, parent, ovsdb.Reference(id))
	return id
}

func (e *edit) include(set *ovsdb.Column, row ovsdb.UUID, member ovsdb.Atom) {
	e.Mutate(set, row, ovsdb.Datum{}, ovsdb.NewSet(member))
}

func (e *edit) set(row ovsdb.UUID, values ...ovsdb.Value) {
	e.Update(values[0].Column.Table(), row, values...)
}

func (e *edit) addSwitch(name string) ovsdb.UUID {
	return e.insert(nb.LogicalSwitchColumns.Name.To(name))
}

func (e *edit) addRouter(name string) ovsdb.UUID {
	return e.insert(nb.LogicalRouterColumns.Name.To(name))
}

func (e *edit) addPort(on ovsdb.UUID, name, addresses string) ovsdb.UUID {
	return e.insertIn(nb.LogicalSwitchColumns.Ports.Column, on, switchPortColumns.Name.To(name),
		switchPortColumns.Addresses.To(addresses), switchPortColumns.PortSecurity.To(addresses))
}

func (e *edit) attach(rt, sw ovsdb.UUID, name, mac string, networks ...string) ovsdb.UUID {
	e.insertIn(nb.LogicalSwitchColumns.Ports.Column, sw, switchPortColumns.Name.To("to-"+name),
		switchPortColumns.Type.To("router"), switchPortColumns.Addresses.To("router"),
		switchPortColumns.Options.To(map[string]string{"router-port": name}))
	return e.insertIn(nb.LogicalRouterColumns.Ports.Column, rt, routerPortColumns.Name.To(name),
		routerPortColumns.MAC.To(mac), routerPortColumns.Networks.To(networks...))
}

func (e *edit) addACL(set *ovsdb.Column, holder ovsdb.UUID, match, action string) ovsdb.UUID {
	return e.insertIn(set, holder, aclColumns.Direction.To("to-lport"), aclColumns.Priority.To(100),
		aclColumns.Match.To(match), aclColumns.Action.To(action))
}

func (e *edit) addRoute(rt ovsdb.UUID, prefix, nextHop string) ovsdb.UUID {
	return e.insertIn(nb.LogicalRouterColumns.StaticRoutes.Column, rt, routeColumns.IPPrefix.To(prefix), routeColumns.Nexthop.To(nextHop))
}

// dump prints a database, a line for each row.
func dump(db *ovsdb.Database, schema *ovsdb.Schema) (lines []string) {
	for _, row := range allRows(db, schema) {
		line := row.Table().Name() + " " + row.UUID().String()
		for _, c := range row.Table().Columns() {
			if d := row.Get(c); !d.Equal(c.Default()) {
				line += fmt.Sprintf(" %s=%s", c.Name(), d)
			}
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return lines
}

// difference lists the lines that only one of two sorted lists has.
func difference(a, b []string) string {
	var text strings.Builder
	for sign, lists := range map[string][2][]string{"-": {a, b}, "+": {b, a}} {
		for _, line := range lists[0] {
			if _, found := slices.BinarySearch(lists[1], line); !found {
				text.WriteString("\n" + sign + " " + line)
			}
		}
	}
	return text.String()
}

// flowsWith lists the flows whose match or actions have a text.
func (s *site) flowsWith(text string) (flows []string) {
	for row := range s.sb.Snapshot().Rows(sb.LogicalFlowTable.Table) {
		f := sb.LogicalFlow(row.UUID())
		if line := fmt.Sprintf("%s %d %s => %s", f.ExternalIDs(row).Get("stage-name"), f.Priority(row), f.Match(row), f.Actions(row)); strings.Contains(line, text) {
			flows = append(flows, line)
		}
	}
	slices.Sort(flows)
	return flows
}
