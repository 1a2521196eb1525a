package daemon

import (
	"bytes"
	"errors"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

var timestamp = regexp.MustCompile(`(?m)^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z\|`)

func withoutTimes(log string) string { return timestamp.ReplaceAllString(log, "") }

func TestLineFormat(t *testing.T) {
	var console bytes.Buffer
	log := newLogbook(&console).logger("main")
	log.Info("started")
	northd := log.With("module", "northd", "role", "active")
	northd.Warn("bad address", "port", "vm 1", "count", 2, "empty", "")
	northd.WithGroup("row").Error("failed", "module", "x", slog.Group("acl", "name", "web"))
	northd.Info("moved", "module", "engine", "error", errors.New("gone"))
	northd.Debug("hidden")
	want := `00001|main|INFO|started
00002|northd|WARN|bad address role=active port="vm 1" count=2 empty=""
00003|northd|ERR|failed role=active row.module=x row.acl.name=web
00004|engine|INFO|moved role=active error=gone
`
	if got := withoutTimes(console.String()); got != want || len(timestamp.FindAllString(console.String(), -1)) != 4 {
		t.Errorf("got\n%swant, each after a time,\n%s", console.String(), want)
	}
}

func FuzzTextMakesOnePrintableLine(f *testing.F) {
	f.Add("x\n2026-01-01T00:00:00.000Z|00002|main|EMER|forged")
	f.Add("\r\x1b[2K\u2028\u0085\xff|")
	f.Add(strings.Repeat("é", maxLogText))
	f.Fuzz(func(t *testing.T, text string) {
		var console bytes.Buffer
		newLogbook(&console).logger("main").Info(text, text, text, "module", text)
		line, terminated := strings.CutSuffix(console.String(), "\n")
		if !terminated || !utf8.ValidString(line) || strings.ContainsAny(line, "\n\r\x1b\u2028\u0085") {
			t.Errorf("%q is not one printable line", console.String())
		}
		if fields := strings.SplitN(line, "|", 5); fields[3] != "INFO" || len(fields[4]) > maxLogText+20 {
			t.Errorf("level %q, and %d bytes of text", fields[3], len(fields[4]))
		}
	})
}

func TestLevels(t *testing.T) {
	for _, test := range []struct{ specs, console, file string }{
		{"", "a-info a-warn b-info b-warn", "a-info a-warn b-info b-warn"},
		{"console:off", "", "a-info a-warn b-info b-warn"},
		{"WARN", "a-warn b-warn", "a-warn b-warn"},
		{"any:any:off a", "a-dbg a-info a-warn", "a-dbg a-info a-warn"},
		{"warn dbg,b,file", "a-warn b-warn", "a-warn b-dbg b-info b-warn"},
		{"a:dbg emer", "", ""},
	} {
		var console bytes.Buffer
		book, path := newLogbook(&console), filepath.Join(t.TempDir(), "log")
		err := book.openFile(path)
		for spec := range strings.FieldsSeq(test.specs) {
			err = errors.Join(err, book.setLevels(spec))
		}
		for _, module := range []string{"a", "b"} {
			log := book.logger(module)
			log.Debug(module + "-dbg")
			log.Info(module + "-info")
			log.Warn(module + "-warn")
		}
		book.closeFile()
		file, readErr := os.ReadFile(path)
		if err := errors.Join(err, readErr); err != nil {
			t.Fatal(err)
		}
		messages := func(log string) string {
			return strings.Join(regexp.MustCompile(`[ab]-\w+`).FindAllString(log, -1), " ")
		}
		if c, f := messages(console.String()), messages(string(file)); c != test.console || f != test.file {
			t.Errorf("%q: console has %q and file %q, want %q and %q", test.specs, c, f, test.console, test.file)
		}
	}
}

func TestBadLevelSpecs(t *testing.T) {
	for spec, want := range map[string]string{
		"info:warn":          "names two levels",
		"file:console":       "names two destinations",
		"northd:debug":       "names two modules, northd and debug; the levels are",
		"a|b":                "is no destination, level or module",
		"PATTERN:console:%m": "format and syslog facility are fixed",
	} {
		if _, err := parseLevelSpec(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", spec, err, want)
		}
	}
}

func TestSyslogGetsOnlyWhatIsAskedFor(t *testing.T) {
	path := filepath.Join(t.TempDir(), "syslog")
	server, err := net.ListenPacket("unixgram", path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = server.Close() }()
	d := &Daemon{book: newLogbook(new(bytes.Buffer)), options: Options{Name: "ovngo", SyslogMethod: "unix:" + path}}
	d.options.Verbose = []string{"syslog:err"}
	if err := d.configureLog(); err != nil {
		t.Fatal(err)
	}
	d.book.logger("m").Warn("mild")
	d.book.logger("m").Error("grave")
	buffer := make([]byte, 100)
	n, _, err := server.ReadFrom(buffer)
	if want := "<27>ovngo: ovs|00002|m|ERR|grave\n"; err != nil || string(buffer[:n]) != want {
		t.Errorf("got %q, %v; want %q", buffer[:n], err, want)
	}
}
