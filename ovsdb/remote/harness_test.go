package remote

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"ovngo/ovsdb"
	"ovngo/ovsdb/remote/internal/stream"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience bounds every wait, so that a fault fails a test instead of hanging it.
const patience = 30 * time.Second

const shopSchema = `{"name": "Shop", "version": "2.0.0", "tables": {
	"Item": {"isRoot": true, "columns": {
		"name":   {"type": "string"},
		"price":  {"type": "integer"},
		"colour": {"type": "string"},
		"tags":   {"type": {"key": "string", "min": 0, "max": "unlimited"}},
		"notes":  {"type": {"key": "string", "value": "string", "min": 0, "max": "unlimited"}}}},
	"Shelf": {"isRoot": true, "columns": {"name": {"type": "string"}}}}}`

// oldShopSchema lacks a table and a column, and allows only one tag.
const oldShopSchema = `{"name": "Shop", "version": "1.0.0", "tables": {
	"Item": {"isRoot": true, "columns": {
		"name":  {"type": "string"},
		"price": {"type": {"key": {"type": "integer", "maxInteger": 100}}},
		"tags":  {"type": {"key": "string", "min": 0, "max": 1}},
		"notes": {"type": {"key": "string", "value": "string", "min": 0, "max": "unlimited"}}}}}}`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A logBook keeps what was logged.
type logBook struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *logBook) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBook) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

func (b *logBook) await(t testing.TB, text string) {
	t.Helper()
	eventually(t, fmt.Sprintf("%q in the log", text), func() bool { return strings.Contains(b.String(), text) })
}

func newLog(t testing.TB) (*slog.Logger, *logBook) {
	book := new(logBook)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(book)
		}
	})
	return slog.New(slog.NewTextHandler(book, nil)), book
}

// A testServer is our server, with one database, on a Unix socket.
type testServer struct {
	*Server
	db     *ovsdb.Database
	remote string
	book   *logBook
}

func openDatabase(t testing.TB, dir string, schema *ovsdb.Schema) *ovsdb.Database {
	store := must(ovsdb.OpenStore(dir, ovsdb.StoreOptions{}))
	t.Cleanup(func() { check(t, store.Close()) })
	return must(store.Database(schema))
}

func serve(t testing.TB, schema string, options ServerOptions) *testServer {
	return serveDatabase(t, openDatabase(t, "", must(ovsdb.ParseSchema([]byte(schema)))), options)
}

func serveDatabase(t testing.TB, db *ovsdb.Database, options ServerOptions) *testServer {
	s := &testServer{db: db, remote: "unix:" + filepath.Join(shortDir(t), "db.sock")}
	options.Logger, s.book = newLog(t)
	s.Server = NewServer(options, db)
	t.Cleanup(func() { check(t, s.Close()) })
	check(t, s.Listen("p"+s.remote))
	return s
}

// shortDir is a temporary directory whose name fits in a socket address and holds no comma.
func shortDir(t testing.TB) string {
	dir := must(os.MkdirTemp("", "ovsdb"))
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	return dir
}

func command(ctx context.Context, dir string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "OVS_SYSLOG_METHOD=null")
	for _, name := range []string{"OVS_RUNDIR", "OVN_RUNDIR", "OVS_LOGDIR", "OVN_LOGDIR", "OVS_DBDIR"} {
		cmd.Env = append(cmd.Env, name+"="+dir)
	}
	return cmd
}

// try runs a stock tool in dir, and returns all that it printed.
func try(dir string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	out, err := command(ctx, dir, args...).CombinedOutput()
	return string(out), err
}

func run(t testing.TB, dir string, args ...string) string {
	t.Helper()
	out, err := try(dir, args...)
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return out
}

// start runs a stock program until stop is called or the test ends.
func start(t testing.TB, dir string, args ...string) (output *logBook, stop func()) {
	t.Helper()
	_, output = newLog(t)
	cmd := command(context.Background(), dir, args...)
	cmd.Stdout, cmd.Stderr = output, output
	check(t, cmd.Start())
	stop = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	t.Cleanup(stop)
	return output, stop
}

func dialRemote(remote string) (net.Conn, error) {
	return must(stream.Parse(remote, "")).Dial(context.Background(), 0)
}

// A stockServer is Open vSwitch's ovsdb-server.
type stockServer struct {
	dir, remote string
	stop        func()
}

func serveStock(t testing.TB, schema string, flags ...string) *stockServer {
	s := &stockServer{dir: shortDir(t)}
	check(t, os.WriteFile(filepath.Join(s.dir, "schema"), []byte(schema), 0o600))
	run(t, s.dir, "ovsdb-tool", "create", "db", "schema")
	s.start(t, flags...)
	return s
}

func (s *stockServer) start(t testing.TB, flags ...string) {
	s.remote = "unix:" + filepath.Join(s.dir, "db.sock")
	_, s.stop = start(t, s.dir, append([]string{"ovsdb-server", "db", "--unixctl=ctl", "--remote=p" + s.remote}, flags...)...)
	eventually(t, "ovsdb-server to listen", func() bool {
		socket, err := dialRemote(s.remote)
		return err == nil && socket.Close() == nil
	})
}

// A peer is a bare client that shares no code with ours.
type peer struct {
	t       testing.TB
	socket  net.Conn
	decoder *json.Decoder
	notes   []wireMessage // notifications that came before replies
}

type wireMessage struct {
	ID, Result, Error any
	Method            string
	Params            []any
}

func connect(t testing.TB, remote string) *peer {
	t.Helper()
	socket, err := dialRemote(remote)
	check(t, err)
	return newPeer(t, socket)
}

func newPeer(t testing.TB, socket net.Conn) *peer {
	t.Cleanup(func() { _ = socket.Close() })
	p := &peer{t: t, socket: socket, decoder: json.NewDecoder(socket)}
	p.decoder.UseNumber()
	return p
}

func (p *peer) write(id, method, params string) error {
	_ = p.socket.SetDeadline(time.Now().Add(patience))
	_, err := fmt.Fprintf(p.socket, `{"id":%s,"method":%q,"params":[%s]}`, id, method, params)
	return err
}

func (p *peer) send(id, method, params string) {
	p.t.Helper()
	check(p.t, p.write(id, method, params))
}

func (p *peer) read() (m wireMessage, err error) {
	_ = p.socket.SetDeadline(time.Now().Add(patience))
	return m, p.decoder.Decode(&m)
}

func (p *peer) next() wireMessage {
	p.t.Helper()
	m, err := p.read()
	check(p.t, err)
	return m
}

func (p *peer) tryCall(method, params string) (wireMessage, error) {
	err := p.write("0", method, params)
	for err == nil {
		var m wireMessage
		if m, err = p.read(); err == nil && m.Method == "" {
			return m, nil
		}
		p.notes = append(p.notes, m)
	}
	return wireMessage{}, err
}

func (p *peer) call(method, params string) wireMessage {
	p.t.Helper()
	m, err := p.tryCall(method, params)
	check(p.t, err)
	return m
}

// expect calls a method, and compares its result.
func (p *peer) expect(method, params, result string) {
	p.t.Helper()
	if m := p.call(method, params); !sameJSON(m.Result, result) {
		p.t.Fatalf("%s %.200s: got %s, error %s; want %s", method, params, text(m.Result), text(m.Error), result)
	}
}

// commit runs operations on database Shop, which must succeed.
func (p *peer) commit(operations string) []any {
	p.t.Helper()
	m := p.call("transact", `"Shop",`+operations)
	if m.Error != nil || strings.Contains(text(m.Result), `"error"`) {
		p.t.Fatalf("%.200s: got %s, error %s", operations, text(m.Result), text(m.Error))
	}
	return m.Result.([]any)
}

func (p *peer) takeNotes() []wireMessage {
	notes := p.notes
	p.notes = nil
	return notes
}

func (p *peer) expectClosed() {
	p.t.Helper()
	for {
		if _, err := p.read(); os.IsTimeout(err) {
			p.t.Fatal("the connection stayed open")
		} else if err != nil {
			return
		}
	}
}

func text(value any) string { return string(must(json.Marshal(value))) }

func decode(source string) (value any) {
	decoder := json.NewDecoder(strings.NewReader(source))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		panic(err)
	}
	return value
}

func sameJSON(value any, source string) bool { return reflect.DeepEqual(value, decode(source)) }

func insertItem(name string, price int) string {
	return fmt.Sprintf(`{"op":"insert","table":"Item","row":{"name":%q,"price":%d}}`, name, price)
}

func updateItem(name, row string) string {
	return fmt.Sprintf(`{"op":"update","table":"Item","where":[["name","==",%q]],"row":%s}`, name, row)
}

func deleteItem(name string) string {
	return fmt.Sprintf(`{"op":"delete","table":"Item","where":[["name","==",%q]]}`, name)
}
