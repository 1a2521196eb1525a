package vswitch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"net/url"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/ovn-kubernetes/libovsdb/client"
	"github.com/ovn-kubernetes/libovsdb/model"
	"github.com/ovn-kubernetes/libovsdb/ovsdb"
)

const (
	reconnectDelay = 200 * time.Millisecond
	// checkInterval bounds how long a lost connection goes unseen: the library
	// tells only a listener that is waiting at that moment.
	checkInterval = time.Second
)

var (
	// ErrRefused marks a transaction that the database rejected.
	ErrRefused = errors.New("refused by the Open vSwitch database")
	// ErrAway is the error for edits made while there is no connection.
	ErrAway = errors.New("not connected to the Open vSwitch database")
)

// A Client follows one database across reconnections. While the database is
// away, the last state stands.
type Client struct {
	socket    string // an absolute path, or tcp:HOST:PORT
	log       *slog.Logger
	updates   chan Update
	complaint string // the last one logged; belongs to Run

	mu      sync.Mutex // held until an Update has been received, which keeps them in order
	conn    client.Client
	journal *journal // of conn
	replica *replica // as it was last published
}

// Endpoint checks the remote of a database, and returns it as NewClient takes
// it. An empty one means db.sock, and a relative path is in runDir.
func Endpoint(remote, runDir string) (string, error) {
	switch method, address, _ := strings.Cut(cmp.Or(remote, "unix:db.sock"), ":"); {
	case method == "unix" && filepath.IsAbs(address):
		return remote, nil
	case method == "unix" && address != "":
		return "unix:" + filepath.Join(runDir, address), nil
	case method == "tcp":
		if _, _, err := net.SplitHostPort(address); err == nil {
			return remote, nil
		}
	}
	return "", fmt.Errorf("the Open vSwitch database is reached by unix:FILE or tcp:HOST:PORT, not %q", remote)
}

// NewClient returns a client of the database at an Endpoint. Overrides
// take the place of the Open_vSwitch table's external_ids with the same keys.
func NewClient(endpoint string, overrides map[string]string, log *slog.Logger) *Client {
	return &Client{socket: strings.TrimPrefix(endpoint, "unix:"), replica: newReplica(overrides), log: log, updates: make(chan Update)}
}

// Updates delivers the whole state, and then each change. It is never closed.
func (c *Client) Updates() <-chan Update { return c.updates }

// Run connects, and reconnects, until ctx ends.
func (c *Client) Run(ctx context.Context) {
	for {
		if err := c.serve(ctx); ctx.Err() == nil {
			c.complain(err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(reconnectDelay):
		}
	}
}

// complain logs what the operator can do, once for as long as the cause lasts.
func (c *Client) complain(err error) {
	text := fmt.Sprintf("cannot use the Open vSwitch database at %s; retrying: %v", c.socket, err)
	switch {
	case errors.Is(err, fs.ErrPermission):
		text = "no permission to use Open vSwitch at " + c.socket + ": run as root, or set OVS_RUNDIR to an instance of your own"
	case errors.Is(err, ErrAway), errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ECONNREFUSED):
		text = "waiting for Open vSwitch: install and start it (openvswitch-switch), or set OVS_RUNDIR; nothing answers at " + c.socket
	}
	if text != c.complaint {
		c.complaint = text
		c.log.Warn(text)
	}
}

func (c *Client) serve(ctx context.Context) error {
	conn, notes, err := c.connect(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	c.complaint = ""
	c.log.Info("connected to the Open vSwitch database", "socket", c.socket)
	c.setConnection(conn, notes)
	defer c.setConnection(nil, nil)

	check := time.NewTicker(checkInterval)
	defer check.Stop()
	for c.publish(ctx); ; {
		select {
		case <-notes.written:
			c.publish(ctx)
		case <-check.C:
			if conn.Cache() == nil {
				return ErrAway
			}
		case <-conn.DisconnectNotify():
			return ErrAway
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// connect returns a connection whose cache is full, and the journal of changes to it.
func (c *Client) connect(ctx context.Context) (client.Client, *journal, error) {
	tables, err := model.NewClientDBModel(database, models())
	if err != nil {
		return nil, nil, err
	}
	endpoint := c.socket
	if filepath.IsAbs(endpoint) {
		endpoint = (&url.URL{Scheme: "unix", Path: c.socket}).String()
	}
	conn, err := client.NewOVSDBClient(tables, client.WithEndpoint(endpoint))
	if err != nil {
		return nil, nil, err
	}
	if err := conn.Connect(ctx); err != nil {
		return nil, nil, err
	}
	rows := conn.Cache()
	if rows == nil {
		return nil, nil, ErrAway
	}
	notes := newJournal()
	rows.AddEventHandler(notes)
	monitor := conn.NewMonitor()
	monitor.Tables = monitored()
	if _, err := conn.Monitor(ctx, monitor); err != nil {
		conn.Close()
		return nil, nil, err
	}
	return conn, notes, nil
}

func (c *Client) setConnection(conn client.Client, notes *journal) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.conn, c.journal = conn, notes
}

// publish delivers what has changed, looking at these rows besides those in the journal.
func (c *Client) publish(ctx context.Context, written ...rowID) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.conn == nil {
		return
	}
	tables := c.conn.Cache()
	if tables == nil {
		return
	}
	rows, read := c.journal.take(tables, c.replica)
	for _, id := range written {
		rows.add(id.table, id.uuid)
	}
	if update, changed := c.replica.refresh(rows, read); changed {
		select {
		case c.updates <- update:
		case <-ctx.Done():
		}
	}
}

// Apply makes the edits in one transaction. When it returns, their effect has
// been received from Updates.
func (c *Client) Apply(ctx context.Context, edits []Edit) error {
	c.mu.Lock()
	conn, t := c.conn, newTransaction(c.replica.bridge, time.Now(), c.interfaceNames)
	c.mu.Unlock()
	if conn == nil {
		return ErrAway
	}
	operations := t.build(edits)
	results, err := conn.Transact(ctx, operations...)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrAway, err)
	}
	c.publish(ctx, writtenRows(operations, results)...)
	return refusal(results)
}

// interfaceNames returns the names in use on all bridges.
func (c *Client) interfaceNames() map[string]bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	names := make(map[string]bool, len(c.replica.shown))
	for name := range c.replica.shown {
		names[name] = true
	}
	return names
}

func refusal(results []ovsdb.OperationResult) error {
	for _, result := range results {
		if result.Error != "" {
			return fmt.Errorf("%w: %s: %s", ErrRefused, result.Error, result.Details)
		}
	}
	return nil
}
