package node

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"

	"ovngo/internal/daemon"
	"ovngo/internal/transfer"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
)

// FileServer configures a database server for stock database files of any schema.
type FileServer struct {
	Files   []string
	Remotes []string
	TLS     remote.TLSOptions
	Run     string // a shell command whose end stops the server
}

// RunFileServer serves the files, each from a store beside it, until ctx ends.
func RunFileServer(ctx context.Context, d *daemon.Daemon, config FileServer) (err error) {
	s := &fileServer{ctx: ctx, log: d.Log, stores: map[string]*fileStore{}, failed: make(chan error, 1)}
	s.server = remote.NewServer(remote.ServerOptions{Logger: d.Log, RunDir: daemon.OVSRunDir().Path, AllowConvert: true})
	defer func() { err = errors.Join(err, s.close()) }()
	for _, file := range config.Files {
		if err := s.add(file); err != nil {
			return err
		}
	}
	if err := listen(s.server, config.TLS, config.Remotes); err != nil {
		return err
	}
	commands := append(serverCommands(s.server, s.storeOf),
		action("ovsdb-server/add-db", "FILE", s.add), action("ovsdb-server/remove-db", "DB", s.remove))
	if err := d.Ready(commands...); err != nil {
		return err
	}
	parts := []part{{"storage", s.awaitFailure}}
	if config.Run != "" {
		parts = append(parts, part{"--run", func(ctx context.Context) error { return runShell(ctx, config.Run) }})
	}
	return runParts(ctx, parts...)
}

// runShell sends the command SIGTERM if ctx ends first.
func runShell(ctx context.Context, command string) error {
	cmd := exec.CommandContext(ctx, "/bin/sh", "-c", command)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 5 * time.Second
	if err := cmd.Run(); ctx.Err() == nil {
		return err
	}
	return nil
}

type fileServer struct {
	ctx    context.Context
	log    *slog.Logger
	server *remote.Server
	failed chan error // holds the first failure of a store

	mu     sync.Mutex
	stores map[string]*fileStore // by database name; nil once closed
}

type fileStore struct {
	*ovsdb.Store
	file         string
	stopWatching context.CancelFunc
}

func (s *fileServer) add(file string) error {
	file = daemon.Absolute(file)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stores == nil {
		return errors.New("the server is stopping")
	}
	for name, store := range s.stores {
		if store.file == file {
			return fmt.Errorf("%s is already served, as %s", file, name)
		}
	}
	beside, err := transfer.OpenBeside(s.ctx, file, ovsdb.StoreOptions{Logger: s.log.With("module", "store")})
	if err != nil {
		return err
	}
	if err := s.server.AddDatabase(beside.Database); err != nil {
		return errors.Join(fmt.Errorf("%s: %w", file, err), beside.Store.Close())
	}
	for _, warning := range beside.Warnings {
		s.log.Warn(warning)
	}
	watching, stop := context.WithCancel(s.ctx)
	s.stores[beside.Database.Schema().Name()] = &fileStore{Store: beside.Store, file: file, stopWatching: stop}
	go s.watch(watching, beside.Store, beside.Dir)
	return nil
}

func (s *fileServer) watch(ctx context.Context, store *ovsdb.Store, dir string) {
	if err := awaitFailure(ctx, store); err != nil {
		select {
		case s.failed <- fmt.Errorf("%s: %w", dir, err):
		default:
		}
	}
}

func (s *fileServer) awaitFailure(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return nil
	case err := <-s.failed:
		return err
	}
}

func (s *fileServer) remove(database string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.server.RemoveDatabase(database); err != nil {
		return err
	}
	store := s.stores[database]
	delete(s.stores, database)
	return store.close()
}

func (s *fileServer) storeOf(database string) *ovsdb.Store {
	s.mu.Lock()
	defer s.mu.Unlock()
	if store := s.stores[database]; store != nil {
		return store.Store
	}
	return nil
}

func (s *fileServer) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.server.Close()
	for _, store := range s.stores {
		err = errors.Join(err, store.close())
	}
	s.stores = nil
	return err
}

func (f *fileStore) close() error {
	if f == nil {
		return nil
	}
	f.stopWatching()
	return closeStore(f.Store)
}
