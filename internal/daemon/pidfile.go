package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// A PIDFile names this process, and is locked for as long as it lives.
// ovs-appctl trusts a pid file only if the process named holds its fcntl lock.
//
// A process loses such a lock when it closes any descriptor of the file, so
// the holder must never open it again.
type PIDFile struct {
	path string
	file *os.File
}

// A RunningError says that a live process holds a pid file.
type RunningError struct {
	Path string
	PID  int
}

func (e *RunningError) Error() string {
	return fmt.Sprintf("%s: already running as pid %d; stop that process first, or use another run directory", e.Path, e.PID)
}

// CreatePIDFile claims path. Unless overwrite is set, it fails with a
// *RunningError if a live process holds it.
func CreatePIDFile(path string, overwrite bool) (*PIDFile, error) {
	// The file is filled and locked under another name, so that nobody reads it
	// half made. The lock on that name also orders two processes starting at once.
	draft := path + ".tmp"
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|unix.O_NOFOLLOW, 0o644)
	if err != nil {
		return nil, fmt.Errorf("cannot create the pid file: %w", err)
	}
	err = unix.FcntlFlock(file.Fd(), unix.F_SETLK, &unix.Flock_t{Type: unix.F_WRLCK})
	if err != nil || !isFileAt(file, draft) {
		_ = file.Close()
		return nil, fmt.Errorf("%s: another process is starting with this pid file", path)
	}
	if err := publishPID(file, path, overwrite); err != nil {
		_ = os.Remove(draft)
		_ = file.Close()
		return nil, err
	}
	return &PIDFile{path: path, file: file}, nil
}

func publishPID(draft *os.File, path string, overwrite bool) error {
	if !overwrite {
		pid, err := RunningPID(path)
		if err != nil {
			return err
		}
		if pid != 0 {
			return &RunningError{Path: path, PID: pid}
		}
	}
	if err := draft.Truncate(0); err != nil {
		return err
	}
	if _, err := fmt.Fprintln(draft, os.Getpid()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}

// RunningPID returns the other process that holds the pid file at path, or 0.
// The pid is negative if the holder is in a PID namespace hidden from this one.
func RunningPID(path string) (int, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	defer func() { _ = file.Close() }()
	lock := unix.Flock_t{Type: unix.F_WRLCK}
	if err := unix.FcntlFlock(file.Fd(), unix.F_GETLK, &lock); err != nil {
		return 0, fmt.Errorf("%s: cannot test its lock: %w", path, err)
	}
	switch {
	case lock.Type == unix.F_UNLCK:
		return 0, nil
	case lock.Pid == 0:
		return -1, nil
	}
	return int(lock.Pid), nil
}

// Close removes the file, unless another process has overwritten it.
func (p *PIDFile) Close() error {
	var err error
	if isFileAt(p.file, p.path) {
		err = os.Remove(p.path)
	}
	return errors.Join(err, p.file.Close())
}

func isFileAt(file *os.File, path string) bool {
	open, openErr := file.Stat()
	named, namedErr := os.Stat(path)
	return openErr == nil && namedErr == nil && os.SameFile(open, named)
}
