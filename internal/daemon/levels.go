package daemon

import (
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math"
	"slices"
	"strings"
)

type destination int

const (
	toConsole destination = iota
	toSyslog
	toFile
	destinations
)

var destinationNames = [destinations]string{"console", "syslog", "file"}

const (
	levelEmergency = slog.LevelError + 4
	levelOff       = slog.Level(math.MaxInt32)

	// maxModules bounds the names that level specifications can introduce.
	maxModules = 1024
)

var levelsByName = map[string]slog.Level{
	"dbg": slog.LevelDebug, "info": slog.LevelInfo, "warn": slog.LevelWarn,
	"err": slog.LevelError, "emer": levelEmergency, "off": levelOff,
}

func levelName(level slog.Level) string {
	switch {
	case level == levelOff:
		return "OFF"
	case level >= levelEmergency:
		return "EMER"
	case level >= slog.LevelError:
		return "ERR"
	case level >= slog.LevelWarn:
		return "WARN"
	case level >= slog.LevelInfo:
		return "INFO"
	}
	return "DBG"
}

// thresholds are the least severe levels that each destination takes.
type thresholds [destinations]slog.Level

type module struct {
	thresholds thresholds
	used       bool // by a logger, and not merely named in a specification
}

// levels holds the thresholds of every module. Modules are not declared: one
// appears when a logger or a specification names it.
type levels struct {
	defaults thresholds
	modules  map[string]*module
}

func (l *levels) module(name string) *module {
	m := l.modules[name]
	if m == nil {
		m = &module{thresholds: l.defaults}
		l.modules[name] = m
	}
	return m
}

// A levelSpec is the argument of -v and vlog/set, as in ovs-appctl(8).
type levelSpec struct {
	module      string // empty for all
	destination string // empty for all
	level       slog.Level
}

var errFixedFormat = errors.New("the log's line format and syslog facility are fixed")

func parseLevelSpec(text string) (levelSpec, error) {
	var spec levelSpec
	var level string
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return strings.ContainsRune(" ,:\t", r) })
	for _, word := range words {
		slot, kind := &spec.module, "modules"
		switch _, isLevel := levelsByName[word]; {
		case word == "pattern" || word == "facility":
			return spec, fmt.Errorf("log setting %q: %w", text, errFixedFormat)
		case word == "any":
			continue
		case isLevel:
			slot, kind = &level, "levels"
		case slices.Contains(destinationNames[:], word):
			slot, kind = &spec.destination, "destinations"
		case len(word) > 64 || strings.Trim(word, "abcdefghijklmnopqrstuvwxyz0123456789_-./") != "":
			return spec, fmt.Errorf("log setting %q: %q is no destination, level or module", text, word)
		}
		if *slot != "" {
			return spec, fmt.Errorf("log setting %q names two %s, %s and %s; the levels are off, emer, err, warn, info and dbg",
				text, kind, *slot, word)
		}
		*slot = word
	}
	spec.level = slog.LevelDebug
	if level != "" {
		spec.level = levelsByName[level]
	}
	return spec, nil
}

func (l *levels) apply(spec levelSpec) error {
	set := func(t *thresholds) {
		for i, name := range destinationNames {
			if spec.destination == "" || spec.destination == name {
				t[i] = spec.level
			}
		}
	}
	if spec.module != "" {
		if l.modules[spec.module] == nil && len(l.modules) >= maxModules {
			return fmt.Errorf("cannot set levels for more than %d modules", maxModules)
		}
		set(&l.module(spec.module).thresholds)
		return nil
	}
	set(&l.defaults)
	for _, m := range l.modules {
		set(&m.thresholds)
	}
	return nil
}

// lowest is the least severe level that any module sends anywhere.
func (l *levels) lowest() slog.Level {
	lowest := slices.Min(l.defaults[:])
	for _, m := range l.modules {
		lowest = min(lowest, slices.Min(m.thresholds[:]))
	}
	return lowest
}

// table is the answer to vlog/list.
func (l *levels) table() string {
	var b strings.Builder
	b.WriteString("                 console    syslog    file\n                 -------    ------    ------\n")
	for _, name := range slices.Sorted(maps.Keys(l.modules)) {
		t := l.modules[name].thresholds
		fmt.Fprintf(&b, "%-16s  %4s       %4s       %4s\n", name,
			levelName(t[toConsole]), levelName(t[toSyslog]), levelName(t[toFile]))
	}
	return b.String()
}
