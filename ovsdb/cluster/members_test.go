package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/disk"
)

// awaitRoster waits for a member's account, such as "a:voter b:voter:absent c".
func (m *member) awaitRoster(want string) {
	m.bed.Helper()
	m.bed.eventually(fmt.Sprintf("%s to know of %q", m, want), func() bool {
		var all []string
		for _, other := range m.Status().Members {
			text := other.Name
			if other.Voter {
				text += ":voter"
			}
			if !other.Present {
				text += ":absent"
			}
			all = append(all, text)
		}
		return strings.Join(all, " ") == want
	})
}

func (m *member) expectRemoved() {
	m.bed.Helper()
	if await(m.bed.context(), m.Done()); !errors.Is(m.Err(), ErrRemoved) {
		m.bed.Fatalf("%s has the error %v, want it removed", m, m.Err())
	}
	m.stop()
	m.offline(func(s *ovsdb.Store) error {
		_, err := Open(s, m.Config)
		expectError(m.bed, err, ErrRemoved.Error())
		return nil
	})
}

func TestNumberOfVotersFollowsTheSetting(t *testing.T) {
	inBed(t, func(bed *bed) {
		all := bed.form(6)
		a := all[0]
		a.awaitRoster("a:voter b:voter c:voter d e f")
		for _, m := range all {
			m.stop()
		}
		for _, m := range all[:5] {
			m.Voters = 5
			m.start()
		}
		a.awaitRoster("a:voter b:voter c:voter d:voter e:voter f:absent")
		all[1].crash()
		all[2].stop()
		all[2].Voters = 4
		a.awaitRoster("a:voter b:voter:absent c:voter:absent d:voter e:voter f:absent")
		all[2].start()
		a.awaitRoster("a:voter b:absent c:voter d:voter e:voter f:absent")
	})
}

func TestMemberVotesOnlyOnceItRuns(t *testing.T) {
	inBed(t, func(bed *bed) {
		a := bed.form(1)[0]
		b := bed.machine("b").admit(a)
		a.awaitRoster("a:voter b:absent")
		a.insert("tea")
		b.start().awaitRoster("a:voter b:voter")
		bed.expectItems("tea")
	})
}

func TestReplicaTakesARemovedVotersPlace(t *testing.T) {
	for name, c := range map[string]struct{ gone, through int }{"leader": {0, 1}, "leader leaves": {0, 0}, "follower": {1, 3}, "follower leaves": {1, 1}} {
		t.Run(name, func(t *testing.T) {
			inBed(t, func(bed *bed) {
				all := bed.form(4)
				gone, owner, heir := all[c.gone], all[c.gone].client(), all[2].client()
				owner.lock("lock").expect(`"locked":true`)
				heir.lock("lock").expect(`"locked":false`)
				check(bed, all[c.through].Remove(bed.context(), gone.id))
				gone.expectRemoved()
				bed.awaitVoters(bed.running()...)
				heir.expect(`locked ["till"]`)
				heir.commit(insertItem("tea"))
				bed.expectItems("tea")
			})
		})
	}
}

func TestMemberRemovedWhileDownIsLockedOut(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		c.crash()
		b.awaitRoster("a:voter b:voter c:voter:absent")
		expectError(bed, b.Remove(bed.context(), a.id), "only 1 of 2 voters would be running")
		expectError(bed, b.Remove(bed.context(), ovsdb.NewUUID()), "has no member")
		check(bed, b.Remove(bed.context(), c.id))
		if !b.IsRemoved(c.id) || b.IsRemoved(a.id) || b.IsRemoved(ovsdb.NewUUID()) {
			bed.Error("IsRemoved is true of others than c")
		}
		c.start().expectRemoved()
		a.awaitRoster("a:voter b:voter")
	})
}

func TestLastMemberStandsAloneAfterACrash(t *testing.T) {
	inBed(t, func(bed *bed) {
		all := bed.form(2)
		a, b := all[0], all[1]
		check(bed, b.Remove(bed.context(), b.id))
		b.expectRemoved()
		a.crash()
		a.start().insert("tea")
		expectError(bed, a.Remove(bed.context(), a.id), "the only one")
	})
}

func TestWipedMemberRejoinsUnderItsName(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		a.insert("tea")
		expectError(bed, b.Add(bed.context(), ovsdb.NewUUID(), "c", "d:6643"), "the member named c is running")
		expectError(bed, b.Add(bed.context(), ovsdb.NewUUID(), "d", c.Address), "member c has the address")
		for _, m := range []*member{c, a} {
			m.crash()
			m.id, m.fs = ovsdb.NewUUID(), vfs.NewCrashableMem()
			m.join(b)
			bed.awaitVoters(a, b, c)
			bed.expectItems("tea")
		}
	})
}

func TestMemberChangesItsAddress(t *testing.T) {
	onEachMember(t, func(bed *bed, here, there *member) {
		here.stop()
		there.insert("tea")
		here.Address = "elsewhere:6643"
		here.start().connected()
		bed.expectItems("tea")
		if !slices.ContainsFunc(there.Status().Members, func(m Member) bool { return m.ID == here.id && m.Address == here.Address }) {
			bed.Errorf("the members are %+v", there.Status().Members)
		}
	})
}

func TestStoreWithRowsFoundsACluster(t *testing.T) {
	inBed(t, func(bed *bed) {
		standAlone := func(name string) func(*ovsdb.Store) error {
			return func(s *ovsdb.Store) error {
				return (&member{bed: bed, db: must(s.Database(shop))}).tryInsert(name)
			}
		}
		a := bed.machine("a").offline(standAlone("tea")).found()
		b := bed.machine("b").offline(standAlone("replaced")).join(a)
		bed.expectItems("tea")
		b.stop()
		b.offline(func(s *ovsdb.Store) error {
			expectError(bed, standAlone("astray")(s), "belongs to a cluster")
			return nil
		})
	})
}

func TestRecoveryFromOneSurvivor(t *testing.T) {
	inBed(t, func(bed *bed) {
		all := bed.form(4)
		a, b, c, d := all[0], all[1], all[2], all[3]
		a.client().lock("lock").expect(`"locked":true`)
		check(bed, a.Remove(bed.context(), d.id))
		d.expectRemoved()
		// b acknowledges the write, and never learns that it was committed.
		bed.isolate(c)
		bed.cut(b, a)
		a.client().transact(insertItem("tea")).expectNothing()
		for _, m := range bed.running() {
			m.crash()
		}
		bed.heal()
		b.offline(func(s *ovsdb.Store) error {
			expectError(bed, Found(s, bed.cluster, b.id), "needs another UUID")
			return nil
		})
		bed.cluster = ovsdb.NewUUID()
		b.found().awaitRoster("b:voter")
		bed.eventually("the old lock to be free", func() bool { return b.roster().Snapshot().Count(claimTable) == 0 })
		a.start()
		bed.awaitLog("member b is in cluster " + bed.cluster.String())
		a.stop()
		// These join with the old cluster's roster on their disks, in which b is a stranger.
		for _, m := range []*member{c, d} {
			m.id = ovsdb.NewUUID()
			m.join(b)
		}
		b.awaitRoster("b:voter c:voter d:voter")
		bed.expectItems("tea")
	})
}

func TestStrangersAreRefused(t *testing.T) {
	inBed(t, func(bed *bed) {
		a := bed.form(1)[0]
		b := bed.machine("b")
		b.Schemas = []*ovsdb.Schema{must(ovsdb.ParseSchema([]byte(strings.Replace(shopSchema, "1.0.0", "1.1.0", 1))))}
		b.admit(a).start()
		bed.awaitLog("member b has other database schemas")
		a.awaitRoster("a:voter b:absent")

		for want, hello := range map[string]frame{
			"speaks version 1 of the cluster protocol, not 2": {kind: helloFrame, head: []byte{2}},
			"malformed": {kind: helloFrame, head: []byte{protocolVersion, 0, 1}},
		} {
			l := newLink(must(b.Dial(bed.context(), a.id, a.Address)))
			check(bed, l.writeNow(hello))
			expectError(bed, readVerdict(l), want)
		}

		a.stop()
		a.offline(func(s *ovsdb.Store) error {
			_, err := Open(s, b.Config)
			expectError(bed, err, "one member cannot change that")
			return nil
		})
	})
}

func TestOpenRefusesWhatCannotRun(t *testing.T) {
	inBed(t, func(bed *bed) {
		m := bed.machine("a")
		refuses := func(want string) {
			m.offline(func(s *ovsdb.Store) error {
				_, err := Open(s, m.Config)
				expectError(bed, err, want)
				return nil
			})
		}
		refuses("not a member")
		expectError(bed, Found(must(ovsdb.OpenStore("", ovsdb.StoreOptions{})), bed.cluster, m.id), "in memory")
		m.found().stop()
		m.Voters = maxVoters + 1
		refuses("from 1 to 7 voters")
		m.Voters = 0
		m.offline(func(s *ovsdb.Store) error {
			b := disk.NewBatch()
			b.DeleteEntries(2, 3)
			return must(diskOf(s)).Commit(true, b)
		})
		refuses("damaged")
	})
}

func TestRequestsEndWithoutAQuorum(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		b.crash()
		c.crash()
		ctx, cancel := context.WithTimeout(bed.context(), time.Second)
		defer cancel()
		expectError(bed, a.db.Transact(ctx, new(ovsdb.Transaction)), "deadline")
		expectError(bed, a.Remove(bed.context(), b.id), "not connected")
		expectError(bed, a.tryInsert("refused"), "not connected")
		b.start()
		a.connected().insert("tea")
		bed.expectItems("tea")
	})
}
