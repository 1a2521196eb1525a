package disk

import (
	"fmt"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
)

// Pebble expects its process to die when the disk fails: it logs a fatal error,
// panics, or retries for ever. A hypervisor's control plane should instead keep
// serving what it has. So the first error stops all writing, which leaves the
// directory as a crash would, and that Pebble knows how to recover.

// Failed is closed when the disk has failed for good.
func (d *Disk) Failed() <-chan struct{} { return d.failed }

// Err returns why the disk has failed, or nil.
func (d *Disk) Err() error {
	select {
	case <-d.failed:
		return d.err
	default:
		return nil
	}
}

func (d *Disk) fail(cause error) {
	d.failOnce.Do(func() {
		d.err = fmt.Errorf("store %s has failed and takes no more writes until it is reopened: %w", d.dir, cause)
		close(d.failed)
		d.log.Error("the disk has failed; free space or repair it, then restart", "store", d.dir, "error", cause)
	})
}

// guard runs a call into Pebble, and turns its panic into a failure.
func (d *Disk) guard(call func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			if err, _ = p.(error); err == nil {
				err = fmt.Errorf("%v", p)
			}
			d.fail(err)
		}
	}()
	return call()
}

// retryPause keeps Pebble's retries of a flush from taking a whole core.
const retryPause = 10 * time.Millisecond

// fence returns a file system that refuses every write once the disk has failed.
func (d *Disk) fence(fs vfs.FS) vfs.FS {
	return errorfs.Wrap(fs, errorfs.InjectorFunc(func(op errorfs.Op) error {
		err := d.Err()
		if err == nil || op.Kind.ReadOrWrite() == errorfs.OpIsRead || op.Kind == errorfs.OpFileClose {
			return nil
		}
		if op.Kind == errorfs.OpCreate {
			time.Sleep(retryPause)
		}
		return err
	}))
}

type pebbleLogger struct{ disk *Disk }

func (l pebbleLogger) Infof(format string, args ...any) {
	l.disk.log.Debug("pebble", "message", fmt.Sprintf(format, args...))
}

func (l pebbleLogger) Errorf(format string, args ...any) {
	if l.disk.Err() == nil {
		l.disk.log.Warn("pebble", "message", fmt.Sprintf(format, args...))
	}
}

func (l pebbleLogger) Fatalf(format string, args ...any) { l.disk.fail(fmt.Errorf(format, args...)) }
