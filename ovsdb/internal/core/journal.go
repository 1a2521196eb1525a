package core

import (
	"context"
	"sync"
	"time"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
)

// A commit is the net effect of one transaction.
type commit struct {
	db       *Database
	changes  []data.Change
	snapshot *Snapshot // the result, with the transaction id
	size     int       // bytes written
}

// A group is commits that reach the disk with one fsync.
type group struct {
	journal *journal
	commits []*commit
	batches []*disk.Batch
	size    int
	done    chan struct{} // closed when they are durable and published
}

// Limits on how far a session may run ahead of the disk.
const (
	maxQueuedCommits = 1024
	maxQueuedBytes   = 16 << 20
	// maxLinger is how long a commit that expects another waits for it.
	maxLinger = 2 * time.Millisecond
)

// A journal orders the commits of all databases of a store. Its one goroutine
// writes a group while the next one fills. Committers never enter Pebble, so a
// disk that fails cannot hold them.
type journal struct {
	disk    *disk.Disk
	wake    chan struct{} // capacity 1; closed by close
	stopped chan struct{}
	linger  time.Duration

	mu     sync.Mutex
	open   *group // nil when nothing is queued
	due    bool   // open should be written now
	timer  *time.Timer
	closed bool
}

func startJournal(d *disk.Disk) *journal {
	j := &journal{disk: d, wake: make(chan struct{}, 1), stopped: make(chan struct{}), linger: maxLinger}
	j.timer = time.AfterFunc(time.Hour, func() { j.hurry(nil) })
	j.timer.Stop()
	go j.run()
	return j
}

func ioError(err error) *data.Error { return data.Errorf(data.TagIO, "%v", err) }

// append queues a commit. One that lingers starts no write by itself.
func (j *journal) append(c *commit, linger bool) (*group, *data.Error) {
	if err := j.disk.Err(); err != nil {
		return nil, ioError(err)
	}
	batch, err := disk.Encode(c.changes)
	if err != nil {
		return nil, data.Errorf(data.TagResources, "%v", err)
	}
	c.size = batch.Size()
	return j.enqueue(c, batch, linger), nil
}

// writeNow makes durable a batch that is not a commit of rows, after all that is queued.
func (j *journal) writeNow(batch *disk.Batch) error {
	return j.enqueue(nil, batch, false).wait(context.Background())
}

func (j *journal) enqueue(c *commit, batch *disk.Batch, linger bool) *group {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.open == nil {
		j.open = &group{journal: j, done: make(chan struct{})}
		if linger {
			j.timer.Reset(j.linger)
		}
	}
	g := j.open
	g.batches, g.size = append(g.batches, batch), g.size+batch.Size()
	if c != nil {
		g.commits = append(g.commits, c)
	}
	if !linger {
		j.markDue()
	}
	return g
}

func (j *journal) markDue() {
	if j.due || j.closed {
		return
	}
	j.due = true
	j.timer.Stop()
	select {
	case j.wake <- struct{}{}:
	default:
	}
}

// hurry ends the lingering of g, or with nil of whatever is queued.
func (j *journal) hurry(g *group) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.open != nil && (g == nil || g == j.open) {
		j.markDue()
	}
}

// congested reports whether sessions that run ahead should wait for the disk after all.
func (j *journal) congested() bool {
	if j == nil {
		return false
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.open != nil && (len(j.open.commits) > maxQueuedCommits || j.open.size > maxQueuedBytes)
}

func (j *journal) run() {
	defer close(j.stopped)
	for more := true; more; {
		_, more = <-j.wake
		j.mu.Lock()
		g := j.open
		j.open, j.due = nil, false
		j.mu.Unlock()
		if g != nil && !j.write(g) {
			return
		}
	}
}

func (j *journal) write(g *group) bool {
	if j.disk.Write(g.batches...) != nil {
		return false
	}
	for _, c := range g.commits {
		c.db.durable.publish(c)
	}
	g.commits, g.batches = nil, nil
	close(g.done)
	return true
}

// close writes what is queued. Nothing may be appended afterwards.
func (j *journal) close() {
	j.mu.Lock()
	j.closed = true
	j.timer.Stop()
	close(j.wake)
	j.mu.Unlock()
	select {
	case <-j.stopped:
	case <-j.disk.Failed():
	}
}

// wait returns when the group is durable. A nil group is.
func (g *group) wait(ctx context.Context) error {
	if g == nil || g.isDone() {
		return nil
	}
	g.journal.hurry(g)
	select {
	case <-g.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-g.journal.disk.Failed():
		if g.isDone() {
			return nil
		}
		return ioError(g.journal.disk.Err())
	}
}

func (g *group) isDone() bool {
	select {
	case <-g.done:
		return true
	default:
		return false
	}
}
