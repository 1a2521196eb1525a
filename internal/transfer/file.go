package transfer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"ovngo/ovsdb/dbfile"
)

// A stockFile is a database file up to the size that it had when it was opened.
// A server only appends to a file or renames another over it, so that part never changes.
type stockFile struct {
	*io.SectionReader
	io.Closer
	path string
}

func openFile(path string) (*stockFile, error) {
	// Without O_NONBLOCK, opening a pipe would wait for a writer.
	f, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	info, err := f.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is not a regular file", path)
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return &stockFile{io.NewSectionReader(f, 0, info.Size()), f, path}, nil
}

// close ignores errors, because nothing was written.
func (f *stockFile) close() { _ = f.Close() }

func (f *stockFile) read(ctx context.Context, progress Progress) (*dbfile.Contents, Report, error) {
	file, err := dbfile.Read(ctx, f, f.Size(), progress.of("reading "+filepath.Base(f.path)))
	if err != nil {
		return nil, Report{}, fmt.Errorf("%s: %w", f.path, err)
	}
	report := describe(f.path, file.Contents)
	if file.Torn > 0 {
		report.Losses = append(report.Losses, fmt.Sprintf("the last record is torn, as by a crash or an incomplete copy: %s from offset %d",
			count(file.Torn, "byte"), f.Size()-file.Torn))
	}
	if file.Cluster != nil {
		report.Notes, report.servers = clusterNotes(file.Cluster), file.Cluster.Servers
	}
	return file.Contents, report, nil
}

func describe(path string, c *dbfile.Contents) Report {
	s := c.Schema()
	return Report{Path: path, Database: s.Name(), From: s.Version(), To: s.Version(), Rows: c.Len()}
}

func clusterNotes(c *dbfile.Cluster) []string {
	notes := []string{fmt.Sprintf("the file is that of %q in a cluster of %s, and ends at term %d, index %d",
		c.Address, count(c.Servers, "server"), c.Term, c.Index)}
	if c.Servers > 1 {
		notes[0] += "; a member can lag, so take the file with the highest term, and then index"
	}
	if c.Unconfirmed > 0 {
		notes = append(notes, fmt.Sprintf("included: %s at the end of the log that the file does not yet mark as committed",
			count(c.Unconfirmed, "transaction")))
	}
	if c.Left {
		notes = append(notes, "this server has left its cluster, so the file lacks whatever the cluster has done since")
	}
	return notes
}

// resolve follows symbolic links, if path exists.
func resolve(path string) (string, error) {
	target, err := filepath.EvalSymlinks(path)
	if errors.Is(err, fs.ErrNotExist) {
		return path, nil
	}
	return target, err
}

// heldByStock reports whether a stock program has the file open for writing: it then locks .NAME.~lock~ beside it.
func heldByStock(path string) bool {
	path, err := resolve(path)
	if err != nil {
		return false
	}
	f, err := os.OpenFile(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".~lock~"), os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	lock := unix.Flock_t{Type: unix.F_WRLCK}
	return unix.FcntlFlock(f.Fd(), unix.F_GETLK, &lock) == nil && lock.Type != unix.F_UNLCK
}

// replaceFile leaves at path either what was there or all that write wrote, even
// across a crash. A new file is for its owner alone; one that is replaced keeps its mode and owner.
func replaceFile(path string, write func(io.Writer) error) error {
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*.tmp")
	if refusal, ok := errors.AsType[*fs.PathError](err); ok { // its path is a name that the user never gave
		return fmt.Errorf("directory %s: %w", filepath.Dir(path), refusal.Err)
	} else if err != nil {
		return err
	}
	if err = write(f); err == nil {
		err = inherit(f, path)
	}
	if err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return syncDir(filepath.Dir(path))
}

func inherit(f *os.File, path string) error {
	var old unix.Stat_t
	if unix.Stat(path, &old) != nil {
		return nil
	}
	mode := os.FileMode(old.Mode).Perm()
	if f.Chown(int(old.Uid), int(old.Gid)) != nil {
		mode &= 0o700 // the other bits were meant for another group
	}
	return f.Chmod(mode)
}

func syncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
