package daemon

import (
	"errors"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strings"
)

// standardCommands are those of every control socket.
func (d *Daemon) standardCommands(name string) []Command {
	return []Command{
		{Name: "version", Run: func([]string) (string, error) { return Version(name), nil }},
		{Name: "exit", Run: func([]string) (string, error) { d.stop(); return "", nil }},
		{Name: "memory/show", Run: func([]string) (string, error) { return Memory(), nil }},
		{Name: "vlog/list", Run: func([]string) (string, error) { return d.book.listLevels(), nil }},
		{Name: "vlog/set", Usage: "[module:destination:level]...", MaxArgs: Unlimited, Run: d.setLevels},
		{Name: "vlog/list-pattern", Run: func([]string) (string, error) { return "the format is fixed: TIME|SERIAL|MODULE|LEVEL|MESSAGE", nil }},
		{Name: "vlog/enable-rate-limit", Usage: "[module]...", MaxArgs: Unlimited, Run: keepRateLimits},
		{Name: "vlog/disable-rate-limit", Usage: "[module]...", MaxArgs: Unlimited, Run: keepRateLimits},
		{Name: "vlog/reopen", Run: d.reopenLog},
		{Name: "vlog/close", Run: func([]string) (string, error) { d.book.closeFile(); return "", nil }},
	}
}

// Version describes this build of the named program in one line.
func Version(name string) string {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	switch name {
	case "ovngo":
		return "ovngo " + version
	case "ovn-controller", "ovn-northd":
		// ovn-ctl sends "exit" only if the last word is a recent release.
		version += ", compatible with 23.03"
	}
	return name + " (ovngo) " + version
}

func (d *Daemon) setLevels(specs []string) (string, error) {
	if len(specs) == 0 {
		specs = []string{"dbg"}
	}
	var notes strings.Builder
	for _, text := range specs {
		if err := d.book.setLevels(text); err != nil {
			return "", err
		}
		if spec, _ := parseLevelSpec(text); slices.Contains(d.book.unusedModules(), spec.module) {
			fmt.Fprintf(&notes, "nothing has logged as module %q so far\n", spec.module)
		}
	}
	return notes.String(), nil
}

func keepRateLimits([]string) (string, error) {
	return "no effect: the limits on repeated messages are fixed", nil
}

func (d *Daemon) reopenLog([]string) (string, error) {
	path := d.book.filePath()
	if path == "" {
		return "", errors.New("there is no log file: start the daemon with --log-file")
	}
	return "", d.book.openFile(path)
}

// Memory describes the process's use of memory, for memory/show.
func Memory() string {
	samples := []metrics.Sample{
		{Name: "/sched/goroutines:goroutines"},
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	value := func(i int) uint64 { return samples[i].Value.Uint64() }
	return fmt.Sprintf("goroutines:%d heap-KB:%d total-KB:%d", value(0), value(1)>>10, (value(2)-value(3))>>10)
}
