package daemon

import (
	"fmt"
	"io"
	"log/slog"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A logbook numbers the lines of a daemon's log and sends each to the
// destinations whose level it reaches. One mutex orders all of them.
type logbook struct {
	lowest atomic.Int64 // levels.lowest, so that a disabled line takes no lock

	mu       sync.Mutex
	levels   levels
	sequence uint64
	console  io.Writer
	path     string
	file     *os.File
	syslog   syslogSender
}

func newLogbook(console io.Writer) *logbook {
	b := &logbook{console: console, levels: levels{
		defaults: thresholds{toConsole: slog.LevelInfo, toSyslog: levelOff, toFile: slog.LevelInfo},
		modules:  map[string]*module{},
	}}
	b.lowest.Store(int64(b.levels.lowest()))
	return b
}

func (b *logbook) logger(module string) *slog.Logger {
	return slog.New(&handler{book: b}).With(moduleKey, module)
}

func (b *logbook) setLevels(text string) error {
	spec, err := parseLevelSpec(text)
	if err != nil {
		return err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	err = b.levels.apply(spec)
	b.lowest.Store(int64(b.levels.lowest()))
	return err
}

func (b *logbook) listLevels() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.levels.table()
}

func (b *logbook) useModule(name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.levels.module(name).used = true
}

// unusedModules lists the modules that have a level and no logger. Such a name
// is likely misspelt, or is one of the stock daemons' modules.
func (b *logbook) unusedModules() (names []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for name, m := range b.levels.modules {
		if !m.used {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// openFile starts appending to path. It may be called again after the file
// has been rotated away.
func (b *logbook) openFile(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o640)
	if err != nil {
		return fmt.Errorf("cannot open the log file: %w", err)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.path = path
	b.replaceFile(file)
	return nil
}

func (b *logbook) filePath() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.path
}

func (b *logbook) closeFile() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.replaceFile(nil)
}

func (b *logbook) replaceFile(file *os.File) {
	if b.file != nil {
		_ = b.file.Close()
	}
	b.file = file
	// A detached daemon has no standard error for the trace of a crash.
	_ = debug.SetCrashOutput(file, debug.CrashOptions{})
}

// leaveConsole stops writing to the console.
func (b *logbook) leaveConsole() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.console = io.Discard
}

// write logs one line. A destination that fails loses the line: there is
// nowhere to report that, and it must not stop the daemon.
func (b *logbook) write(when time.Time, moduleName string, level slog.Level, text []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	m := b.levels.module(moduleName)
	m.used = true
	if level < slices.Min(m.thresholds[:]) {
		return
	}
	b.sequence++
	line := when.UTC().AppendFormat(make([]byte, 0, len(text)+64), "2006-01-02T15:04:05.000Z|")
	afterTime := len(line)
	line = fmt.Appendf(line, "%05d|%s|%s|%s\n", b.sequence, moduleName, levelName(level), text)
	if level >= m.thresholds[toConsole] {
		_, _ = b.console.Write(line)
	}
	if level >= m.thresholds[toFile] && b.file != nil {
		_, _ = b.file.Write(line)
	}
	if level >= m.thresholds[toSyslog] {
		b.syslog.send(level, line[afterTime:])
	}
}
