package ovsdb_test

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"testing"

	"ovngo/ovsdb"
)

const victimStore = "OVSDB_TEST_VICTIM_STORE"

// commitUntilKilled adds pairs of rows from several goroutines, and prints one of each pair once it is acknowledged.
func commitUntilKilled(t *testing.T, dir string) {
	db := open(t, dir)
	var writers sync.WaitGroup
	for range 8 {
		writers.Go(func() {
			for {
				first, second := ovsdb.NewUUID(), ovsdb.NewUUID()
				txn := insert(first, name.To(first.String()), peers.To(host(second)))
				txn.Insert(ovsdb.NewRow(hosts, second, name.To(second.String()), peers.To(host(first))))
				if err := db.Transact(t.Context(), txn); err != nil {
					panic(err)
				}
				fmt.Println(first)
			}
		})
	}
	writers.Wait()
}

func TestKillUnderLoadLosesNothing(t *testing.T) {
	if dir := os.Getenv(victimStore); dir != "" {
		commitUntilKilled(t, dir)
	}
	dir := t.TempDir()
	var acknowledged []ovsdb.UUID
	for _, commits := range []int{1, 100, 1000} {
		victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		victim.Env, victim.Stderr = append(os.Environ(), victimStore+"="+dir), os.Stderr
		lines := bufio.NewScanner(must(victim.StdoutPipe()))
		if err := victim.Start(); err != nil {
			t.Fatal(err)
		}
		for lines.Scan() {
			acknowledged = append(acknowledged, must(ovsdb.ParseUUID(lines.Text())))
			if commits--; commits == 0 {
				if _, err := ovsdb.OpenStore(dir, ovsdb.StoreOptions{}); !errors.Is(err, ovsdb.ErrStoreInUse) {
					t.Errorf("opening another process's store: %v", err)
				}
				_ = victim.Process.Kill()
			}
		}
		if err := victim.Wait(); commits > 0 {
			t.Fatalf("the writer ended by itself: %v", err)
		}
	}
	rows := open(t, dir).Snapshot()
	for _, id := range acknowledged {
		if rows.Row(hosts, id) == nil {
			t.Fatalf("acknowledged row %s is lost", id)
		}
	}
	for row := range rows.Rows(hosts) {
		if rows.Row(hosts, row.Get(peers.Column).First().UUID()) == nil {
			t.Fatalf("%s is half of a transaction", row)
		}
	}
}
