package compile

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"
	"github.com/stretchr/testify/require"

	"ovngo/internal/lang"
)

// A world is a Resolver that counts how often it is asked for a set.
type world struct {
	Resolver // for the questions that these tests never cause
	sets     map[string][]string
	reads    int
}

var (
	portKeys   = map[string]uint32{"a": 1, "b": 2, "c": 3}
	portGroups = map[string][]string{"ab": {"a", "b"}, "elsewhere": {"z"}}
)

func (*world) PortKey(name string) (uint32, bool) { return portKeys[name], portKeys[name] != 0 }
func (*world) IsResident(port string) bool        { return port == "a" }

func (w *world) AddressSet(name string) ([]string, bool) {
	w.reads++
	members, ok := w.sets[name]
	return members, ok
}

func (w *world) compile(match, actions string, t Target) (Flow, error) {
	l, err := Parse(lang.Stage{Table: 5}, match, actions)
	if err != nil {
		return Flow{}, err
	}
	return l.Compile(t, w)
}

func showTerms(f Flow) string {
	var lines []string
	for _, term := range f.Terms {
		var clauses []string
		for _, c := range term.Clauses {
			var alternatives []string
			for _, m := range c.Matches {
				alternatives = append(alternatives, cmp.Or(m.String(), "always"))
			}
			for _, s := range c.Sets {
				alternatives = append(alternatives, fmt.Sprintf("%v,%v in %s", s.with, s.field, s.Name))
			}
			clauses = append(clauses, strings.Join(alternatives, "\n   or "))
		}
		lines = append(lines, "term  "+strings.Join(clauses, "\n  and "))
	}
	for _, err := range f.Skipped {
		lines = append(lines, "skipped: "+err.Error())
	}
	if len(lines) == 0 {
		return "never"
	}
	return strings.Join(lines, "\n")
}

func TestText(t *testing.T) {
	w := &world{sets: map[string][]string{"mixed": {"128.0.0.0/2", "fd00::1", "junk"}, "empty": nil}}
	for _, path := range []string{"testdata/match", "testdata/actions"} {
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			if d.Cmd == "match" {
				f, err := w.compile(d.Input, "", Target{})
				if err != nil {
					return err.Error()
				}
				return showTerms(f)
			}
			target := Target{IsSwitch: !d.HasArg("router")}
			d.MaybeScanArgs(t, "meter", &target.Meter)
			var out strings.Builder
			for actions := range strings.SplitSeq(d.Input, "\n") {
				if f, err := w.compile("1", actions, target); err != nil {
					fmt.Fprintln(&out, err)
				} else {
					fmt.Fprintln(&out, f.Actions)
				}
			}
			return out.String()
		})
	}
}

func TestPositiveSetsAreNotRead(t *testing.T) {
	w := &world{}
	f, err := w.compile(`outport == @ab && ip4.src == $big && ip4.src == 10.0.0.0/8`, "next;", Target{Datapath: 7})
	require.NoError(t, err)
	require.Zero(t, w.reads)
	require.Len(t, f.Terms, 1)
	ports, addresses := f.Terms[0].Clauses[0].Sets[0], f.Terms[0].Clauses[1].Sets[0]

	m, ok := ports.Port(2)
	require.True(t, ok)
	require.Equal(t, f.Terms[0].Base.WithUint(fields[lang.OutPort], 2), m)
	m, ok, err = addresses.Address("10.1.0.0/16")
	require.True(t, ok && err == nil)
	require.Equal(t, f.Terms[0].Base.WithPrefix(fields[lang.IP4Src], netip.MustParsePrefix("10.1.0.0/16")), m)

	_, ok, err = addresses.Address("11.0.0.1")
	require.True(t, !ok && err == nil)
	_, _, err = addresses.Address("fd00::1")
	require.ErrorContains(t, err, `address set big: member "fd00::1" does not fit in the 32-bit field`)
	_, _, err = addresses.Address("10.0.0.1 || 1")
	require.ErrorContains(t, err, "expected the end of input")
}

func TestExcludedPrefixesGrowLinearly(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var prefixes []string
	for range 1000 {
		prefixes = append(prefixes, fmt.Sprintf("%d.%d.%d.0/24", r.IntN(256), r.IntN(256), r.IntN(256)))
	}
	w := &world{sets: map[string][]string{"s": prefixes}}
	for _, match := range []string{"ip4.dst != $s", "ip4.dst != " + strings.Join(prefixes, " && ip4.dst != ")} {
		f, err := w.compile(match, "", Target{})
		require.NoError(t, err)
		require.Len(t, f.Terms, 1)
		require.Len(t, f.Terms[0].Clauses, 1)
		require.Less(t, len(f.Terms[0].Clauses[0].Matches), 14*len(prefixes))
	}
}

func TestEnormousMatchesAreRefused(t *testing.T) {
	repeat := func(n int, separator string, part func(i int) string) string {
		parts := make([]string, n)
		for i := range parts {
			parts[i] = part(i)
		}
		return strings.Join(parts, separator)
	}
	for name, c := range map[string]struct{ match, cause string }{
		"masks that are not prefixes": {repeat(60, " && ", func(i int) string {
			mask := lang.Uint(1).Shl(i).Or(lang.Uint(1).Shl(64 + i))
			return fmt.Sprintf("ip6.src != 0x0/%v", mask)
		}), "more than 250000"},
		"a product of conjunctions": {repeat(40, " && ", func(int) string {
			return "((reg0 == $a && reg1 == $b) || (reg2 == $c && reg3 == $d))"
		}), "more than 250000"},
		"a product of protocols": {"icmp6.type == 0/0 && icmp6.code == 0/0 && reg0 != 5", "more than 250000"},
		"too many clauses": {repeat(65, " && ", func(i int) string {
			return fmt.Sprintf("reg0 == $s%d", i)
		}), "the limit is 64"},
	} {
		_, err := new(world).compile(c.match, "", Target{})
		require.ErrorContains(t, err, c.cause, name)
	}
	_, err := new(world).compile("1", strings.Repeat("output;", 5000), Target{})
	require.ErrorContains(t, err, "fit in an OpenFlow message")
}

func TestStageMustExist(t *testing.T) {
	_, err := Parse(lang.Stage{Table: 29}, "1", "output;")
	require.EqualError(t, err, "the ingress pipeline has no table 29; its last is 28")
}

const (
	typicalMatch   = `inport == "a" && arp.tpa == 10.0.1.10 && arp.op == 1`
	typicalActions = `eth.dst = eth.src; eth.src = 02:00:00:00:00:0a; arp.op = 2; outport = inport; flags.loopback = 1; output;`
)

func TestAllocations(t *testing.T) {
	w := new(world)
	n := testing.AllocsPerRun(100, func() { _, _ = w.compile(typicalMatch, typicalActions, Target{Datapath: 1}) })
	require.LessOrEqual(t, n, 50.0)
}

func BenchmarkCompile(b *testing.B) {
	w := new(world)
	for b.Loop() {
		if _, err := w.compile(typicalMatch, typicalActions, Target{Datapath: 1}); err != nil {
			b.Fatal(err)
		}
	}
}

// FuzzCompile checks that whatever parses either compiles or is refused.
func FuzzCompile(f *testing.F) {
	f.Add(typicalMatch, typicalActions)
	f.Add(`ip4.src != {$s, 1.0.0.0/8} && (1 < tcp.dst < 9 || inport == @ab)`, `clone { reject { next; }; }; ct_snat(1.2.3.4, 5-6);`)
	f.Add(`ip.ttl == 4/4`, `reg0[1] = lookup_nd(outport, xxreg1, eth.dst); ct_commit { ct_label.label = reg3; };`)
	for line := range manualActions(f) {
		f.Add("1", line)
	}
	f.Fuzz(func(t *testing.T, match, actions string) {
		l, err := Parse(lang.Stage{Table: 5}, match, actions)
		if err != nil {
			return
		}
		names := new(provider)
		names.sets = map[string][]string{"s": {"10.0.0.0/8"}}
		if flow, err := l.Compile(Target{}, names); err == nil {
			checkForm(t, flow)
		}
	})
}
