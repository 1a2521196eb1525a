package disk

import "fmt"

// Pebble expects its process to die when a write fails: it logs a fatal error,
// panics beyond recovery, or retries for ever. A control plane should instead say
// what is wrong and keep serving what it has. So Pebble never learns of such an
// error. The goroutine that met it stops for good, as does every one that tries
// to write later. That leaves the directory as a crash would, and Pebble knows how
// to recover from those.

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
		d.log.Error("the disk has failed; free space or repair it, then restart", "store", d.dir, "error", cause)
		close(d.failed)
	})
}

// halt fails the disk and never returns.
func (d *Disk) halt(cause error) {
	d.fail(cause)
	select {}
}

// write runs a change to the file system, and returns only if it succeeded.
func (d *Disk) write(change func() error) {
	d.writing.RLock()
	err := d.Err()
	if err == nil {
		err = change()
	}
	d.writing.RUnlock()
	if err != nil {
		d.halt(err)
	}
}

// await runs a call into Pebble that may be halted, and returns in any case.
func (d *Disk) await(call func() error) error {
	done := make(chan error, 1)
	go func() { done <- call() }()
	select {
	case err := <-done:
		return err
	case <-d.failed:
		return d.err
	}
}

type pebbleLogger struct{ disk *Disk }

func (l pebbleLogger) Infof(format string, args ...any) {
	l.disk.log.Debug("pebble", "message", fmt.Sprintf(format, args...))
}

func (l pebbleLogger) Errorf(format string, args ...any) {
	l.disk.log.Warn("pebble", "message", fmt.Sprintf(format, args...))
}

func (l pebbleLogger) Fatalf(format string, args ...any) { l.disk.halt(fmt.Errorf(format, args...)) }
