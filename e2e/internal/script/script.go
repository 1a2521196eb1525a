// Package script is the language of scenarios: testscript, with commands that
// drive a bed. docs/testing.md describes each command.
package script

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/probe"
)

// A run is one scenario under way in one mix.
type run struct {
	ts       *testscript.TestScript
	bed      *bed.Bed
	stations []*probe.Station
	streams  map[string]*probe.Stream
	writers  *writers
	pulses   []pulse

	mix        bed.Mix
	stockParts []string      // those that the scenario marks as differing
	patience   time.Duration // for what should happen
	once       bool          // a probe gets a single attempt
	output     *bed.Output   // of the present command, if it ran a program
}

type command struct {
	usage string // each word outside brackets is required
	do    func(r *run, args []string) error
}

var commands = map[string]command{}

// define adds commands. Each file calls it from init for its own.
func define(more map[string]command) { maps.Copy(commands, more) }

func init() {
	define(map[string]command{
		"chassis":   {"NAME...", (*run).chassis},
		"host":      {"NAME", (*run).host},
		"ovs":       {"HOST", (*run).ovs},
		"ovngo":     {"HOST ARG...", (*run).ovngo},
		"crash":     {"PART", (*run).crash},
		"terminate": {"PART", (*run).terminate},
		"start":     {"PART", (*run).start},
		"log":       {"PART PATTERN [count=N]", (*run).log},

		"guest":  {"NAME HOST [ADDRESS...] [mac=MAC] [port=PORT] [via=ADDRESS,...] [bare] [unplugged]", (*run).guest},
		"plug":   {"GUEST HOST [nowait]", (*run).plug},
		"unplug": {"GUEST", (*run).unplug},
		"listen": {"GUEST PORT...", (*run).listen},

		"nbctl": {"ARG...", onCentral("ovn-nbctl")},
		"sbctl": {"ARG...", onCentral("ovn-sbctl")},
		"vsctl": {"HOST ARG...", (*run).vsctl},
		"run":   {"HOST|GUEST PROGRAM [ARG...]", (*run).program},
		"sync":  {"", func(r *run, _ []string) error { return r.bed.Sync() }},

		"ping":    {"GUEST ADDRESS [from=ADDRESS] [ttl=N] OUTCOME...", (*run).ping},
		"connect": {"GUEST ADDRESS:PORT [from=ADDRESS] [sport=N] [closed] [keep=STREAM] OUTCOME...", call("tcp", "timeout")},
		"udp":     {"GUEST ADDRESS:PORT [from=ADDRESS] [sport=N] [closed] OUTCOME...", call("udp", "lost")},
		"stream":  {"STREAM alive|cut|reset", (*run).stream},
		"resolve": {"GUEST ADDRESS OUTCOME...", (*run).resolve},
		"send":    {"GUEST KIND ADDRESS [FIELD=VALUE...] OUTCOME...", (*run).send},
		"writers": {"start|verify", (*run).writersCommand},

		"network":    {"NAME", (*run).network},
		"capture":    {"VARIABLE COMMAND...", (*run).capture},
		"until":      {"PATTERN COMMAND...", (*run).until},
		"eventually": {"COMMAND...", (*run).eventually},
		"once":       {"COMMAND...", (*run).onlyOnce},
		"differs":    {"[in=PART,...] COMMAND...", (*run).differs},
		"diverges":   {"[in=PART,...] COMMAND...", (*run).differs}, // and the script ends here: see textFor
	})
}

type runKey struct{}

// Run runs, as parallel subtests, those of the scenarios that apply to a mix.
func Run(t *testing.T, mix bed.Mix, scenarios []Scenario) {
	params := testscript.Params{Cmds: map[string]func(*testscript.TestScript, bool, []string){}}
	marked, dir := map[string][]string{}, t.TempDir()
	for _, s := range scenarios {
		if s.appliesTo(mix) {
			file, err := s.fileFor(mix, dir)
			if err != nil {
				t.Fatal(err)
			}
			params.Files = append(params.Files, file)
			marked["script-"+s.name()] = s.stockParts
		}
	}
	params.Setup = func(env *testscript.Env) error {
		return setUp(env, mix, marked[filepath.Base(env.WorkDir)])
	}
	for name := range commands {
		params.Cmds[name] = func(ts *testscript.TestScript, negated bool, args []string) {
			r := ts.Value(runKey{}).(*run)
			r.ts = ts
			ts.Check(r.line(negated, append([]string{name}, args...)))
		}
	}
	testscript.Run(t, params)
}

// logLines is how much of each daemon's log a failure shows.
const logLines = 40

func setUp(env *testscript.Env, mix bed.Mix, stockParts []string) error {
	b, err := bed.New(mix, bed.Scratch)
	if err != nil {
		return err
	}
	r := &run{bed: b, streams: map[string]*probe.Stream{}, mix: mix, stockParts: stockParts, patience: bed.Patience}
	env.Values[runKey{}] = r
	t := env.T().(testing.TB)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("\n" + b.Logs(logLines))
		}
		for _, s := range r.stations {
			s.Close()
		}
		b.Close()
	})
	return nil
}

// errMismatch marks a check that was made and gave another result. Only this
// and a program's failure can be expected; a mistake in the scenario cannot.
var errMismatch = errors.New("mismatch")

func isVerdict(err error) bool { return errors.Is(err, errMismatch) || errors.Is(err, bed.ErrFailed) }

// line runs one line of the scenario.
func (r *run) line(negated bool, words []string) error {
	r.output = nil
	err := r.do(words)
	if r.output != nil {
		_, _ = io.WriteString(r.ts.Stdout(), r.output.Stdout)
		_, _ = io.WriteString(r.ts.Stderr(), r.output.Stderr)
	}
	switch {
	case negated && err == nil:
		err = errors.New("unexpected success")
	case negated && errors.Is(err, bed.ErrFailed):
		err = nil
	}
	return errors.Join(err, r.bed.Check())
}

func (r *run) do(words []string) error {
	name, args := words[0], words[1:]
	c, ok := commands[name]
	if !ok {
		return fmt.Errorf("unknown command %q", name)
	}
	all := strings.Fields(c.usage)
	required := len(all) - strings.Count(c.usage, "[")
	if len(args) < required || len(args) > len(all) && !strings.Contains(c.usage, "...") {
		return fmt.Errorf("usage: %s %s", name, c.usage)
	}
	return c.do(r, args)
}

var word = regexp.MustCompile(`'[^']*'|\S+`)

// network runs the commands in networks/NAME.txt.
func (r *run) network(args []string) error {
	path := filepath.Join("networks", args[0]+".txt")
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	for i, line := range strings.Split(string(text), "\n") {
		words := word.FindAllString(line, -1)
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		for j := range words {
			if words[j][0] != '\'' {
				words[j] = os.Expand(words[j], r.ts.Getenv)
			}
			words[j] = strings.Trim(words[j], "'")
		}
		if err := r.do(words); err != nil {
			return fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
	}
	return nil
}

func (r *run) capture(args []string) error {
	if err := r.do(args[1:]); err != nil {
		return err
	}
	if r.output == nil || strings.TrimSpace(r.output.Stdout) == "" {
		return fmt.Errorf("%s printed nothing", args[1])
	}
	r.ts.Setenv(args[0], strings.TrimSpace(r.output.Stdout))
	return nil
}

func (r *run) until(args []string) error {
	pattern, err := regexp.Compile(args[0])
	if err != nil {
		return err
	}
	return r.await(func() error {
		if err := r.do(args[1:]); err != nil {
			return err
		}
		if r.output == nil {
			return fmt.Errorf("%s runs no program", args[1])
		}
		if got := strings.TrimSpace(r.output.Stdout); !pattern.MatchString(got) {
			return fmt.Errorf("%w: got %q, want %#q", errMismatch, got, pattern)
		}
		return nil
	})
}

func (r *run) eventually(args []string) error {
	return r.await(func() error { return r.do(args) })
}

// await repeats a check that may still come true, and gives up on other errors.
func (r *run) await(check func() error) error {
	var mistake error
	err := r.bed.Await(r.patience, func() error {
		err := check()
		if isVerdict(err) {
			return err
		}
		mistake = err
		return nil
	})
	return errors.Join(err, mistake)
}

func (r *run) onlyOnce(args []string) error {
	r.once = true
	defer func() { r.once = false }()
	if err := r.bed.DropCaches(); err != nil {
		return err
	}
	return r.do(args)
}

const (
	// stockPatience is how long a stock daemon gets to disprove a known difference.
	stockPatience = time.Second
	// reference is the release that known differences are about. Another may
	// have the fault or have mended it.
	reference = "23.03."
)

func (r *run) differs(args []string) error {
	parts := r.stockParts
	if listed, ok := strings.CutPrefix(args[0], "in="); ok && len(args) > 1 {
		parts, args = partsOf(listed, parts), args[1:]
	}
	if !anyStock(r.mix, parts) {
		return r.do(args)
	}
	release, err := bed.StockRelease()
	if err != nil {
		return err
	}
	r.patience = stockPatience
	defer func() { r.patience = bed.Patience }()
	switch err := r.do(args); {
	case isVerdict(err):
		r.ts.Logf("stock differs, as marked: %v", err)
		return nil
	case err == nil && strings.HasPrefix(release, reference):
		return errors.New("this is marked as a known difference, but stock gives the same result")
	default:
		return err
	}
}
