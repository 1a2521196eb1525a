package dhcp

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBadOptionsNameTheirCause(t *testing.T) {
	for _, test := range [][3]string{
		{"colour", "blue", "no such option"},
		{"mtu", "67", "from 68 to 65535"},
		{"ip_forward_enable", "2", "from 0 to 1"},
		{"netmask", "{255.0.0.0, 255.255.0.0}", "one value"},
		{"router", "fd00::1", "IPv4 addresses"},
		{"policy_filter", "10.0.0.0", "pairs of an address and a mask"},
		{"classless_static_route", "{10.0.0.0/8}", "pairs of a prefix and a router"},
		{"classless_static_route", "{10.0.0.0/255.0.255.0, 10.0.0.1}", "pairs of a prefix and a router"},
		{"domain_search_list", "a..test", "not a domain name"},
		{"wpad", strings.Repeat("x", 256), "can have 255"},
		{"wpad", `""`, "empty"},
	} {
		_, err := V4.Parse(test[0], test[1])
		require.ErrorContains(t, err, test[2], test[0])
	}
}

// What northd writes of an option, a controller must read as the same option.
func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"1", "1400", "{10.0.0.1, 10.0.0.2}", "{10.0.0.0/8,10.0.0.1, 0.0.0.0/0,10.0.0.2}", "a.test, b.a.test", `"x\"); drop;"`, "02:00:00:00:00:01", "fd00::1",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, v := range []*Version{V4, V6} {
			for _, d := range v.Definitions {
				if o, err := v.Parse(d.Name, text); err == nil {
					again, err := v.Parse(d.Name, o.Value())
					require.NoError(t, err, o.String())
					require.Equal(t, o, again)
				}
			}
		}
	})
}
