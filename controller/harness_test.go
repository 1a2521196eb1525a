package controller

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// southbound is a database in memory, and a northd's part in filling it.
type southbound struct {
	t      testing.TB
	db     *ovsdb.Database
	txn    ovsdb.Transaction
	global sb.SBGlobal
	newID  func() ovsdb.UUID
}

func newSouthbound(t testing.TB) *southbound {
	store, err := ovsdb.OpenStore("", ovsdb.StoreOptions{})
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	db, err := store.Database(sb.Schema)
	must(t, err)
	s := &southbound{t: t, db: db, newID: ovsdb.NewUUID}
	s.global = addRow(s, sb.SBGlobalTable)
	s.commit()
	return s
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func addRow[R ovsdb.RowID](s *southbound, table ovsdb.TableOf[R], values ...ovsdb.Value) R {
	id := s.newID()
	s.txn.Insert(ovsdb.NewRow(table.Table, id, values...))
	return R(id)
}

func update[R ovsdb.RowID](s *southbound, row R, values ...ovsdb.Value) {
	s.txn.Update(values[0].Column.Table(), ovsdb.UUID(row), values...)
}

// include adds members to a set.
func include[R ovsdb.RowID](s *southbound, row R, members ovsdb.Value) {
	s.txn.Mutate(members.Column, ovsdb.UUID(row), ovsdb.Datum{}, members.Datum)
}

func (s *southbound) try() error {
	txn := s.txn
	s.txn = ovsdb.Transaction{}
	return s.db.Transact(context.Background(), &txn)
}

func (s *southbound) commit() {
	s.t.Helper()
	must(s.t, s.try())
}

func (s *southbound) datapath(key int, kind string) sb.DatapathBinding {
	c := &sb.DatapathBindingColumns
	return addRow(s, sb.DatapathBindingTable, c.TunnelKey.To(int64(key)), c.ExternalIDs.To(map[string]string{"logical-" + kind: "x"}))
}

func (s *southbound) port(d sb.DatapathBinding, name string, key int, more ...ovsdb.Value) sb.PortBinding {
	c := &sb.PortBindingColumns
	return addRow(s, sb.PortBindingTable, append(more, c.Datapath.To(d), c.LogicalPort.To(name), c.TunnelKey.To(int64(key)))...)
}

func (s *southbound) patch(d sb.DatapathBinding, name, peer string, key int) sb.PortBinding {
	c := &sb.PortBindingColumns
	return s.port(d, name, key, c.Type.To("patch"), c.Options.To(map[string]string{"peer": peer}))
}

func (s *southbound) chassis(name, ip string) sb.Chassis {
	e, c := &sb.EncapColumns, &sb.ChassisColumns
	encap := addRow(s, sb.EncapTable, e.Type.To(geneve), e.IP.To(ip), e.ChassisName.To(name))
	return addRow(s, sb.ChassisTable, c.Name.To(name), c.Encaps.To(encap))
}

// flow adds an ingress flow to the datapath or group that owner names.
func (s *southbound) flow(owner ovsdb.Value, priority int, match, actions string, more ...ovsdb.Value) sb.LogicalFlow {
	c := &sb.LogicalFlowColumns
	return addRow(s, sb.LogicalFlowTable, append(more,
		owner, c.Pipeline.To("ingress"), c.Priority.To(int64(priority)), c.Match.To(match), c.Actions.To(actions))...)
}

func on(d sb.DatapathBinding) ovsdb.Value { return sb.LogicalFlowColumns.LogicalDatapath.To(d) }

func (s *southbound) group(d sb.DatapathBinding, name string, key int, ports ...sb.PortBinding) sb.MulticastGroup {
	c := &sb.MulticastGroupColumns
	return addRow(s, sb.MulticastGroupTable, c.Datapath.To(d), c.Name.To(name), c.TunnelKey.To(int64(key)), c.Ports.To(ports...))
}

// rowsOf lists a table in order of UUID.
func rowsOf[R ovsdb.RowID](s *southbound, table ovsdb.TableOf[R]) (rows []R) {
	for row := range s.db.Snapshot().Rows(table.Table) {
		rows = append(rows, R(row.UUID()))
	}
	slices.SortFunc(rows, func(a, b R) int { return ovsdb.UUID(a).Compare(ovsdb.UUID(b)) })
	return rows
}

// A rig is a core between a real Southbound database and a fake Open vSwitch.
// It does what the loop does, on one goroutine.
type rig struct {
	t     testing.TB
	sb    *southbound
	local *fakeLocal
	sw    *fakeSwitch
	core  *core

	stalled   bool // the switch confirms nothing
	confirmed uint64
	// measure wraps the work that is the controller's.
	measure func(work func())
}

// faults fails a test for a rule that panics.
type faults struct{ t testing.TB }

func (f faults) Write(line []byte) (int, error) {
	f.t.Errorf("%s", line)
	return len(line), nil
}

func newRig(s *southbound, local *fakeLocal) *rig {
	log := slog.New(slog.NewTextHandler(faults{s.t}, &slog.HandlerOptions{Level: slog.LevelError}))
	g := &rig{t: s.t, sb: s, local: local, sw: &fakeSwitch{}, core: newCore(testHost, log), measure: func(work func()) { work() }}
	g.core.applyLocal(local.take())
	g.core.view.open(s.db)
	g.core.installer.attach(g.sw)
	s.t.Cleanup(g.core.view.close)
	return g
}

// maxRounds is far more than any chain of causes needs.
const maxRounds = 100

// look lets the controller see all there is, and write nothing to either database.
func (g *rig) look() {
	g.t.Helper()
	for range maxRounds {
		u := g.local.take()
		g.measure(func() {
			g.core.applyLocal(u)
			g.core.view.take()
			g.core.installer.confirm(openflow.Status{Confirmed: g.confirmed})
			g.core.settle()
		})
		if g.sw.install(); g.makeDevices() {
			continue
		}
		if g.core.view.complete && (g.stalled || g.confirmed == g.sw.committed) {
			return
		}
		if !g.stalled {
			g.confirmed = g.sw.committed
		}
	}
	g.t.Fatal("the view does not come to rest")
}

// run carries out the controller's writes until it has none.
func (g *rig) run() {
	g.t.Helper()
	for range maxRounds {
		g.look()
		writes, edits := g.core.takeSBWrites(), g.core.localEdits.list()
		if len(writes)+len(edits) == 0 {
			return
		}
		must(g.t, g.core.view.session.Transact(context.Background(), transactionOf(writes, 1)))
		slices.SortFunc(edits, byText) // so that a seed gives the same OpenFlow ports each time
		for _, edit := range edits {
			g.local.apply(edit)
		}
	}
	g.t.Fatalf("the writes do not come to rest: %v %v", g.core.takeSBWrites(), g.core.localEdits.list())
}

func text[T any](v T) string { return fmt.Sprintf("%T%+v", v, v) }

func byText[T any](a, b T) int { return strings.Compare(text(a), text(b)) }

func (g *rig) problems() (lines []string) {
	for _, p := range problems.Current(g.core.engine) {
		lines = append(lines, p.String())
	}
	return lines
}

func (g *rig) wantProblems(causes ...string) {
	g.t.Helper()
	got := g.problems()
	for _, cause := range causes {
		if !slices.ContainsFunc(got, func(p string) bool { return strings.Contains(p, cause) }) {
			g.t.Errorf("no problem says %q", cause)
		}
	}
	if len(got) != len(causes) || g.t.Failed() {
		g.t.Fatalf("want %d problems, got:\n%s", len(causes), strings.Join(got, "\n"))
	}
}

// flowsOf lists the flows that have a row's cookie.
func (g *rig) flowsOf(row ovsdb.UUID) []string {
	return g.sw.dump(func(f openflow.Flow) bool { return f.Cookie == cookie(row) })
}

func (g *rig) me() sb.Chassis { return thisChassis(g.core.engine.Peek()) }

func wantSame(t testing.TB, what string, got, want []string) {
	t.Helper()
	if slices.Equal(got, want) {
		return
	}
	without := func(a, b []string) string {
		return strings.Join(slices.DeleteFunc(slices.Clone(a), func(line string) bool { return slices.Contains(b, line) }), "\n")
	}
	t.Fatalf("%s differ\nunwanted:\n%s\nmissing:\n%s", what, without(got, want), without(want, got))
}

func wantEqual[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}
