package core

import (
	"fmt"
	"testing"

	"ovngo/ovsdb/internal/data"
)

func TestLockQueue(t *testing.T) {
	var locks Locks
	var events []string
	holder := func(who string) *Holder {
		return locks.NewHolder(func(name string, held bool) { events = append(events, fmt.Sprint(who, " ", name, " ", held)) })
	}
	expect := func(err *data.Error, want string) {
		t.Helper()
		if got := fmt.Sprint(events); err != nil || got != want {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
		events = nil
	}
	a, b, c, d := holder("a"), holder("b"), holder("c"), holder("d")
	first, _ := a.Lock("x")
	second, _ := b.Lock("x")
	if !first || second {
		t.Errorf("held: %v and %v", first, second)
	}
	expect(c.Steal("x"), "[a x false]")
	expect(d.Steal("x"), "[c x false]")
	if got := fmt.Sprint(c.Status()) + fmt.Sprint(a.Status()) + fmt.Sprint(d.Status()); got != "[] [] [x][] [x] [][x] [] []" {
		t.Errorf("status %s", got)
	}
	expect(d.Unlock("x"), "[a x true]") // c, a thief, does not queue
	expect(c.Unlock("x"), "[]")
	a.Close()
	expect(nil, "[b x true]")
	_, twice := b.Lock("x")
	_, badName := b.Lock("a-b")
	if twice == nil || badName == nil || a.Unlock("x") == nil {
		t.Error("a bad request passes")
	}
	if b.Close(); len(locks.queues) > 0 {
		t.Error("a queue outlives its holders")
	}
}

func TestLocksAreLimited(t *testing.T) {
	h := new(Locks).NewHolder(nil)
	for i := range MaxLocks + 1 {
		if _, err := h.Lock(fmt.Sprint("l", i)); (err != nil) != (i == MaxLocks) {
			t.Fatalf("lock %d: %v", i, err)
		}
	}
}
