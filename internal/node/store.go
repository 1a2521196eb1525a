package node

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"ovngo/internal/daemon"
	"ovngo/ovsdb"
)

// DefaultDataDir is where a node keeps its databases unless told otherwise.
// It is a folder of its own, because the stock files may be beside it.
func DefaultDataDir() string { return daemon.OVNDBDir().File("ovngo") }

// openStore opens or creates the store in a directory closed to other users.
func openStore(dir daemon.Dir, log *slog.Logger) (*ovsdb.Store, error) {
	if err := dir.Create(0o700); err != nil {
		return nil, err
	}
	if err := closeToOthers(dir); err != nil {
		return nil, err
	}
	store, err := ovsdb.OpenStore(dir.Path, ovsdb.StoreOptions{Logger: log.With("module", "store")})
	switch {
	case errors.Is(err, ovsdb.ErrStoreInUse):
		return nil, fmt.Errorf("the %s %s is in use by another ovngo: stop that one, or set %s to another", dir.Purpose, dir.Path, dir.Setting)
	case err != nil:
		return nil, fmt.Errorf("cannot open the %s %s: %w", dir.Purpose, dir.Path, err)
	}
	return store, nil
}

func closeToOthers(dir daemon.Dir) error {
	info, err := os.Stat(dir.Path)
	switch {
	case err != nil || info.Mode()&0o007 == 0:
		return err
	case info.Mode()&os.ModeSticky != 0: // such as /tmp, which others need open
		return fmt.Errorf("the %s %s is shared with other users: set %s to a directory of its own", dir.Purpose, dir.Path, dir.Setting)
	}
	if err := os.Chmod(dir.Path, info.Mode()&^0o007); err != nil {
		return fmt.Errorf("cannot close the %s to other users: %w", dir.Purpose, err)
	}
	return nil
}

// awaitFailure returns the store's error if its disk fails before ctx ends.
func awaitFailure(ctx context.Context, store *ovsdb.Store) error {
	select {
	case <-ctx.Done():
		return nil
	case <-store.Failed():
		return store.Err()
	}
}

// closeStore does not repeat a failure that awaitFailure has reported.
func closeStore(store *ovsdb.Store) error {
	failed := store.Err() != nil
	if err := store.Close(); err != nil && !failed {
		return fmt.Errorf("cannot close the store: %w", err)
	}
	return nil
}
