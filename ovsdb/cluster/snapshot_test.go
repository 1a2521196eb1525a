package cluster

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// outrun commits more than a leader keeps for anyone, and leaves the rows as they were.
func (m *member) outrun() {
	c := m.client()
	for range laggingFactor * m.tuning.keptEntries {
		c.commit(insertItem("passing"))
		c.commit(deleteItem("passing"))
	}
}

func (b *bed) snapshotsTaken() int {
	return strings.Count(b.logged(), "took over the leader's snapshot")
}

func TestSnapshotReachesWatchersAsDifferences(t *testing.T) {
	inBed(t, func(bed *bed) {
		bed.tuning.keptEntries = 2
		a, _, c := bed.trio()
		a.insert("same", "changed", "deleted")
		watcher := c.client()
		watcher.send("0", "monitor_cond", watchItems).expect("same")
		before, term := bed.snapshotsTaken(), a.Status().Term
		bed.isolate(c)
		a.client().commit(raisePrice("changed"), deleteItem("deleted"), insertItem("new"))
		a.outrun()
		bed.reset(c)
		bed.heal()
		got := watcher.expect(`{"modify":{"price":1}}`, `{"delete":null}`, `{"insert":{"name":"new"}}`).String()
		if strings.Count(got, "insert")+strings.Count(got, "modify")+strings.Count(got, "delete") != 3 {
			bed.Errorf("got more than the three differences: %s", got)
		}
		bed.expectItems("changed", "new", "same")
		if bed.snapshotsTaken() != before+1 || a.Status().Term != term {
			bed.Errorf("it took %d snapshots and %d elections", bed.snapshotsTaken()-before, a.Status().Term-term)
		}
		c.crash()
		if got := c.start().names(); len(got) != 3 {
			bed.Errorf("after a crash the snapshot's rows are %q", got)
		}
	})
}

func TestSnapshotHidesTheOutcomeOfARequest(t *testing.T) {
	inBed(t, func(bed *bed) {
		bed.tuning.keptEntries = 2
		a, _, c := bed.trio()
		c.insert("tea")
		bed.cut(a, c)
		client := c.client().transact(raisePrice("tea"))
		a.outrun()
		bed.reset(c)
		bed.heal()
		client.expectClosed()
		c.client().transact(raisePrice("tea"), selectItem("tea", "price")).expect(`"price":2`)
	})
}

func TestLeaderKeepsTheLogForAMemberThatIsCatchingUp(t *testing.T) {
	inBed(t, func(bed *bed) {
		bed.tuning.keptEntries = 2
		a, _, c := bed.trio()
		before := bed.snapshotsTaken()
		bed.isolate(c)
		var names []string
		for i := range 20 {
			names = append(names, fmt.Sprint(i))
		}
		a.insert(names...)
		bed.reset(c)
		bed.heal()
		if bed.expectItems(names...); bed.snapshotsTaken() != before {
			bed.Error("a short delay cost a snapshot")
		}
		c.crash()
		time.Sleep(2 * leaseTicks * tick)
		a.insert("tea")
		if s := a.Status(); s.LastIndex-s.FirstIndex >= 2*bed.tuning.keptEntries {
			bed.Errorf("the log still goes from %d to %d", s.FirstIndex, s.LastIndex)
		}
	})
}

func TestLargeRowsTravelAndLeaveTheLog(t *testing.T) {
	inBed(t, func(bed *bed) {
		bed.tuning.keptBytes = 1000
		a := bed.form(1)[0]
		var names []string
		for i := range 5 {
			names = append(names, strings.Repeat(fmt.Sprint(i), bufferBytes))
		}
		a.insert(names[:4]...)
		bed.machine("b").join(a).insert(names[4])
		bed.expectItems(names...)
		for _, m := range bed.members {
			if s := m.Status(); s.FirstIndex <= s.Applied-1 {
				bed.Errorf("%s keeps entries %d to %d", m, s.FirstIndex, s.Applied)
			}
			m.crash()
			m.start()
		}
		bed.expectItems(names...)
	})
}
