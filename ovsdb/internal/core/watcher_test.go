package core

import (
	"fmt"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb/internal/data"
)

func TestAnIdleWatcherHoldsOneChangeARow(t *testing.T) {
	db, notified := openLab(t, nil, ""), 0
	mustExecute(t, db, `{"op":"insert","table":"Switch","row":{"name":"first"}}`)
	w := db.Watch(WatchOptions{Tables: []Selection{{Table: lab.Table("Switch")}}, Notify: func() { notified++ }})
	first := w.Take().Changes[0].New
	for i := range 1000 {
		mustExecute(t, db, `{"op":"update","table":"Switch","where":[],"row":{"name":"%d"}},`+insertSwitch, i)
		mustExecute(t, db, `{"op":"delete","table":"Switch","where":[["name","==",""]]}`)
	}
	if got := w.Take().Changes; len(got) != 1 || cap(got) > 4 || got[0].Old != first || notified != 1 {
		t.Errorf("%d changes, %d notifications", len(got), notified)
	}
	w.Close()
	mustExecute(t, db, insertSwitch)
	if len(w.Take().Changes) > 0 || notified != 1 {
		t.Error("a closed watcher hears of a commit")
	}
}

func TestOnlySelectedColumnsAreReported(t *testing.T) {
	db := openLab(t, nil, "")
	w := db.Watch(WatchOptions{Tables: []Selection{{Table: lab.Table("Switch"), Columns: []*data.Column{column("Switch.name")}}}})
	w.Take()
	for _, c := range []struct {
		operation string
		want      int
	}{
		{insertSwitch, 1},
		{`{"op":"update","table":"Switch","where":[],"row":{"status":"up"}}`, 0},
		{`{"op":"update","table":"Switch","where":[],"row":{"name":"a"}}`, 1},
	} {
		mustExecute(t, db, "%s", c.operation)
		if batch := w.Take(); len(batch.Changes) != c.want || batch.ID != db.Snapshot().ID() {
			t.Errorf("%s: got %v", c.operation, batch)
		}
	}
}

func resume(db *Database, since data.UUID) string {
	w := db.Watch(WatchOptions{Tables: []Selection{{Table: lab.Table("Switch")}}, Since: since})
	defer w.Close()
	batch := w.Take()
	return fmt.Sprint(batch.Resumed, len(batch.Changes))
}

func TestHistoryIsBounded(t *testing.T) {
	db := openLab(t, nil, "")
	start := db.Snapshot().ID()
	for range maxHistoryCommits {
		mustExecute(t, db, insertSwitch)
	}
	if got := resume(db, start); got != "true 1000" {
		t.Errorf("at the limit: %s", got)
	}
	latest := db.Snapshot().ID()
	mustExecute(t, db, insertSwitch)
	for since, want := range map[data.UUID]string{start: "false 1001", {}: "false 1001", latest: "true 1", db.Snapshot().ID(): "true 0"} {
		if got := resume(db, since); got != want {
			t.Errorf("since %s: got %s, want %s", since, got, want)
		}
	}
}

// The history of a clean stop must not be believed after later commits and a crash.
func TestHistoryDoesNotSurviveACrash(t *testing.T) {
	fs := vfs.NewCrashableMem()
	db := openLab(t, fs, "store")
	mustExecute(t, db, insertSwitch)
	since := db.Snapshot().ID()
	db = restart(t, db, fs)
	mustExecute(t, db, insertSwitch)
	if got := resume(db, since); got != "true 1" {
		t.Errorf("after a clean stop: %s", got)
	}
	if got := resume(openLab(t, fs.CrashClone(vfs.CrashCloneCfg{}), "store"), since); got != "false 2" {
		t.Errorf("after a crash: %s", got)
	}
}
