package script

import (
	"strings"
	"testing"

	"ovngo/e2e/internal/bed"
)

func TestMarksChooseMixes(t *testing.T) {
	// A star follows each mix in which the marked lines must fail.
	for text, want := range map[string]string{
		"sync\n":                         "ovngo stock our-central side-by-side our-controller our-northd our-database",
		"# only ovngo: a reason\nsync\n": "ovngo",
		"# stock northd differs: RFC 1812\ndiffers sync\n":      "ovngo stock* our-central side-by-side our-controller* our-northd our-database*",
		"# stock controller differs: ovn-nb(5)\ndiffers sync\n": "ovngo stock* our-central* our-controller our-northd* our-database*",
	} {
		s, err := parse("x.txt", text)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, mix := range bed.Mixes {
			if s.appliesTo(mix) {
				got = append(got, mix.Name+map[bool]string{true: "*"}[anyStock(mix, s.stockParts)])
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q runs in %v, want %s", text, got, want)
		}
	}
}

func TestIncompleteMarksAreRefused(t *testing.T) {
	for _, text := range []string{
		"differs sync\n",
		"# only nonsense: a reason\nsync\n",
		"# stock northd differs: RFC 1812\nsync\n",
		"# stock northd differs:\ndiffers sync\n",
		"# stock northd differs: RFC 1812\ndiffers in=database sync\n",
		"# stock northd differs: RFC 1812\n# stock database differs: RFC 7047\ndiverges in=database sync\n",
		"# stock switch differs: RFC 1812\ndiffers sync\n",
	} {
		if _, err := parse("x.txt", text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestAStockRunEndsWhereItDiverges(t *testing.T) {
	s, err := parse("x.txt", "# stock northd differs: a\n# stock controller differs: b\ndiverges in=northd one\ndiverges two\nthree\n")
	if err != nil {
		t.Fatal(err)
	}
	last := map[string]string{"ovngo": "three", "stock": "one", "our-central": "two", "our-controller": "one"}
	for _, mix := range bed.Mixes {
		if text, _ := s.textFor(mix); last[mix.Name] != "" && !strings.HasSuffix(text, last[mix.Name]+"\n") {
			t.Errorf("%s runs %q, which should end with %s", mix.Name, text, last[mix.Name])
		}
	}
}

func TestAJointDifferenceNeedsEveryPartAndKeepsTheFiles(t *testing.T) {
	s, err := parse("x.txt", "# stock northd differs: a\n# stock controller differs: b\ndiverges in=northd+controller one\ntwo\n-- f --\ntext\n")
	if err != nil {
		t.Fatal(err)
	}
	for _, mix := range bed.Mixes {
		if text, whole := s.textFor(mix); whole != (mix.Name != "stock" && mix.Name != "our-database") || !strings.HasSuffix(text, "-- f --\ntext\n") {
			t.Errorf("%s runs %q", mix.Name, text)
		}
	}
}

// A mistake must not pass for the failure that "!" or "differs" expects.
func TestMistakesAreNotVerdicts(t *testing.T) {
	r := &run{bed: &bed.Bed{}}
	for line, want := range map[string]string{
		"pong a":                       "unknown command",
		"ping a":                       "usage: ping",
		"sync now":                     "usage: sync",
		"ping a 10.0.0.1 lost":         `no guest "a"`,
		"ping a 10.0.0.1 tll=1 lost":   "unknown option tll",
		"ping a 10.0.0.1 ttl=256 lost": "out of range",
		"crash hv9/ovs":                `no part "hv9/ovs"`,
	} {
		err := r.do(strings.Fields(line))
		if err == nil || isVerdict(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a mistake with %q", line, err, want)
		}
	}
}
