package endpoint

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSpellingsOfAnEndpoint(t *testing.T) {
	for text, want := range map[string]string{
		"10.0.0.1": "10.0.0.1", " 10.0.0.1:80 ": "10.0.0.1:80", "fd00::1:80": "fd00::1:80", "[fd00::1]": "fd00::1", "[FD00:0::1]:65535": "[fd00::1]:65535",
	} {
		e, err := Parse(text)
		require.NoError(t, err)
		require.Equal(t, want, Format(e))
	}
	for _, text := range []string{"", "10.0.0.1:", "10.0.0.1:0", "10.0.0.1:65536", "10.0.0.0/8", "[fd00::1", "fe80::1%eth0", "::ffff:10.0.0.1", "web:80"} {
		_, err := Parse(text)
		require.Error(t, err, text)
	}
}

// Whatever a list holds, the backends that come of it suit the VIP, and can be written and read again.
func FuzzBackends(f *testing.F) {
	f.Add("10.0.0.1:80, [fd00::1]:80,,10.0.0.2,bad")
	f.Fuzz(func(t *testing.T, list string) {
		for _, text := range []string{"10.0.0.9:80", "[fd00::9]:80", "10.0.0.9:0"} {
			vip := netip.MustParseAddrPort(text)
			backends, _ := Backends(vip, list)
			for _, b := range backends {
				require.Equal(t, vip.Addr().Is4(), b.Addr().Is4())
				require.Equal(t, vip.Port() == 0, b.Port() == 0)
				again, err := Parse(Format(b))
				require.NoError(t, err)
				require.Equal(t, b, again)
			}
		}
	})
}
