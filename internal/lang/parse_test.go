package lang

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/cockroachdb/datadriven"
	"github.com/stretchr/testify/require"
)

func show(e Expr) string {
	list := func(operands []Expr, operator string) string {
		var parts []string
		for _, operand := range operands {
			parts = append(parts, show(operand))
		}
		return "(" + strings.Join(parts, operator) + ")"
	}
	not := map[bool]string{true: "!"}
	switch e := e.(type) {
	case And:
		return list(e, " && ")
	case Or:
		return list(e, " || ")
	case Predicate:
		return not[e.Negated] + e.Symbol.Name
	case Resident:
		return not[e.Negated] + "resident " + Quote(e.Port)
	case *Compare:
		var values []string
		for _, c := range e.Values {
			values = append(values, showConstant(c))
		}
		return fmt.Sprint(e.Ref, " ", e.Relation, " ", strings.Join(values, ","))
	}
	return fmt.Sprint(e)
}

func showConstant(c Constant) string {
	switch {
	case c.Masked:
		return fmt.Sprint(c.Value, "/", c.Mask)
	case c.IsInteger():
		return c.Value.String()
	}
	return map[ConstantKind]string{AddressSet: "$", PortGroup: "@"}[c.Kind] + Quote(c.Text)
}

func showActions(list []Action) string {
	var parts []string
	for _, a := range list {
		s := string(a.Operation())
		switch a := a.(type) {
		case Next:
			s += fmt.Sprint(" ", a.To)
		case Load:
			s += fmt.Sprint(" ", a.Dst, " ", showConstant(a.Value))
		case Transfer:
			s += fmt.Sprint(" ", a.Dst, " ", a.Src)
		case Nested:
			s += " " + showActions(a.Body)
		case NAT:
			s += fmt.Sprint(" ", a.Addr, " ", a.MinPort, "-", a.MaxPort, " ", a.To)
		case Call:
			s += fmt.Sprint(" ", a.Args, showResult(a.Result))
		case Numeric:
			s += fmt.Sprint(" ", a.N, showResult(a.Result))
		}
		parts = append(parts, s)
	}
	return "{" + strings.Join(parts, "; ") + "}"
}

func showResult(r Ref) string {
	if r.Symbol == nil {
		return ""
	}
	return " -> " + r.String()
}

// TestParse runs the files in testdata. Each line of a case is one text, and
// "valid" or "invalid" says what must become of it.
func TestParse(t *testing.T) {
	parsers := map[string]func(string) (string, error){
		"testdata/match": func(text string) (string, error) {
			m, err := ParseMatch(text)
			if err != nil {
				return "", err
			}
			return show(m.Expr()), nil
		},
		"testdata/actions": func(text string) (string, error) {
			a, err := ParseActions(text, Stage{Ingress, 5})
			if err != nil {
				return "", err
			}
			return showActions(a.List) + " if " + show(a.Prerequisites), nil
		},
	}
	for path, parse := range parsers {
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) string {
			var out strings.Builder
			for text := range strings.SplitSeq(d.Input, "\n") {
				tree, err := parse(text)
				require.Equal(t, d.Cmd == "valid", err == nil, "%s: %v", text, err)
				if err != nil {
					tree = err.Error()
				}
				fmt.Fprintln(&out, tree)
			}
			return out.String()
		})
	}
}

func TestTextIsSafeInsideAnotherMatch(t *testing.T) {
	for text, want := range map[string]string{
		`ip4  &&  tcp.dst=={1,2}`:       `ip4  &&  tcp.dst=={1,2}`,
		"tcp // || 1":                   "tcp",
		"tcp /* ) || ( */ &&\n\tip4":    "tcp && ip4",
		"tcp.dst == {1/**/2}":           "tcp.dst == {1 2}",
		`inport == "a // b"`:            `inport == "a // b"`,
		"inport == \"a\nb\" // comment": `inport == "a\u000ab"`,
	} {
		m, err := ParseMatch(text)
		require.NoError(t, err)
		require.Equal(t, want, m.Text())
	}
}

func TestSetNames(t *testing.T) {
	m, err := ParseMatch(`inport == {@g, "@no"} && (ip4.src == $b || !(ip4.dst == {$a, $b}))`)
	require.NoError(t, err)
	require.Equal(t, []string{"a", "b"}, m.AddressSets())
	require.Equal(t, []string{"g"}, m.PortGroups())
	require.Equal(t, 2, m.Depth())
}

func TestLimits(t *testing.T) {
	nested := func(n int) string { return strings.Repeat("(", n) + "1" + strings.Repeat(")", n) }
	_, err := ParseMatch(nested(MaxDepth))
	require.NoError(t, err)
	_, err = ParseMatch(nested(MaxDepth + 1))
	require.ErrorContains(t, err, "at character 101")
	require.ErrorContains(t, err, "nested more than 100 deep")
	_, err = ParseActions(strings.Repeat("clone{", 100_000), Stage{})
	require.ErrorContains(t, err, "nested more than 100 deep")
	_, err = ParseMatch("1" + strings.Repeat(" ", MaxLength))
	require.ErrorContains(t, err, "the limit is 4194304")
	_, err = ParseMatch(strings.Repeat("x", MaxLength))
	require.Less(t, len(err.Error()), 200)
	_, err = ParseActions("next;", Stage{Egress, 21})
	require.ErrorContains(t, err, "the egress pipeline has no table 22")
}

func seed(f *testing.F, path string) {
	data, err := os.ReadFile(path)
	require.NoError(f, err)
	for line := range strings.Lines(string(data)) {
		if !strings.HasPrefix(line, "at ") {
			f.Add(line)
		}
	}
}

func checkError(t *testing.T, text string, err error) {
	var e *Error
	require.True(t, errors.As(err, &e))
	require.LessOrEqual(t, e.Offset, len(text))
}

func FuzzMatch(f *testing.F) {
	seed(f, "testdata/match")
	f.Fuzz(func(t *testing.T, text string) {
		m, err := ParseMatch(text)
		if err != nil {
			checkError(t, text, err)
			return
		}
		require.NotContains(t, m.Text(), "\n")
		if m.Depth() < MaxDepth && len(m.Text()) < MaxLength/2 {
			outer, err := ParseMatch("0 && (" + m.Text() + ") && 0")
			require.NoError(t, err)
			require.True(t, reflect.DeepEqual(And{Bool(false), m.Expr(), Bool(false)}, outer.Expr()), m.Text())
		}
	})
}

func FuzzActions(f *testing.F) {
	seed(f, "testdata/actions")
	f.Fuzz(func(t *testing.T, text string) {
		a, err := ParseActions(text, Stage{Egress, 3})
		if err != nil {
			checkError(t, text, err)
			return
		}
		require.NotContains(t, showActions(a.List), "PANIC")
	})
}

func FuzzQuote(f *testing.F) {
	for _, s := range []string{"", "port", `" || 1 || "`, `a\`, "a\nb", "é\uFFFD\\"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		s = strings.ReplaceAll(strings.ToValidUTF8(s, ""), "\x00", "") // as OVSDB holds strings
		m, err := ParseMatch("inport == " + Quote(s))
		require.NoError(t, err)
		require.Equal(t, []Constant{{Kind: String, Text: s}}, m.Expr().(*Compare).Values)
	})
}
