package cluster

import (
	"flag"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb"
)

func TestWritesThroughEachMemberSurviveRestarts(t *testing.T) {
	inBed(t, func(bed *bed) {
		var names []string
		for _, m := range bed.form(3) {
			m.insert("before " + m.Name)
			m.stop()
			m.start().insert("after " + m.Name)
			names = append(names, "before "+m.Name, "after "+m.Name)
			bed.expectItems(names...)
		}
		for _, m := range bed.members {
			m.crash()
		}
		for _, m := range bed.members {
			m.start()
		}
		bed.expectItems(names...)
	})
}

func TestChangeOfLeaderDisconnectsNobody(t *testing.T) {
	for name, end := range map[string]func(*member){"crash": (*member).crash, "stop": (*member).stop} {
		t.Run(name, func(t *testing.T) {
			inBed(t, func(bed *bed) {
				a, b, _ := bed.trio()
				c := b.client()
				c.commit(insertItem("tea"))
				for i := range 100 {
					if c.transact(raisePrice("tea"), selectItem("tea", "price")); i == 50 {
						end(a)
					}
				}
				for i := range 100 {
					c.expect(fmt.Sprintf(`{"price":%d}`, i+1))
				}
			})
		})
	}
}

func TestLeaderThatStopsHandsOver(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, _ := bed.trio()
		start := time.Now()
		a.stop()
		if b.insert("tea"); time.Since(start) >= electionTicks*tick {
			bed.Errorf("the others waited %v, as for an election", time.Since(start))
		}
	})
}

// The follower gives up on its leader, loses a request meanwhile, and finds the same leader again.
func TestRequestLostWithoutALeaderIsSentAgain(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, _ := bed.trio()
		c := b.client()
		c.commit(insertItem("tea"))
		bed.isolate(b)
		c.transact(raisePrice("tea"), selectItem("tea", "price"))
		bed.eventually("b to have no leader", func() bool { return b.consensus.reign.Load().leader == 0 })
		bed.reset(b)
		synctest.Wait()
		bed.heal()
		if c.expect(`{"price":1}`); !a.leads() {
			bed.Error("a member that was cut off has unseated the leader")
		}
	})
}

func TestStalledConnectionIsReplaced(t *testing.T) {
	inBed(t, func(bed *bed) {
		_, b, _ := bed.trio()
		c := b.client()
		c.commit(insertItem("tea"))
		bed.stall(b)
		c.commit(insertItem("milk"))
	})
}

func TestReadsCostReplicasNothing(t *testing.T) {
	cost := func(size int) (bytes int64) {
		inBed(t, func(bed *bed) {
			a := bed.form(size)[0]
			synctest.Wait()
			bytes -= bed.written.Load()
			for range 20 {
				check(bed, a.CatchUp(bed.context()))
				synctest.Wait()
			}
			bytes += bed.written.Load()
		})
		return bytes
	}
	if few, many := cost(3), cost(9); many > few*5/4 {
		t.Errorf("reads cost %d bytes with three members, and %d with six more that do not vote", few, many)
	}
}

func TestIdleClusterWritesNothing(t *testing.T) {
	inBed(t, func(bed *bed) {
		a := bed.form(4)[0]
		a.client().lock("lock").expect(`"locked":true`)
		before := a.Status()
		time.Sleep(patience)
		if after := a.Status(); after.LastIndex != before.LastIndex || strings.Contains(bed.logged(), "cannot reach") {
			bed.Errorf("the log went from %d to %d, or a connection was lost", before.LastIndex, after.LastIndex)
		}
	})
}

var newFixture = flag.String("new-fixture", "", "write a member's store, in the present format, to this directory")

// Every fixture ever written must keep opening. Its last entry is in the log and not yet in the rows.
func TestStoredFixtures(t *testing.T) {
	if *newFixture != "" {
		inBed(t, writeFixture)
	}
	fixtures := must(filepath.Glob("testdata/member-*"))
	if len(fixtures) == 0 {
		t.Fatal("no fixtures")
	}
	for _, fixture := range fixtures {
		inBed(t, func(bed *bed) {
			a := bed.machine("a")
			must(vfs.Clone(vfs.Default, a.fs, fixture, "store"))
			a.offline(func(s *ovsdb.Store) error {
				a.id = must(IdentityOf(s)).Member
				if rows := must(s.Database(shop)).Snapshot().Count(items); rows != 1 {
					return fmt.Errorf("%s has %d rows before its log is applied", fixture, rows)
				}
				return nil
			}).start()
			bed.expectItems("applied", "unapplied")
			a.awaitRoster("a:voter b:absent")
		})
	}
}

func writeFixture(bed *bed) {
	a := bed.machine("a").found()
	a.client().lock("lock").expect(`"locked":true`)
	bed.machine("b").admit(a)
	a.awaitRoster("a:voter b:absent")
	a.insert("applied", "unapplied")
	a.crash()
	must(vfs.Clone(a.fs, vfs.Default, "store", *newFixture))
}
