package clients

import (
	"bytes"
	"context"
	"io/fs"
	"log"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"ovngo/e2e/internal/bed"
)

func TestMain(m *testing.M) {
	if err := bed.EnterSandbox(true); err != nil {
		log.Fatal(err)
	}
	if output, err := exec.Command("ip", "link", "set", "lo", "up").CombinedOutput(); err != nil {
		log.Fatalf("raising the sandbox's loopback: %v: %s", err, output)
	}
	os.Exit(m.Run())
}

// A central is "ovngo central" in a directory of its own.
type central struct {
	*testing.T
	ctx     context.Context // ends if the test hangs
	dir     string
	flags   []string
	process *exec.Cmd
	exited  chan error
	log     bytes.Buffer
}

func startCentral(t *testing.T, flags ...string) *central {
	t.Parallel()
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	c := &central{T: t, ctx: ctx, dir: filepath.Join(bed.Scratch, t.Name()), flags: flags}
	c.dependOnProduct()
	c.must(os.Mkdir(c.dir, 0o700))
	c.start()
	t.Cleanup(func() {
		c.stop()
		if cancel(); t.Failed() {
			t.Logf("ovngo central:\n%s", &c.log)
		}
	})
	return c
}

// dependOnProduct keeps go test from reusing a result after the product has changed: it watches directories that a test lists.
func (c *central) dependOnProduct() {
	c.must(filepath.WalkDir("../..", func(_ string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return nil
	}))
}

func (c *central) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c *central) socket(database string) string {
	return filepath.Join(c.dir, "ovn"+database+"_db.sock")
}

func (c *central) start() {
	c.Helper()
	c.process = c.command("ovngo", append([]string{"central", "--data-dir", filepath.Join(c.dir, "data")}, c.flags...)...)
	c.process.Stderr = &c.log
	c.must(c.process.Start())
	process, exited := c.process, make(chan error, 1)
	c.exited = exited
	go func() { exited <- process.Wait() }()
	for _, database := range []string{"nb", "sb"} {
		c.await("the socket of "+database, func() bool {
			if len(exited) > 0 {
				c.Fatalf("ovngo central ended: %v\n%s", <-exited, &c.log)
			}
			conn, err := net.Dial("unix", c.socket(database))
			return err == nil && conn.Close() == nil
		})
	}
}

func (c *central) stop() {
	c.Helper()
	_ = c.process.Process.Signal(syscall.SIGTERM) // its status tells if it had died
	if err := <-c.exited; err != nil {
		c.Errorf("ovngo central: %v", err)
	}
}

func (c *central) restart() {
	c.Helper()
	c.stop()
	c.start()
}

func (c *central) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(c.ctx, program, args...)
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "OVN_RUNDIR=" + c.dir, "OVS_RUNDIR=" + c.dir}
	return cmd
}

// output runs a line of words.
func (c *central) output(line string) (string, error) {
	words := strings.Fields(line)
	out, err := c.command(words[0], words[1:]...).CombinedOutput()
	return strings.Join(strings.Fields(string(out)), " "), err
}

// prints wants a line to succeed with some output, white space aside.
func (c *central) prints(line, want string) {
	c.Helper()
	if got, err := c.output(line); err != nil || got != want {
		c.Fatalf("%s: got %q and %v, want %q", line, got, err, want)
	}
}

func (c *central) await(what string, done func() bool) {
	c.Helper()
	for !done() {
		select {
		case <-c.ctx.Done():
			c.Fatalf("gave up waiting for %s", what)
		case <-time.After(10 * time.Millisecond):
		}
	}
}
