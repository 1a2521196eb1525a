package disk

import (
	"errors"
	"io"
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// A haltingFS is the file system that Pebble sees. Its writes go through Disk.write.
type haltingFS struct {
	vfs.FS
	disk *Disk
}

// Lock does nothing. The Disk holds the lock, so that it can give it up when Pebble has halted.
func (fs haltingFS) Lock(string) (io.Closer, error) { return io.NopCloser(nil), nil }

func (fs haltingFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return fs.open(func() (vfs.File, error) {
		// A marker names the current manifest, so it must not outlive that in a crash.
		if strings.HasPrefix(fs.PathBase(name), "marker.") {
			if err := syncDirectory(fs.FS, fs.PathDir(name)); err != nil {
				return nil, err
			}
		}
		return fs.FS.Create(name, category)
	})
}

func (fs haltingFS) ReuseForWrite(from, to string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return fs.open(func() (vfs.File, error) { return fs.FS.ReuseForWrite(from, to, category) })
}

func (fs haltingFS) OpenDir(name string) (vfs.File, error) {
	return fs.open(func() (vfs.File, error) { return fs.FS.OpenDir(name) })
}

func (fs haltingFS) open(open func() (vfs.File, error)) (vfs.File, error) {
	f := haltingFile{disk: fs.disk}
	fs.disk.write(func() (err error) { f.File, err = open(); return err })
	return f, nil
}

func (fs haltingFS) Rename(from, to string) error {
	fs.disk.write(func() error { return fs.FS.Rename(from, to) })
	return nil
}

// Remove does pass its error on, since a file that stays does no harm.
func (fs haltingFS) Remove(name string) (err error) {
	fs.disk.write(func() error { err = fs.FS.Remove(name); return nil })
	return err
}

type haltingFile struct {
	vfs.File
	disk *Disk
}

func (f haltingFile) Write(p []byte) (n int, err error) {
	f.disk.write(func() error { n, err = f.File.Write(p); return err })
	return n, nil
}

func (f haltingFile) SyncTo(length int64) (full bool, err error) {
	f.disk.write(func() error { full, err = f.File.SyncTo(length); return err })
	return full, nil
}

func (f haltingFile) Sync() error     { f.disk.write(f.File.Sync); return nil }
func (f haltingFile) SyncData() error { f.disk.write(f.File.SyncData); return nil }
func (f haltingFile) Close() error    { f.disk.write(f.File.Close); return nil }

// makeDirectory also syncs the parents of what it creates, or a crash could lose the whole store.
func makeDirectory(fs vfs.FS, dir string) error {
	parent := fs.PathDir(dir)
	if _, err := fs.Stat(dir); err == nil || parent == dir {
		return nil
	}
	if err := makeDirectory(fs, parent); err != nil {
		return err
	}
	if err := fs.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return syncDirectory(fs, parent)
}

func syncDirectory(fs vfs.FS, dir string) error {
	f, err := fs.OpenDir(dir)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
