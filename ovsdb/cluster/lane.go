package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"
)

// Frames go one way on a connection, and back comes only a pulse: a byte every absentTicks. Without it a
// connection that was cut would be given up, or taken up again, only on TCP's time, which runs to minutes.

// maxRedialTicks is the longest pause between attempts to reach a member.
const maxRedialTicks = 8

// keepSending dials whenever there is something to send and no connection.
func (t *transport) keepSending(ctx context.Context, s *sender) {
	var logged string
	for backoff := time.Duration(1); await(ctx, s.frames.ready); backoff = min(2*backoff, maxRedialTicks) {
		l, hangUp, err := t.n.dial(ctx, s.to, s.lane)
		if err == nil {
			logged, backoff, err = "", 1, t.stream(ctx, l, hangUp, s)
		}
		if ctx.Err() == nil && s.lane == controlLane && logged != err.Error() {
			logged = err.Error()
			t.n.log.Warn("cannot reach a member", "member", t.n.nameOf(s.to), "error", err)
		}
		s.frames.take()
		t.noteLoss(s)
		pause(ctx, backoff*tick)
	}
}

func (t *transport) noteLoss(s *sender) {
	if s.overflow.Store(false); s.lane == bulkLane {
		t.n.consensus.do(func() { t.n.consensus.raft.ReportUnreachable(s.to) })
		t.n.forwarder.resend(s.to)
	}
}

// stream returns why the connection has ended.
func (t *transport) stream(ctx context.Context, l *link, hangUp func(), s *sender) error {
	ctx, end := context.WithCancelCause(ctx)
	var listening sync.WaitGroup
	listening.Go(func() {
		end(l.followPulse())
		hangUp()
	})
	signal(s.frames.ready)
	end(s.frames.serve(ctx, func(frames []frame) error {
		for _, f := range frames {
			if err := l.write(f); err != nil {
				return err
			}
		}
		if s.overflow.Load() {
			t.noteLoss(s)
		}
		return l.out.Flush()
	}))
	hangUp()
	listening.Wait()
	return context.Cause(ctx)
}

func (l *link) followPulse() error {
	for {
		_ = l.SetReadDeadline(time.Now().Add(leaseTicks * tick)) // fails only on a closed connection
		if _, err := l.in.ReadByte(); errors.Is(err, os.ErrDeadlineExceeded) {
			return errors.New("the connection has fallen silent")
		} else if err != nil {
			return errors.New("the connection has ended")
		}
	}
}

func (l *link) pulse(ctx context.Context) {
	for pause(ctx, absentTicks*tick) {
		if _, err := l.Write([]byte{0}); err != nil {
			return
		}
	}
}

func (t *transport) receive(l *link, from uint64) error {
	ctx, stop := context.WithCancel(t.n.ctx)
	defer stop()
	t.spawn(func() { l.pulse(ctx) })
	for {
		kind, content, err := l.read(maxFrameBytes)
		switch {
		case errors.Is(err, io.EOF) || t.n.ctx.Err() != nil:
			return nil
		case err != nil:
			return err
		case kind == raftFrame:
			m, err := readMessage(content, from)
			if err != nil || m.GetType() == pb.MsgSnap {
				return errors.Join(errors.New("a Raft message is malformed"), err)
			}
			t.n.consensus.receive(m, nil)
		case kind == requestFrame:
			t.n.machine.enqueue(decodeEnvelope(content))
		case kind == reportFrame:
			t.n.consensus.takeReport(from, readNumbers(content))
		case kind != knockFrame:
			return fmt.Errorf("a message is of the unknown kind %d", kind)
		}
	}
}
