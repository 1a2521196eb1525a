package packet

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestADeletedBindingIsForgottenAtOnce(t *testing.T) {
	now := time.Unix(1000, 0)
	held, hop := newHolder(func() time.Time { return now }), nextHop{gateway.Datapath, gateway.Port, gateway.IP}
	bindings := &Bindings{Changes: NewFeed[Neighbor, struct{}](nil), held: held}
	knownWithout := func(n Neighbor) bool {
		bindings.Changes.Delete(n)
		bindings.tick(now)
		_, known := held.hold(hop, request{})
		return known
	}
	held.release(hop, gateway.MAC)
	former := gateway
	former.MAC[5]++
	require.True(t, knownWithout(former), "only its former MAC has gone")
	require.False(t, knownWithout(gateway))
}
