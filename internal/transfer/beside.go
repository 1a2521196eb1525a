package transfer

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ovngo/ovsdb"
	"ovngo/ovsdb/dbfile"
)

// originName is the file, in the store's directory, that has the SHA-256 of the
// stock file. A store appears under its final name only when it has one.
const originName = "imported.sha256"

// Beside is the store that stands in for a stock file.
type Beside struct {
	// Store is the caller's to close.
	Store    *ovsdb.Store
	Database *ovsdb.Database
	Dir      string
	// Warnings are for the log, one line each.
	Warnings []string
}

// OpenBeside opens the store FILE.ovngo, which the first call makes from the file,
// under the file's own schema. It never alters the file. If something else has,
// both may hold changes that the other lacks, and it fails.
func OpenBeside(ctx context.Context, path string, options ovsdb.StoreOptions) (*Beside, error) {
	f, err := openFile(path)
	if err != nil {
		return nil, err
	}
	defer f.close()
	if heldByStock(path) {
		return nil, fmt.Errorf("%s is in use by a stock ovsdb-server or ovsdb-tool: stop that first", path)
	}
	// Every name of the file must lead to the same store.
	target, err := resolve(path)
	if err != nil {
		return nil, err
	}
	b := &Beside{Dir: target + ".ovngo"}
	origin, err := digest(f)
	if err != nil {
		return nil, err
	}
	_, err = os.Stat(b.Dir)
	first := errors.Is(err, fs.ErrNotExist)
	if first {
		err = b.create(ctx, f, origin, options)
	}
	if err == nil {
		err = b.open(ctx, f, origin, options)
	}
	if err != nil {
		return nil, err
	}
	if !first {
		b.Warnings = append(b.Warnings, fmt.Sprintf("%s is stale: its data now lives in %s. To bring the file up to date, stop this server and run: %s",
			path, b.Dir, b.exportCommand(path)))
	}
	return b, nil
}

func digest(f *stockFile) ([]byte, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, f)
	return fmt.Appendf(nil, "%x\n", hash.Sum(nil)), err
}

func (b *Beside) create(ctx context.Context, f *stockFile, origin []byte, options ovsdb.StoreOptions) error {
	contents, report, err := f.read(ctx, logProgress(options.Logger))
	if err != nil {
		return err
	}
	// Clients that list all members would write here and to the cluster in turn.
	if report.servers > 1 {
		return fmt.Errorf("%s belongs to a cluster of %d servers, which this server cannot join, and a copy served alone would part from it. "+
			`Keep the stock server, or stop the whole cluster and use "ovngo db import"`, f.path, report.servers)
	}
	for _, loss := range report.Losses {
		b.Warnings = append(b.Warnings, f.path+": not carried over: "+loss)
	}
	if len(report.Notes) > 0 {
		b.Warnings = append(b.Warnings, f.path+" is clustered, but is served standalone: "+strings.Join(report.Notes, "; "))
	}
	if err := createStore(b.Dir, contents, origin, options); err != nil {
		return fmt.Errorf("cannot import %s into %s: %w", f.path, b.Dir, err)
	}
	return nil
}

// loggedBytes is how much of a file is read between two lines of the log. Small files get none.
const loggedBytes = 32 << 20

func logProgress(log *slog.Logger) Progress {
	var logged int64
	return func(task string, done, total int64) {
		if log != nil && done >= logged+loggedBytes {
			logged = done
			log.Info(task, "percent", 100*done/total)
		}
	}
}

func createStore(dir string, contents *dbfile.Contents, origin []byte, options ovsdb.StoreOptions) error {
	draft, err := os.MkdirTemp(filepath.Dir(dir), "."+filepath.Base(dir)+".*.tmp")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(draft) }() // after the rename there is nothing to remove
	store, err := ovsdb.OpenStore(draft, options)
	if err != nil {
		return err
	}
	if err := errors.Join(store.Replace(flatten(contents)), store.Close()); err != nil {
		return err
	}
	if err := writeOrigin(draft, origin); err != nil {
		return err
	}
	// If another server got there first, its store is as good, and the store's lock decides who serves it.
	if err := os.Rename(draft, dir); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return syncDir(filepath.Dir(dir))
}

func writeOrigin(dir string, origin []byte) error {
	return replaceFile(filepath.Join(dir, originName), func(w io.Writer) error {
		_, err := w.Write(origin)
		return err
	})
}

func (b *Beside) open(ctx context.Context, f *stockFile, origin []byte, options ovsdb.StoreOptions) error {
	recorded, err := os.ReadFile(filepath.Join(b.Dir, originName))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is in the way of the store for %s, and was not made from it: move it away", b.Dir, f.path)
	} else if err != nil {
		return err
	}
	if b.Store, err = ovsdb.OpenStore(b.Dir, options); err != nil {
		return fmt.Errorf("cannot serve %s: %w", f.path, err)
	}
	if err = b.openDatabase(); err == nil && !bytes.Equal(recorded, origin) {
		err = b.adopt(ctx, f, origin)
	}
	if err != nil {
		return errors.Join(err, b.Store.Close())
	}
	return nil
}

func (b *Beside) openDatabase() error {
	schemas, err := b.Store.Schemas()
	if err != nil {
		return err
	}
	if len(schemas) != 1 {
		return fmt.Errorf("%s should hold one database, but has %d", b.Dir, len(schemas))
	}
	b.Database, err = b.Store.Database(schemas[0])
	return err
}

// adopt accepts a changed file only if there is nothing to choose: it holds just what the store does, as after an export.
func (b *Beside) adopt(ctx context.Context, f *stockFile, origin []byte) error {
	contents, report, err := f.read(ctx, nil)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err == nil && len(report.Losses) == 0 && sameData(contents, b.Database.Snapshot()):
		return writeOrigin(b.Dir, origin)
	}
	return fmt.Errorf("%s has changed since it was imported into %s, and either may have changes that the other lacks. "+
		"To serve the file's data, move %[2]s away. To serve the store's, overwrite the file with: %s", f.path, b.Dir, b.exportCommand(f.path))
}

func sameData(file *dbfile.Contents, stored *ovsdb.Snapshot) bool {
	if !bytes.Equal(file.Schema().JSON(), stored.Schema().JSON()) {
		return false
	}
	for i, t := range file.Schema().Tables() {
		if !slices.EqualFunc(file.Rows(t), slices.Collect(stored.Rows(stored.Schema().Tables()[i])), sameRow) {
			return false
		}
	}
	return true
}

// sameRow compares rows of two copies of one schema.
func sameRow(a, b *ovsdb.Row) bool {
	return a.UUID() == b.UUID() && slices.EqualFunc(a.Table().Columns(), b.Table().Columns(), func(x, y *ovsdb.Column) bool {
		return x.IsEphemeral() || a.Get(x).Equal(b.Get(y))
	})
}

func (b *Beside) exportCommand(path string) string {
	return fmt.Sprintf("ovngo db export --data-dir %s %s %s", shellPath(b.Dir), b.Database.Schema().Name(), shellPath(path))
}

var plainPath = regexp.MustCompile(`^[\w./+:@-]+$`)

// shellPath makes a path fit to paste into a shell in any directory.
func shellPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if plainPath.MatchString(path) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
