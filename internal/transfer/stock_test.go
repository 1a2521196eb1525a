package transfer

import (
	"bytes"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"ovngo/ovsdb"
)

// A bench runs the stock programs in a directory of its own.
type bench struct {
	*testing.T
	dir string
}

func newBench(t *testing.T) bench {
	t.Parallel()
	dir, err := os.MkdirTemp("", "transfer") // t.TempDir can be too long for a socket's name
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return bench{t, dir}
}

func (b bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b bench) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b bench) wantError(err error, parts ...string) {
	b.Helper()
	if err == nil {
		b.Fatalf("no error, want %q", parts)
	}
	b.wantText(err.Error(), parts...)
}

func (b bench) wantText(text string, parts ...string) {
	b.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			b.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func (b bench) wantSame(got, want string) {
	b.Helper()
	if got != want {
		b.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func (b bench) write(name, text string) string {
	b.Helper()
	b.must(os.WriteFile(b.path(name), []byte(text), 0o600))
	return b.path(name)
}

func (b bench) read(path string) string {
	b.Helper()
	text, err := os.ReadFile(path)
	b.must(err)
	return string(text)
}

func (b bench) command(program string, args ...string) *exec.Cmd {
	if _, err := exec.LookPath(program); err != nil {
		program = "/usr/sbin/" + program
	}
	cmd := exec.Command(program, args...)
	cmd.Dir = b.dir
	cmd.Env = append(os.Environ(), "OVS_RUNDIR="+b.dir, "OVN_RUNDIR="+b.dir, "OVN_NB_DAEMON=")
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}

func (b bench) run(program string, args ...string) string {
	b.Helper()
	var stderr bytes.Buffer
	cmd := b.command(program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		b.Fatalf("%s %.500q: %v: %s", program, args, err, &stderr)
	}
	return string(out)
}

// start runs a daemon, and returns what kills it.
func (b bench) start(program string, args ...string) (kill func()) {
	b.Helper()
	cmd := b.command(program, args...)
	var log bytes.Buffer
	cmd.Stderr = &log
	b.must(cmd.Start())
	kill = func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
	b.Cleanup(func() {
		if kill(); b.Failed() {
			b.Logf("%s %s:\n%s", program, args, &log)
		}
	})
	return kill
}

func (b bench) await(what string, done func() bool) {
	b.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("gave up waiting for %s", what)
		}
	}
}

// create makes a file with ovsdb-tool. In transactions, @1 stands for a UUID.
func (b bench) create(name, schemaFile string, transactions ...string) string {
	b.Helper()
	schemaFile, err := filepath.Abs(schemaFile)
	b.must(err)
	b.run("ovsdb-tool", "create", name, schemaFile)
	for _, t := range transactions {
		if out := b.run("ovsdb-tool", "transact", name, strings.ReplaceAll(t, "@", idPrefix)); strings.Contains(out, `"error"`) {
			b.Fatal(out)
		}
	}
	return b.path(name)
}

const idPrefix = "00000000-0000-0000-0000-00000000000"

type stockServer struct {
	remote, control string
	kill            func()
}

func (b bench) serve(file string) stockServer {
	b.Helper()
	socket, control := file+".sock", file+".ctl"
	kill := b.start("ovsdb-server", "-vsyslog:off", "--remote=punix:"+socket, "--unixctl="+control, file)
	b.await("a server of "+file, func() bool {
		conn, err := net.Dial("unix", socket)
		return err == nil && conn.Close() == nil
	})
	return stockServer{"unix:" + socket, control, kill}
}

func (b bench) dump(remote, database string) string {
	b.Helper()
	return b.run("ovsdb-client", "--timeout=60", "--no-leader-only", "--format=csv", "dump", remote, database)
}

// dumpFile is what the stock server makes of a standalone file.
func (b bench) dumpFile(file, database string) string {
	b.Helper()
	server := b.serve(file)
	defer server.kill()
	return b.dump(server.remote, database)
}

// withStore opens the bench's store for the length of one call, so that all that tests see has been on disk.
func (b bench) withStore(use func(*ovsdb.Store) error) error {
	b.Helper()
	store, err := ovsdb.OpenStore(b.path("store"), ovsdb.StoreOptions{})
	b.must(err)
	defer func() { b.must(store.Close()) }()
	return use(store)
}

func (b bench) importFiles(files ...string) []Report {
	b.Helper()
	plan, err := Prepare(b.Context(), files, nil)
	b.must(err)
	b.must(b.withStore(func(store *ovsdb.Store) error { return plan.Apply(store, true) }))
	return plan.Reports()
}

func (b bench) export(database, schemaFile string) (report Report) {
	b.Helper()
	b.must(b.withStore(func(store *ovsdb.Store) error {
		c, err := FromStore(store, database)
		if err == nil {
			report, err = Export(b.Context(), c, b.path("exported.db"), ExportOptions{SchemaFile: schemaFile})
		}
		return err
	}))
	return report
}

// roundTrip imports a file, exports it, and returns the stock server's dump of the result.
func (b bench) roundTrip(file string) string {
	b.Helper()
	report := b.importFiles(file)[0]
	if len(report.Losses) > 0 {
		b.Errorf("%s", report)
	}
	return b.dumpFile(b.export(report.Database, "").Path, report.Database)
}
