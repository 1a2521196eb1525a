package agenda

import (
	"maps"
	"math/rand/v2"
	"testing"
	"time"
)

func TestAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var a Agenda[int]
	model, now := map[int]time.Time{}, time.Unix(1000, 0)
	for range 5000 {
		switch k := random.IntN(20); random.IntN(4) {
		case 0:
			a.Cancel(k)
			delete(model, k)
		case 1:
			now = now.Add(time.Second)
			var last time.Time
			for due := range a.Due(now) {
				at, ok := model[due]
				if !ok || at.After(now) || at.Before(last) {
					t.Fatalf("key %d is due at %v, with the deadline %v, after one of %v", due, now, at, last)
				}
				last = at
				delete(model, due)
			}
		default:
			model[k] = now.Add(time.Duration(1+random.IntN(9)) * time.Second)
			a.Set(k, model[k])
		}
		var want time.Time
		for at := range maps.Values(model) {
			want = Earlier(want, at)
		}
		if got := a.Next(); !got.Equal(want) || !want.IsZero() && !want.After(now) {
			t.Fatalf("at %v the next deadline is %v, want %v", now, got, want)
		}
	}
}
