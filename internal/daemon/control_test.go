package daemon

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var discard = slog.New(slog.DiscardHandler)

func startControl(t *testing.T, path string) {
	t.Helper()
	control, err := ListenControl(path, discard,
		Command{Name: "join", Usage: "A [B]", MinArgs: 1, MaxArgs: 2, Run: func(args []string) (string, error) {
			return strings.Join(args, "+"), nil
		}},
		Command{Name: "fail", Run: func([]string) (string, error) { return "", errors.New("as asked") }})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		err := control.Close()
		if _, statErr := os.Stat(path); err != nil || statErr == nil {
			t.Errorf("Close: %v; the socket's state: %v", err, statErr)
		}
	})
}

func TestStockAppctl(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.ctl")
	startControl(t, path)
	for _, test := range []struct {
		command, want string
		ok            bool
	}{
		{"join a <é>", "a+<é>\n", true},
		{"list-commands", "The available commands are:\n  fail                    \n  join                    A [B]\n", true},
		{"fail", "as asked\n", false},
		{"join", "wrong number of arguments; usage: join A [B]\n", false},
		{"join a b c", "wrong number of arguments", false},
		{"other", `"other" is not a valid command`, false},
	} {
		output, err := exec.Command("ovs-appctl", append([]string{"-t", path}, strings.Fields(test.command)...)...).CombinedOutput()
		if (err == nil) != test.ok || !strings.HasPrefix(string(output), test.want) {
			t.Errorf("%s: got %q, %v; want %q", test.command, output, err, test.want)
		}
	}
	if info, err := os.Stat(path); err != nil || info.Mode()&0o007 != 0 {
		t.Errorf("the socket is open to others: %v, %v", info.Mode(), err)
	}
}

func TestBadRequestsCloseOnlyTheirConnection(t *testing.T) {
	// The path is also too long for a socket address.
	dir := filepath.Join(t.TempDir(), strings.Repeat("d", 120))
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "test.ctl")
	startControl(t, path)
	for _, request := range []string{"rubbish", `{"method":"join","params":[1],"id":0}`, `{"method":"` + strings.Repeat("x", 2*maxControlRequest)} {
		conn, err := dialUnix(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		_, _ = io.WriteString(conn, request)
		if reply, _ := io.ReadAll(conn); len(reply) > 0 {
			t.Errorf("%.40q got the reply %q", request, reply)
		}
		_ = conn.Close()
		if answer, err := Call(t.Context(), path, "join", "a", "b"); answer != "a+b\n" {
			t.Errorf("after %.40q: %q, %v", request, answer, err)
		}
	}
}

func TestOnlyADeadSocketIsReplaced(t *testing.T) {
	dir := t.TempDir()
	socket, file := filepath.Join(dir, "socket"), filepath.Join(dir, "file")
	dead, err := net.ListenUnix("unix", &net.UnixAddr{Name: socket})
	if err != nil {
		t.Fatal(err)
	}
	dead.SetUnlinkOnClose(false)
	if err := errors.Join(dead.Close(), os.WriteFile(file, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	startControl(t, socket)
	for path, want := range map[string]string{socket: "another process listens", file: "is not a socket"} {
		if _, err := ListenControl(path, discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}
