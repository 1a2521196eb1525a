package node

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/internal/daemon"
	"ovngo/internal/transfer"
	"ovngo/ovsdb"
	"ovngo/ovsdb/dbfile"
	"ovngo/ovsdb/remote"
)

var quiet = slog.New(slog.DiscardHandler)

// Import writes prepared databases into the data directory of a stopped node.
func Import(plan *transfer.Plan, dir string, overwrite bool) error {
	store, err := openStore(dataDir(dir), quiet)
	if err != nil {
		return err
	}
	return errors.Join(plan.Apply(store, overwrite), store.Close())
}

// openStopped opens the store of a stopped node. Advice is for when it is running.
func openStopped(dir, advice string) (*ovsdb.Store, error) {
	// Opening would create a store, in what may be a mistyped directory.
	if found, err := pebble.Peek(dir, vfs.Default); errors.Is(err, os.ErrPermission) {
		return nil, fmt.Errorf("no permission to read the data directory %s: run as its owner", dir)
	} else if err != nil || !found.Exists {
		return nil, fmt.Errorf("%s is not an ovngo data directory", dir)
	}
	store, err := ovsdb.OpenStore(dir, ovsdb.StoreOptions{Logger: quiet})
	if errors.Is(err, ovsdb.ErrStoreInUse) {
		return nil, fmt.Errorf("the data directory %s is in use: %s", dir, advice)
	}
	return store, err
}

// ReadStopped reads a database from the data directory of a stopped node.
func ReadStopped(dir, database string) (*dbfile.Contents, error) {
	store, err := openStopped(dir, "leave out --data-dir to export from the running server, or stop it")
	if err != nil {
		return nil, err
	}
	contents, err := transfer.FromStore(store, database)
	return contents, errors.Join(err, store.Close())
}

// ReadRunning reads a database from a server. An empty target means the node
// whose sockets are in the run directory.
func ReadRunning(ctx context.Context, target, database string, tls remote.TLSOptions) (*dbfile.Contents, error) {
	if target == "" {
		socket, err := localSocket(transfer.DatabaseName(database))
		if err != nil {
			return nil, err
		}
		target = "unix:" + socket
	}
	return transfer.FromServer(ctx, target, database, remote.ClientOptions{TLS: tls})
}

func localSocket(database string) (string, error) {
	for _, s := range []side{northbound, southbound} {
		if s.schema.Name() != database {
			continue
		}
		socket := daemon.OVNRunDir().File(s.file("sock"))
		if _, err := os.Stat(socket); errors.Is(err, os.ErrNotExist) {
			return "", fmt.Errorf("no node is running at %s: set OVN_RUNDIR, or give --data-dir for a stopped node", socket)
		}
		return socket, nil
	}
	return "", fmt.Errorf("database %q is neither nb nor sb: say where it is with --db or --data-dir", database)
}
