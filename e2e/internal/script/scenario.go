package script

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ovngo/e2e/internal/bed"
)

// A Scenario is a script and what its marks say.
type Scenario struct {
	path      string
	onlyOvngo bool
	// stockPart is the part whose stock daemon is known to differ, if any.
	stockPart string
}

var (
	onlyMark       = regexp.MustCompile(`(?m)^# only ovngo: \S`)
	differenceMark = regexp.MustCompile(`(?m)^# stock (\w+) differs: \S`)
	differsLine    = regexp.MustCompile(`(?m)^differs `)
)

// Load reads every scenario in a directory.
func Load(dir string) ([]Scenario, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var scenarios []Scenario
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		s, err := parse(path, string(text))
		if err != nil {
			return nil, err
		}
		scenarios = append(scenarios, s)
	}
	return scenarios, nil
}

func parse(path, text string) (Scenario, error) {
	s := Scenario{path: path, onlyOvngo: onlyMark.MatchString(text)}
	if mark := differenceMark.FindStringSubmatch(text); mark != nil {
		s.stockPart = mark[1]
	}
	switch {
	case !slices.Contains([]string{"", "database", "northd", "controller"}, s.stockPart):
		return s, fmt.Errorf("%s: %q is not database, northd or controller", path, s.stockPart)
	case (s.stockPart != "") != differsLine.MatchString(text):
		return s, fmt.Errorf(`%s: a known difference needs both "# stock PART differs: CITATION" and a "differs" line`, path)
	}
	return s, nil
}

func (s Scenario) name() string {
	return strings.TrimSuffix(filepath.Base(s.path), filepath.Ext(s.path))
}

// origins lists who plays the marked part in a mix.
func (s Scenario) origins(mix bed.Mix) []bed.Origin {
	return map[string][]bed.Origin{
		"database":   {mix.Database},
		"northd":     {mix.Northd},
		"controller": mix.Controllers,
	}[s.stockPart]
}

func (s Scenario) differsIn(mix bed.Mix) bool { return slices.Contains(s.origins(mix), bed.Stock) }

// appliesTo leaves out a mix in which the marked part is of both origins:
// there, the result depends on which chassis a packet meets.
func (s Scenario) appliesTo(mix bed.Mix) bool {
	if s.onlyOvngo {
		return mix.Name == "ovngo"
	}
	return !s.differsIn(mix) || !slices.Contains(s.origins(mix), bed.Ovngo)
}
