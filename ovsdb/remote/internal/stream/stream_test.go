package stream

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"unix:/a/b":                  "/a/b",
		"punix:db.sock":              "/run/db.sock",
		"tcp:192.0.2.1":              "192.0.2.1:6640",
		"ssl:[fe80::1%eth0]:6642":    "[fe80::1%eth0]:6642",
		"tcp:[::1]":                  "[::1]:6640",
		"ssl:central.example.test:1": "central.example.test:1",
		"ptcp:":                      "0.0.0.0:6640",
		"pssl:0:[::]":                "[::]:0",
		"ptcp::127.0.0.1":            "127.0.0.1:6640",
	} {
		if got, err := Parse(text, "/run"); err != nil || got.address != want {
			t.Errorf("%s: got %q, %v; want %q", text, got.address, err, want)
		}
	}
	for _, text := range []string{"", "tcp", "udp:1", "unix:", "tcp::1", "tcp:a:0", "tcp:::1:6640", "ptcp:127.0.0.1:6640", "ptcp:65536"} {
		if _, err := Parse(text, ""); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func listen(text string) (net.Listener, error) {
	target, err := Parse(text, "")
	if err != nil {
		return nil, err
	}
	return target.Listen(0)
}

func TestSocketFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), strings.Repeat("long", 30), "db.sock")
	if err := os.Mkdir(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	first, err := listen("punix:" + path)
	if err != nil {
		t.Fatal(err)
	}
	if file, err := os.Stat(path); err != nil || file.Mode()&0o007 != 0 {
		t.Errorf("the socket is open to others: %v, %v", file, err)
	}
	if _, err := listen("punix:" + path); err == nil || !strings.Contains(err.Error(), "another process is listening") {
		t.Errorf("live socket: %v", err)
	}
	_ = first.(*unixListener).Listener.Close() // as a crash would, leaving the file
	second, err := listen("punix:" + path)
	if err != nil {
		t.Fatalf("stale socket: %v", err)
	}
	_ = second.Close()
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatalf("the socket outlived its listener: %v", err)
	}
	if _, err := listen("punix:" + path); err == nil || !strings.Contains(err.Error(), "not a socket") {
		t.Errorf("plain file: %v", err)
	}
}
