package cluster

import (
	"strings"
	"testing"
	"time"

	"ovngo/ovsdb"
)

func TestLockPassesAlongItsQueue(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		first, second, third := b.client(), c.client(), a.client()
		first.lock("lock").expect(`"locked":true`)
		second.lock("lock").expect(`"locked":false`)
		third.lock("lock").expect(`"locked":false`)
		third.lock("lock").expect("already requested")
		second.send("0", "monitor_cond", watchItems).expect("reply")
		second.transact(assertTill).expect("not owner")
		first.commit(assertTill, insertItem("tea"))
		first.lock("unlock").expect("reply 0 {}")
		second.expect("update2", "tea")
		second.expect(`locked ["till"]`)
		first.transact(assertTill, insertItem("milk")).expect("not owner")
		first.lock("unlock").expect("was not requested")
		third.expectNothing()
		check(bed, second.conn.Close())
		third.expect(`locked ["till"]`)
		third.commit(assertTill)
	})
}

func TestStolenLockReturnsOnlyToOneThatQueued(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		owner, thief, secondThief := a.client(), b.client(), c.client()
		owner.lock("lock").expect(`"locked":true`)
		thief.lock("steal").expect(`"locked":true`)
		owner.expect(`stolen ["till"]`)
		owner.transact(assertTill).expect("not owner")
		thief.commit(assertTill)
		secondThief.lock("steal").expect(`"locked":true`)
		thief.expect(`stolen ["till"]`)
		secondThief.lock("unlock").expect("reply 0 {}")
		owner.expect(`locked ["till"]`)
		thief.transact(assertTill).expect("not owner")
	})
}

func TestOwnerLearnsOfATheftThatASnapshotHides(t *testing.T) {
	inBed(t, func(bed *bed) {
		bed.tuning.keptEntries = 2
		a, b, c := bed.trio()
		owner, thief := c.client(), b.client()
		owner.lock("lock").expect(`"locked":true`)
		bed.isolate(c)
		thief.lock("steal").expect(`"locked":true`)
		thief.lock("unlock").expect("reply 0 {}")
		a.outrun()
		bed.reset(c)
		bed.heal()
		owner.expect(`stolen ["till"]`)
		owner.expect(`locked ["till"]`)
	})
}

func TestSilentMemberLosesItsLock(t *testing.T) {
	for name, silence := range map[string]func(*bed, *member){
		"isolated": (*bed).isolate,
		"deaf": func(bed *bed, m *member) {
			for _, other := range bed.members {
				bed.cut(other, m)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			onEachMember(t, func(bed *bed, here, there *member) {
				owner, heir := here.client(), there.client()
				owner.lock("lock").expect(`"locked":true`)
				heir.lock("lock").expect(`"locked":false`)
				silence(bed, here)
				heir.expect(`locked ["till"]`)
				owner.expect(`stolen ["till"]`)
				here.client().lock("steal").expect("out of touch")
				bed.heal()
				here.connected()
				owner.transact(assertTill).expect("not owner")
				heir.lock("unlock").expect("reply")
				owner.expect(`locked ["till"]`)
			})
		})
	}
}

// The owner's write sets out while it holds the lock, and reaches the leader after it has lost it.
func TestAssertIsCheckedInLogOrder(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		owner := b.client()
		owner.lock("lock").expect(`"locked":true`)
		bed.cut(b, a)
		owner.transact(assertTill, insertItem("late")).expectNothing()
		c.client().lock("steal").expect(`"locked":true`)
		bed.heal()
		if got := owner.expect().String() + owner.expect().String(); !strings.Contains(got, "not owner") {
			bed.Errorf("got %s", got)
		}
		bed.expectItems()
	})
}

func TestLockOutlivesAChangeOfLeaderButNotItsProcess(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		owner, heir := b.client(), c.client()
		owner.lock("lock").expect(`"locked":true`)
		heir.lock("lock").expect(`"locked":false`)
		a.crash()
		time.Sleep(2 * cutOffTicks * tick)
		owner.commit(assertTill)
		a.start().connected()
		b.crash()
		b.start()
		heir.expect(`locked ["till"]`)
	})
}

func TestInProcessSessionTakesOverFromADeadLeader(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, _ := bed.trio()
		active := a.db.Open(ovsdb.Subscription{Lock: "till"})
		defer active.Close()
		bed.eventually("the lock", func() bool { return active.Take().Locked })
		standby := b.db.Open(ovsdb.Subscription{Lock: "till"})
		defer standby.Close()
		expectError(bed, standby.Transact(bed.context(), new(ovsdb.Transaction)), "not owner")
		a.crash()
		if update := active.Take(); update.Locked || update.Synced {
			bed.Errorf("a member that has stopped gives %+v", update)
		}
		for !standby.Take().Locked {
			<-standby.Ready()
		}
		check(bed, standby.Transact(bed.context(), new(ovsdb.Transaction)))
	})
}
