package advert

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnAdvertisementFitsAnyLink(t *testing.T) {
	var c Config
	for i := range 38 {
		require.NoError(t, c.Set("prefix", fmt.Sprintf("fd00:%x::1/64", i)))
	}
	require.ErrorContains(t, c.Set("prefix", "fd01::/64"), "longer than 1240 bytes")
	require.Len(t, c.Prefixes, 38)
}

// A setting is either refused and changes nothing, or leaves a message that can be sent.
func FuzzSet(f *testing.F) {
	for _, text := range []string{SLAAC, "low", "1300", "fd00::1/64", "fd00::53", "a.test,b.test", "HIGH-fd00:7::/48,LOW-::/0"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, name := range []string{"addr_mode", "router_preference", "mtu", "prefix", "rdnss", "dnssl", "route_info"} {
			var c Config
			if c.Set(name, text) != nil {
				require.Zero(t, c)
				continue
			}
			message, err := c.Marshal()
			require.NoError(t, err)
			require.LessOrEqual(t, len(message), maxSize)
		}
	})
}
