package northd

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

var update = flag.Bool("update", false, "rewrite the generated pages in docs")

func TestPipelinesFitEveryController(t *testing.T) {
	// Stock 23.03 runs 29 ingress tables, and 26.03 runs 16 egress ones.
	limits := map[string]int{"ingress": 29, "egress": 16}
	for _, p := range stage.Pipelines {
		if limit := limits[p.Direction.String()]; len(p.Stages) > limit {
			t.Errorf("%s has %d stages, and controllers run %d", p.Title, len(p.Stages), limit)
		}
	}
}

func TestRegistersDoNotOverlap(t *testing.T) {
	for i, a := range register.All {
		if a.First+a.Bits > 10*32 {
			t.Errorf("%s belongs to the controller", a.Name)
		}
		for _, b := range register.All[:i] {
			sameBits := a.First < b.First+b.Bits && b.First < a.First+a.Bits
			alternatives := a.Union != "" && a.Union == b.Union && a.Bits != b.Bits
			at := slices.IndexFunc(a.Live, func(s *stage.Stage) bool { return slices.Contains(b.Live, s) })
			if sameBits && !alternatives && at >= 0 {
				t.Errorf("%s and %s overlap in %s", a.Name, b.Name, a.Live[at].Name)
			}
		}
	}
}

var registerNames = regexp.MustCompile(`\bx{0,2}reg\d+(\[[0-9.]+\])?`)

// checkRegisterUse holds a flow to the stages in which its registers are declared live.
func checkRegisterUse(s *site, stageName, text string) {
	for _, name := range registerNames.FindAllString(text, -1) {
		if !slices.ContainsFunc(register.All, func(r *register.Register) bool {
			return r.Name == name && slices.ContainsFunc(r.Live, func(at *stage.Stage) bool { return at.Name == stageName })
		}) {
			s.t.Fatalf("%s is not live in %s: %s", name, stageName, text)
		}
	}
}

func TestPipelineReferenceIsCurrent(t *testing.T) {
	const path = "../docs/pipeline.md"
	want := pipelineReference()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s is not current (%v): run go test ./northd -run PipelineReference -update", path, err)
	}
}

func pipelineReference() string {
	var page strings.Builder
	page.WriteString(`# The logical pipeline

These are the stages that ` + "`ovn-sbctl lflow-list` and `ovn-trace`" + ` show. The language is that of ovn-sb(5); the layout is
ovngo's own, and may change between releases. This page is generated from the declarations in
` + "`northd/internal/stage` and `northd/internal/register` by `go test ./northd -run PipelineReference -update`.\n")
	for _, p := range stage.Pipelines {
		fmt.Fprintf(&page, "\n## %s\n\n| Table | Stage | What it does | With no match |\n|---|---|---|---|\n", p.Title)
		for _, s := range p.Stages {
			fmt.Fprintf(&page, "| %d | `%s` | %s | `%s` |\n", s.Table, s.Name, s.Purpose, s.Otherwise)
		}
	}
	page.WriteString("\n## Registers\n\n| Register | Meaning | Live in |\n|---|---|---|\n")
	for _, r := range register.All {
		var spans []string
		for i, s := range r.Live {
			first := i == 0 || r.Live[i-1].Pipeline != s.Pipeline || r.Live[i-1].Table != s.Table-1
			if first {
				spans = append(spans, "`"+s.Name+"`")
			} else {
				start, _, _ := strings.Cut(spans[len(spans)-1], " ")
				spans[len(spans)-1] = start + " to `" + s.Name + "`"
			}
		}
		fmt.Fprintf(&page, "| `%s` | %s | %s |\n", r.Name, r.Purpose, strings.Join(spans, "; "))
	}
	return page.String()
}
