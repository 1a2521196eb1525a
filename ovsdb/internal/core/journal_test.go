package core

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"ovngo/ovsdb/internal/data"
)

// A slowDisk holds each sync of Pebble's log until the test lets it go.
type slowDisk struct {
	holding          atomic.Bool
	syncs            atomic.Int64
	entered, release chan struct{}
}

func openSlow(t *testing.T) (*Database, *slowDisk) {
	d := &slowDisk{entered: make(chan struct{}), release: make(chan struct{})}
	db := openLab(t, errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		isSync := op.Kind == errorfs.OpFileSync || op.Kind == errorfs.OpFileSyncData
		if isSync && strings.HasSuffix(op.Path, ".log") && d.holding.Load() {
			d.syncs.Add(1)
			d.entered <- struct{}{}
			<-d.release
		}
		return nil
	})), "store")
	t.Cleanup(func() { d.holding.Store(false) })
	return db, d
}

func (d *slowDisk) pass() {
	<-d.entered
	d.release <- struct{}{}
}

const insertSwitch = `{"op":"insert","table":"Switch","row":{}}`

func watchSwitches(db *Database, ahead bool) *Watcher {
	w := db.Watch(WatchOptions{Tables: []Selection{{Table: db.schema.Table("Switch")}}, Ahead: ahead})
	w.Take()
	return w
}

func TestNothingShowsBeforeItIsDurable(t *testing.T) {
	db, disk := openSlow(t)
	ordinary, ahead := watchSwitches(db, false), watchSwitches(db, true)
	disk.holding.Store(true)
	write := db.Execute(nil, params(insertSwitch), &Caller{}, 0)
	<-disk.entered
	read := db.Execute(nil, params(`{"op":"select","table":"Switch","where":[]}`), &Caller{}, 0)
	late := db.Watch(WatchOptions{Tables: []Selection{{Table: lab.Table("Switch")}}})
	if write.Ready() || read.Ready() || len(ordinary.Take().Changes)+len(late.Take().Changes) > 0 || dump(db.Snapshot(), true) != "" {
		t.Error("a commit shows before its fsync")
	}
	if len(ahead.Take().Changes) != 1 {
		t.Error("a watcher that runs ahead waits for the fsync")
	}
	disk.release <- struct{}{}
	if _, err := write.Wait(); err != nil || !read.Ready() || len(ordinary.Take().Changes) != 1 || len(late.Take().Changes) != 1 {
		t.Errorf("an acknowledged commit does not show: %v", err)
	}
}

func TestConcurrentCommitsShareASync(t *testing.T) {
	db, disk := openSlow(t)
	disk.holding.Store(true)
	last := db.Execute(nil, params(insertSwitch), &Caller{}, 0)
	<-disk.entered
	for range 50 {
		last = db.Execute(nil, params(insertSwitch), &Caller{}, 0)
	}
	disk.release <- struct{}{}
	disk.pass()
	if _, err := last.Wait(); err != nil || disk.syncs.Load() != 2 || db.Snapshot().Count(lab.Table("Switch")) != 51 {
		t.Errorf("%d syncs, %v", disk.syncs.Load(), err)
	}
}

func commitAhead(t *testing.T, db *Database, expectMore bool) {
	var txn data.Transaction
	txn.Insert(data.NewRow(db.schema.Table("Switch"), data.NewUUID()))
	if expectMore {
		txn.ExpectMore()
	}
	check(t, db.Transact(t.Context(), &txn, TransactOptions{Ahead: true}))
}

// The path of a change through northd: a client's commit, then one to each of two databases.
func TestAChainOfCommitsTakesTwoSyncs(t *testing.T) {
	north, disk := openSlow(t)
	south := must(north.store.Database(editedLab(`"Lab"`, `"South"`)))
	north.store.journal.linger = time.Hour
	disk.holding.Store(true)
	client := north.Execute(nil, params(insertSwitch), &Caller{}, 0)
	<-disk.entered
	commitAhead(t, south, true)
	disk.release <- struct{}{}
	_, _ = client.Wait()
	commitAhead(t, north, false)
	disk.pass()
	check(t, north.Flush(t.Context()))
	if n := south.Snapshot().Count(south.schema.Table("Switch")); disk.syncs.Load() != 2 || n != 1 {
		t.Errorf("%d syncs, and %d rows in the second database", disk.syncs.Load(), n)
	}
}

func TestACommitThatExpectsMoreIsWrittenAnyway(t *testing.T) {
	db, notified := openLab(t, vfs.NewMem(), "store"), make(chan struct{})
	w := db.Watch(WatchOptions{Tables: []Selection{{Table: lab.Table("Switch")}}, Notify: func() { close(notified) }})
	w.Take()
	commitAhead(t, db, true)
	if <-notified; len(w.Take().Changes) != 1 {
		t.Error("no change")
	}
}

func TestRunningAheadIsBounded(t *testing.T) {
	db, disk := openSlow(t)
	disk.holding.Store(true)
	commitAhead(t, db, false)
	<-disk.entered
	for range maxQueuedCommits {
		commitAhead(t, db, false)
	}
	ctx, cancel := context.WithCancel(t.Context())
	db.Watch(WatchOptions{Tables: []Selection{{Table: lab.Table("Global")}}, Ahead: true, Notify: cancel}).Take()
	var txn data.Transaction
	txn.Insert(data.NewRow(lab.Table("Global"), id(1)))
	if err := db.Transact(ctx, &txn, TransactOptions{Ahead: true}); !errors.Is(err, context.Canceled) {
		t.Errorf("one commit too many did not wait for the disk: %v", err)
	}
	disk.holding.Store(false)
	disk.release <- struct{}{}
}

func TestEphemeralChangesNeedNoSync(t *testing.T) {
	db, disk := openSlow(t)
	mustExecute(t, db, insertSwitch)
	w := watchSwitches(db, false)
	disk.holding.Store(true)
	mustExecute(t, db, `{"op":"update","table":"Switch","where":[],"row":{"status":"up"}}`)
	if len(w.Take().Changes) != 1 {
		t.Error("no change")
	}
}
