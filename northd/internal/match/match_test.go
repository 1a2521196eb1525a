package match

import (
	"strings"
	"testing"

	"ovngo/internal/lang"
)

func TestComposition(t *testing.T) {
	for want, m := range map[string]Match{
		"1":                    Or(TCP, All),
		"tcp":                  And(All, TCP),
		"ip4 && (tcp || udp)":  IPv4.And(Or(TCP, UDP)),
		"(ip4 && tcp) || udp":  Or(IPv4.And(TCP), UDP),
		"!tcp && !(ip4 && ip)": Not(TCP).And(Not(IPv4.And(IP))),
	} {
		if m.String() != want {
			t.Errorf("got %s, want %s", m, want)
		}
	}
}

func TestAUsersMatchCannotEscape(t *testing.T) {
	for _, text := range []string{"tcp) || (1", "tcp /* ", "", strings.Repeat("(", lang.MaxDepth-1) + "1" + strings.Repeat(")", lang.MaxDepth-1)} {
		if _, _, err := Parse(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
	m, _, err := Parse("tcp || udp // the rest of the line")
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.ReplaceAll(m.And(IPv4).String(), " ", ""); got != "(tcp||udp)&&ip4" {
		t.Errorf("got %s", got)
	}
}
