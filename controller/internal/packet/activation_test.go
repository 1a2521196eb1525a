package packet

import (
	"testing"
	"time"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

func TestActivatorKeepsOnlyWatchedDestinations(t *testing.T) {
	watched, heard := NewFeed[Destination, struct{}](nil), NewFeed[Destination, struct{}](nil)
	a, found := NewActivator(watched, heard), map[Destination]struct{}{}
	check := func(want int) {
		t.Helper()
		a.tick(time.Time{})
		if err := a.hear(request{metadata: openflow.Match{}.WithUint(layout.Datapath, 7).WithUint(layout.InPort, 3)}); err != nil {
			t.Fatal(err)
		}
		if heard.TakeInto(found); len(found) != want {
			t.Fatalf("the findings are %v, want %d", found, want)
		}
	}
	check(0)
	watched.Set(Destination{7, 3}, struct{}{})
	check(1)
	watched.Delete(Destination{7, 3})
	check(0)
}
