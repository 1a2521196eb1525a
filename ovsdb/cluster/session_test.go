package cluster

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
)

// onEachMember runs a test on the leader, a follower and a member without a vote.
func onEachMember(t *testing.T, test func(bed *bed, here, there *member)) {
	for name, i := range map[string]int{"leader": 0, "follower": 1, "replica": 3} {
		t.Run(name, func(t *testing.T) {
			inBed(t, func(bed *bed) {
				all := bed.form(4)
				test(bed, all[i], all[2])
			})
		})
	}
}

func TestPipelinedRequestsRunInOrder(t *testing.T) {
	onEachMember(t, func(_ *bed, here, _ *member) {
		c := here.client()
		c.commit(insertItem("tea"))
		for i := range 300 {
			if c.send(strconv.Itoa(i), "transact", `"Shop",`+raisePrice("tea")+","+selectItem("tea", "price")); i%50 == 0 {
				c.send(`"read"`, "transact", `"Shop",`+selectItem("tea", "price"))
			}
		}
		for i := range 300 {
			price := fmt.Sprintf(`{"price":%d}`, i+1)
			if c.expect(fmt.Sprintf("reply %d ", i), price); i%50 == 0 {
				c.expect(`reply "read"`, price)
			}
		}
	})
}

func TestUpdatesComeBeforeReplies(t *testing.T) {
	onEachMember(t, func(_ *bed, here, there *member) {
		there.insert("tea")
		c := here.client()
		c.send("0", "monitor_cond", watchItems).expect("reply", "tea")
		for i := range 20 {
			c.transact(raisePrice("tea")).expect("update2", fmt.Sprintf(`"price":%d`, i+1))
			c.expect(`reply 0 [{"count":1}]`)
		}
		c.transact(insertItem("tea")).expect("reply", "constraint violation")
	})
}

func TestWaitBlocksUntilAnotherMemberWrites(t *testing.T) {
	onEachMember(t, func(bed *bed, here, there *member) {
		writer, reader := here.client(), here.client()
		writer.transact(waitForItem("tea", ""), insertItem("milk")).expectNothing()
		reader.transact(waitForItem("milk", "")).expectNothing()
		there.insert("sugar")
		writer.expectNothing()
		there.insert("tea")
		writer.expect(`reply 0 [{},{"uuid"`)
		reader.expect("reply 0 [{}]")

		writer.transact(waitForItem("cake", `,"timeout":500`), insertItem("late")).expect("timed out")
		writer.send("7", "transact", `"Shop",`+waitForItem("cake", "")+","+insertItem("canceled"))
		writer.send("null", "cancel", "7").expect(`error 7 "canceled"`)
		there.insert("cake")
		bed.expectItems("cake", "milk", "sugar", "tea")
	})
}

func TestRolesAreCheckedOnForwardedWrites(t *testing.T) {
	onEachMember(t, func(bed *bed, here, there *member) {
		there.client().commit(
			`{"op":"insert","table":"RBAC_Permission","uuid-name":"p","row":{"authorization":"name","insert_delete":true}}`,
			`{"op":"insert","table":"RBAC_Role","row":{"name":"seller","permissions":["map",[["Item",["named-uuid","p"]]]]}}`)
		c := here.clientAs(remote.Peer{Name: "tea", Role: "seller"})
		c.commit(insertItem("tea"))
		c.transact(insertItem("milk")).expect("permission error")
		c.transact(raisePrice("tea")).expect("permission error")
		c.lock("lock").expect("permission error")
		c.lock("steal").expect("permission error")
		bed.expectItems("tea")
	})
}

func TestTypedTransactionsGetTheirRefusals(t *testing.T) {
	onEachMember(t, func(bed *bed, here, _ *member) {
		here.insert("tea")
		expectError(bed, here.tryInsert("tea"), "identical values")
		var wrongType, outdated ovsdb.Transaction
		wrongType.Insert(ovsdb.NewRow(items, ovsdb.NewUUID(), value(itemPrice, ovsdb.Boolean(true))))
		expectError(bed, here.db.Transact(bed.context(), &wrongType), "price")
		for row := range here.db.Snapshot().Rows(items) {
			outdated.Verify(items, row.UUID(), value(itemPrice, ovsdb.Integer(1)))
		}
		expectError(bed, here.db.Transact(bed.context(), &outdated), "timed out")

		other := must(ovsdb.ParseSchema([]byte(strings.Replace(shopSchema, "Shop", "Other", 1))))
		expectError(bed, must(here.store.Database(other)).Transact(bed.context(), new(ovsdb.Transaction)), "does not share")
		bed.expectItems("tea")
	})
}

func TestMembersAgreeOnVersionsAndEphemeralColumns(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		a.client().commit(`{"op":"insert","table":"Item","row":{"name":"tea","seen":true}}`)
		var results []struct{ Rows json.RawMessage }
		check(bed, json.Unmarshal(b.client().transact(selectItem("tea", "_version")).expect("_version").Result, &results))
		verify := fmt.Sprintf(`{"op":"wait","timeout":0,"table":"Item","where":[],"columns":["_version"],"until":"==","rows":%s}`, results[0].Rows)
		c.stop()
		client := c.start().client()
		client.commit(verify)
		client.transact(selectItem("tea", "seen")).expect(`"seen":true`)
		client.commit(verify, raisePrice("tea"))
		client.transact(verify, raisePrice("tea")).expect("timed out")
	})
}

func TestMonitorResumesOnAnotherMember(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, c := bed.trio()
		a.insert("tea")
		var result []json.RawMessage
		check(bed, json.Unmarshal(b.client().send("0", "monitor_cond_since", watchItems+noID).expect("[false,", "tea").Result, &result))
		a.insert("milk")
		c.stop()
		for _, m := range []*member{a, c.start()} {
			if got := m.client().send("0", "monitor_cond_since", watchItems+","+string(result[1])).expect("[true,", "milk"); strings.Contains(got.String(), "tea") {
				bed.Errorf("%s sent again what the client had: %s", m, got)
			}
		}
	})
}

func TestServerDatabaseFollowsTheQuorum(t *testing.T) {
	onEachMember(t, func(bed *bed, here, there *member) {
		c := here.client()
		c.send("0", "monitor_cond", `"_Server","m",{"Database":[{"where":[["name","==","Shop"]],"columns":["model","connected","leader","cid","sid"]}]}`).
			expect(`"clustered"`, `"connected":true`, `"leader":true`, bed.cluster.String(), here.id.String())
		bed.isolate(here)
		c.expect("update2", `"connected":false`, `"leader":false`)
		there.insert("tea")
		here.client().transact(selectItem("tea", "name")).expectClosed()
		here.client().send("0", "monitor_cond", watchItems).expectClosed()
		bed.heal()
		c.expect("update2", `"connected":true`, `"leader":true`)
		if len(here.connected().names()) != 1 {
			bed.Error("the member counts as connected before it has caught up")
		}
	})
}

func TestMemberThatIsStartingKeepsItsClientsWaiting(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, _ := bed.trio()
		b.stop()
		a.insert("tea")
		bed.isolate(b)
		c := b.start().client()
		c.send("0", "transact", `"_Server",{"op":"select","table":"Database","where":[["name","==","Shop"]],"columns":["connected","leader"]}`).
			expect(`"connected":true`, `"leader":true`)
		c.send("0", "monitor_cond", watchItems).expectNothing()
		session := b.db.Open(ovsdb.Subscription{})
		defer session.Close()
		if session.Take().Synced {
			bed.Error("a session is synced with old rows")
		}
		bed.heal()
		c.expect("reply", "tea")
	})
}

func TestUnknownOutcomeClosesTheSession(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, _ := bed.trio()
		client := b.client()
		client.commit(insertItem("tea"))
		bed.cut(a, b)
		client.transact(insertItem("milk")).expectClosed()
		bed.heal()
		bed.expectItems("milk", "tea")
	})
}

func TestDeposedLeaderShowsNothingUnagreed(t *testing.T) {
	inBed(t, func(bed *bed) {
		a, b, _ := bed.trio()
		a.insert("tea")
		watcher := a.client()
		watcher.send("0", "monitor_cond", watchItems).expect("tea")
		bed.isolate(a)
		writer := a.client().transact(insertItem("phantom"))
		b.insert("milk")
		a.client().transact(selectItem("milk", "name")).expectClosed()
		writer.expectClosed()
		watcher.expectNothing()
		bed.reset(a)
		bed.heal()
		watcher.expect("milk")
		bed.expectItems("milk", "tea")
		a.crash()
		a.start().insert("phantom")
	})
}
