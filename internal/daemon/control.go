package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"ovngo/internal/appctl"
)

// Limits of a control socket.
const (
	maxControlRequest  = 1 << 20
	maxControlSessions = 64
	controlWriteLimit  = 10 * time.Second
)

// Unlimited as a Command's MaxArgs admits any number of arguments.
const Unlimited = -1

// A Command is something that ovs-appctl can ask of a daemon.
type Command = appctl.Command

// A Control is a control socket: JSON-RPC whose methods are commands and whose
// parameters, results and errors are strings. Each connection has a goroutine.
type Control struct {
	path     string
	listener net.Listener
	log      *slog.Logger
	commands map[string]Command
	stop     context.CancelFunc
	running  sync.WaitGroup
}

type controlRequest struct {
	Method string          `json:"method"`
	Params []string        `json:"params"`
	ID     json.RawMessage `json:"id"`
}

type controlReply struct {
	Result *string         `json:"result"`
	Error  *string         `json:"error"`
	ID     json.RawMessage `json:"id"`
}

// ListenControl serves commands, and list-commands, on a socket at path.
func ListenControl(path string, log *slog.Logger, commands ...Command) (*Control, error) {
	listener, err := listenUnix(path)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	c := &Control{path: path, listener: listener, log: log.With(moduleKey, "unixctl"), stop: stop}
	c.commands = map[string]Command{"list-commands": {Run: c.listCommands}}
	for _, command := range commands {
		c.commands[command.Name] = command
	}
	c.running.Go(func() { c.accept(ctx) })
	return c, nil
}

// Close removes the socket. It lets running commands reply, "exit" above all.
func (c *Control) Close() error {
	c.stop()
	err := errors.Join(os.Remove(c.path), c.listener.Close())
	c.running.Wait()
	return err
}

func (c *Control) accept(ctx context.Context) {
	slots := make(chan struct{}, maxControlSessions)
	for ctx.Err() == nil {
		conn, err := c.listener.Accept()
		if err != nil {
			select { // Out of descriptors, most likely: that passes.
			case <-ctx.Done():
			case <-time.After(time.Second):
				c.log.Warn("cannot accept a control connection", "error", err)
			}
			continue
		}
		select {
		case slots <- struct{}{}:
			c.running.Go(func() {
				c.serve(ctx, conn)
				<-slots
				_ = conn.Close()
			})
		default:
			c.log.Warn("refused a control connection: too many are open", "limit", maxControlSessions)
			_ = conn.Close()
		}
	}
}

func (c *Control) serve(ctx context.Context, conn net.Conn) {
	defer context.AfterFunc(ctx, func() { _ = conn.SetReadDeadline(time.Now()) })()
	budget := &io.LimitedReader{R: conn}
	decoder := json.NewDecoder(budget)
	for {
		budget.N = maxControlRequest
		var request controlRequest
		if err := decoder.Decode(&request); err != nil {
			if budget.N == 0 {
				c.log.Warn("closed a control connection: its request is too long", "limit", maxControlRequest)
			} else if !errors.Is(err, io.EOF) && ctx.Err() == nil {
				c.log.Warn("closed a control connection: its request is malformed", "error", err)
			}
			return
		}
		c.log.Debug("received a command", "command", request.Method, "arguments", request.Params)
		reply := c.answer(request)
		_ = conn.SetWriteDeadline(time.Now().Add(controlWriteLimit))
		if json.NewEncoder(conn).Encode(reply) != nil {
			return
		}
	}
}

func (c *Control) answer(request controlRequest) controlReply {
	text, err := c.run(request.Method, request.Params)
	if err != nil {
		return controlReply{ID: request.ID, Error: new(err.Error() + "\n")}
	}
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	return controlReply{ID: request.ID, Result: &text}
}

func (c *Control) run(name string, args []string) (string, error) {
	command, known := c.commands[name]
	switch {
	case !known:
		// Scripts recognise an older daemon by the words "is not a valid command".
		return "", fmt.Errorf(`%q is not a valid command; "list-commands" shows those that are`, name)
	case len(args) < command.MinArgs || command.MaxArgs != Unlimited && len(args) > command.MaxArgs:
		return "", fmt.Errorf("wrong number of arguments; usage: %s", strings.TrimSpace(name+" "+command.Usage))
	}
	return command.Run(args)
}

func (c *Control) listCommands([]string) (string, error) {
	var b strings.Builder
	b.WriteString("The available commands are:\n")
	for _, name := range slices.Sorted(maps.Keys(c.commands)) {
		fmt.Fprintf(&b, "  %-23s %s\n", name, c.commands[name].Usage)
	}
	return b.String(), nil
}

// Call runs a command on the control socket at path, as ovs-appctl does.
func Call(ctx context.Context, path, command string, args ...string) (string, error) {
	conn, err := dialUnix(ctx, path)
	if err != nil {
		return "", err
	}
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.SetDeadline(time.Now()) })()
	request := controlRequest{Method: command, Params: append([]string{}, args...), ID: json.RawMessage("0")}
	if err := json.NewEncoder(conn).Encode(request); err != nil {
		return "", err
	}
	var reply controlReply
	switch err := json.NewDecoder(conn).Decode(&reply); {
	case err != nil:
		return "", fmt.Errorf("%s gave no answer to %s: %w", path, command, err)
	case reply.Error != nil:
		return "", errors.New(strings.TrimSpace(*reply.Error))
	case reply.Result == nil:
		return "", nil
	}
	return *reply.Result, nil
}
