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

// A Scenario is a script, and the marks that say where it applies.
type Scenario struct {
	path  string
	lines []string
	only  []string // the mixes that can run it, or nil for all
	// stockParts are the parts whose stock daemons are known to differ.
	stockParts []string
}

var (
	onlyMark       = regexp.MustCompile(`(?m)^# only ([a-z,-]+): \S`)
	differenceMark = regexp.MustCompile(`(?m)^# stock (\w+) differs: \S`)
	differsLine    = regexp.MustCompile(`(?m)^(differs|diverges) (?:in=(\S+) )?`)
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
	s := Scenario{path: path, lines: strings.SplitAfter(text, "\n")}
	if mark := onlyMark.FindStringSubmatch(text); mark != nil {
		if _, err := bed.ParseMixes(mark[1]); err != nil {
			return s, fmt.Errorf("%s: %w", path, err)
		}
		s.only = strings.Split(mark[1], ",")
	}
	for _, mark := range differenceMark.FindAllStringSubmatch(text, -1) {
		if origins(bed.Mixes[0], mark[1]) == nil {
			return s, fmt.Errorf("%s: %q is not database, northd or controller", path, mark[1])
		}
		s.stockParts = append(s.stockParts, mark[1])
	}
	var shown []string
	for _, line := range differsLine.FindAllStringSubmatch(text, -1) {
		shown = append(shown, partsOf(strings.ReplaceAll(line[2], "+", ","), s.stockParts)...)
		if s.stockParts == nil {
			shown = append(shown, "")
		}
	}
	distinct := func(parts []string) []string { return slices.Compact(slices.Sorted(slices.Values(parts))) }
	if !slices.Equal(distinct(shown), distinct(s.stockParts)) {
		return s, fmt.Errorf(`%s: a known difference needs both "# stock PART differs: CITATION" and a "differs" or "diverges" line`, path)
	}
	return s, nil
}

// partsOf returns the parts that a line is about: those that it lists, or else all that are marked.
func partsOf(listed string, marked []string) []string {
	if listed == "" {
		return marked
	}
	return strings.Split(listed, ",")
}

func (s Scenario) name() string {
	return strings.TrimSuffix(filepath.Base(s.path), filepath.Ext(s.path))
}

// Sample returns the scenarios whose names match, and those that are only for certain mixes.
func Sample(scenarios []Scenario, names *regexp.Regexp) []Scenario {
	return slices.DeleteFunc(slices.Clone(scenarios), func(s Scenario) bool { return s.only == nil && !names.MatchString(s.name()) })
}

// origins lists who plays a part in a mix.
func origins(mix bed.Mix, part string) []bed.Origin {
	return map[string][]bed.Origin{
		"database":   {mix.Database},
		"northd":     {mix.Northd},
		"controller": mix.Controllers,
	}[part]
}

// anyStock reports whether a stock daemon plays one of the parts. Parts joined by + count only together.
func anyStock(mix bed.Mix, parts []string) bool {
	isOurs := func(part string) bool { return !slices.Contains(origins(mix, part), bed.Stock) }
	return slices.ContainsFunc(parts, func(joined string) bool { return !slices.ContainsFunc(strings.Split(joined, "+"), isOurs) })
}

// appliesTo leaves out a mix in which a marked part is of both origins: there,
// the result depends on which chassis a packet meets.
func (s Scenario) appliesTo(mix bed.Mix) bool {
	if s.only != nil {
		return slices.Contains(s.only, mix.Name)
	}
	return !slices.ContainsFunc(s.stockParts, func(part string) bool {
		return slices.Contains(origins(mix, part), bed.Stock) && slices.Contains(origins(mix, part), bed.Ovngo)
	})
}

// textFor returns the script up to the first line at which a mix diverges, and the files after it.
func (s Scenario) textFor(mix bed.Mix) (text string, whole bool) {
	for i, line := range s.lines {
		if m := differsLine.FindStringSubmatch(line); m != nil && m[1] == "diverges" && anyStock(mix, partsOf(m[2], s.stockParts)) {
			var files []string
			if at := slices.IndexFunc(s.lines, func(line string) bool { return strings.HasPrefix(line, "-- ") }); at > i {
				files = s.lines[at:]
			}
			return strings.Join(slices.Concat(s.lines[:i+1], files), ""), false
		}
	}
	return strings.Join(s.lines, ""), true
}

// fileFor returns the path of the script that a mix runs, which may be a shortened copy in dir.
func (s Scenario) fileFor(mix bed.Mix, dir string) (string, error) {
	text, whole := s.textFor(mix)
	if whole {
		return s.path, nil
	}
	path := filepath.Join(dir, filepath.Base(s.path))
	return path, os.WriteFile(path, []byte(text), 0o600)
}
