package cluster

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"go.uber.org/goleak"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/remote"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience bounds every wait. Like all times in these tests, it is on the clock of a synctest bubble.
const patience = time.Minute

const shopSchema = `{"name": "Shop", "version": "1.0.0", "tables": {
	"Item": {"isRoot": true, "indexes": [["name"]], "columns": {
		"name":  {"type": "string"},
		"price": {"type": "integer"},
		"seen":  {"type": "boolean", "ephemeral": true},
		"tags":  {"type": {"key": "string", "min": 0, "max": "unlimited"}}}},
	"RBAC_Role": {"isRoot": true, "columns": {
		"name":        {"type": "string"},
		"permissions": {"type": {"key": "string", "value": {"type": "uuid", "refTable": "RBAC_Permission"}, "min": 0, "max": "unlimited"}}}},
	"RBAC_Permission": {"columns": {
		"authorization": {"type": {"key": "string", "min": 0, "max": "unlimited"}},
		"insert_delete": {"type": "boolean"},
		"update":        {"type": {"key": "string", "min": 0, "max": "unlimited"}}}}}}`

var (
	shop      = must(ovsdb.ParseSchema([]byte(shopSchema)))
	items     = shop.Table("Item")
	itemName  = items.Column("name")
	itemPrice = items.Column("price")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectError(t testing.TB, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got the error %v, want one with %q", err, text)
	}
}

// A bed is a cluster with its network, disks and clock in memory, so a busy machine causes no election.
type bed struct {
	*testing.T
	*network
	cluster ovsdb.UUID
	members []*member // all that there ever were
	tuning  tuning

	logMu sync.Mutex
	log   bytes.Buffer
}

func inBed(t *testing.T, test func(*bed)) {
	// Pebble pools channels, which may not pass from one bubble to another. Two collections empty a pool.
	emptyPools := func() { runtime.GC(); runtime.GC() }
	emptyPools()
	defer emptyPools()
	synctest.Test(t, func(t *testing.T) {
		b := &bed{T: t, network: newNetwork(), cluster: ovsdb.NewUUID()}
		defer func() {
			if t.Failed() {
				t.Log("\n" + b.logged())
			}
			b.heal()
			for _, m := range b.running() {
				m.stop()
			}
		}()
		test(b)
	})
}

func (b *bed) Write(p []byte) (int, error) {
	b.logMu.Lock()
	defer b.logMu.Unlock()
	return b.log.Write(p)
}

func (b *bed) logged() string {
	b.logMu.Lock()
	defer b.logMu.Unlock()
	return b.log.String()
}

func (b *bed) awaitLog(text string) {
	b.Helper()
	b.eventually(fmt.Sprintf("%q in the log", text), func() bool { return strings.Contains(b.logged(), text) })
}

func (b *bed) eventually(what string, done func() bool) {
	b.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (b *bed) context() context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	b.Cleanup(cancel)
	return ctx
}

// A member is one machine. Node is nil while it is down.
type member struct {
	Config
	*Node
	bed    *bed
	id     ovsdb.UUID
	fs     *vfs.MemFS
	store  *ovsdb.Store
	db     *ovsdb.Database
	server *remote.Server
}

func (b *bed) machine(name string) *member {
	m := &member{bed: b, id: ovsdb.NewUUID(), fs: vfs.NewCrashableMem()}
	m.Config = Config{
		Name: name, Address: name + ":6643", Schemas: []*ovsdb.Schema{shop}, tuning: b.tuning,
		Logger: slog.New(slog.NewTextHandler(b, nil)).With("at", name),
	}
	b.members = append(b.members, m)
	return m
}

func (m *member) openStore() *ovsdb.Store {
	return (*ovsdb.Store)(must(core.Open(m.fs, "store", m.Logger)))
}

// offline changes the store of a member that is down.
func (m *member) offline(change func(*ovsdb.Store) error) *member {
	m.bed.Helper()
	store := m.openStore()
	defer func() { check(m.bed, store.Close()) }()
	check(m.bed, change(store))
	return m
}

func (m *member) found() *member {
	return m.offline(func(s *ovsdb.Store) error { return Found(s, m.bed.cluster, m.id) }).start().connected()
}

func (m *member) admit(through *member) *member {
	m.bed.Helper()
	check(m.bed, through.Add(m.bed.context(), m.id, m.Name, m.Address))
	return m.offline(func(s *ovsdb.Store) error { return Join(s, m.bed.cluster, m.id) })
}

func (m *member) join(through *member) *member { return m.admit(through).start().connected() }

func (m *member) start() *member {
	m.store, m.Dial = m.openStore(), m.bed.dialer(m.id, m.Address)
	m.Node = must(Open(m.store, m.Config))
	m.db = must(m.store.Database(m.Schemas[0]))
	m.server = remote.NewServer(remote.ServerOptions{Logger: m.Logger}, m.db)
	m.bed.listen(m.Address, m.Node)
	m.Start()
	return m
}

func (m *member) connected() *member {
	m.bed.Helper()
	m.bed.eventually(m.Name+" to be connected", func() bool { return m.Status().Connected })
	return m
}

func (m *member) stop() {
	check(m.bed, m.server.Close())
	check(m.bed, m.Close())
	check(m.bed, m.store.Close())
	m.bed.listen(m.Address, nil)
	m.Node = nil
}

// crash says no farewell, and loses what was not synced.
func (m *member) crash() { m.crashKeeping(vfs.CrashCloneCfg{}) }

func (m *member) crashKeeping(unsynced vfs.CrashCloneCfg) {
	m.Node.stop(ovsdb.ErrClosed)
	m.transport.close()
	left := m.fs.CrashClone(unsynced)
	m.stop()
	m.fs = left
}

// form makes a cluster of members named a, b, c and so on, which a leads.
func (b *bed) form(size int) []*member {
	all := []*member{b.machine("a").found()}
	for i := 1; i < size; i++ {
		all = append(all, b.machine(string(rune('a'+i))).join(all[0]))
	}
	b.awaitVoters(all[:min(size, defaultVoters)]...)
	return all
}

func (b *bed) trio() (leader, second, third *member) {
	all := b.form(3)
	return all[0], all[1], all[2]
}

func (b *bed) running() []*member {
	return slices.DeleteFunc(slices.Clone(b.members), func(m *member) bool { return m.Node == nil })
}

// awaitVoters waits until those of them that run know that they are all the voters.
func (b *bed) awaitVoters(voters ...*member) {
	b.Helper()
	b.eventually(fmt.Sprint("the voters ", voters), func() bool {
		return !slices.ContainsFunc(voters, func(m *member) bool {
			if m.Node == nil {
				return false
			}
			v := m.machine.view.Load()
			return len(v.voters) != len(voters) || slices.ContainsFunc(voters, func(m *member) bool { return !v.votes(raftID(m.id)) })
		})
	})
}

func (m *member) String() string { return m.Name }

func (m *member) leads() bool { return m.consensus.reign.Load().leader == m.Node.id }

func (b *bed) isolate(m *member) {
	for _, other := range b.members {
		b.cut(m, other)
		b.cut(other, m)
	}
}

func (m *member) tryInsert(name string) error {
	var txn ovsdb.Transaction
	txn.Insert(ovsdb.NewRow(items, ovsdb.NewUUID(), value(itemName, ovsdb.String(name))))
	return m.db.Transact(m.bed.context(), &txn)
}

func (m *member) insert(names ...string) {
	m.bed.Helper()
	for _, name := range names {
		check(m.bed, m.tryInsert(name))
	}
}

func (m *member) names() (names []string) {
	for row := range m.db.Snapshot().Rows(items) {
		names = append(names, row.Get(itemName).First().Text())
	}
	slices.Sort(names)
	return names
}

// expectItems wants exactly these on every member that runs, as soon as it has caught up.
func (b *bed) expectItems(names ...string) {
	b.Helper()
	for _, m := range b.running() {
		check(b, m.connected().CatchUp(b.context()))
		if got := m.names(); !slices.Equal(got, slices.Sorted(slices.Values(names))) {
			b.Fatalf("%s has %q, want %q", m, got, names)
		}
	}
}
