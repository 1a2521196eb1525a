package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/disk"
)

// protocolVersion covers the frames and the entries of the log. It comes first in a hello, in every version.
const protocolVersion = 1

// A verdict is one of these, then a reason.
const (
	welcome = iota
	refused
	removed
)

// Serve takes a connection from another member's Dial, until it ends. The caller has proved that peer is at its other end.
func (n *Node) Serve(conn net.Conn, peer ovsdb.UUID) error {
	defer func() { _ = conn.Close() }()
	l := newLink(conn)
	release, ok := n.transport.track(l, raftID(peer))
	if !ok {
		return ovsdb.ErrClosed
	}
	defer release()
	hello, err := l.expect(helloFrame, maxHelloBytes)
	if err != nil {
		return err
	}
	purpose, refusal := n.judge(hello, peer)
	if err := l.writeNow(verdictOn(refusal)); err != nil || refusal != nil {
		return errors.Join(refusal, err)
	}
	if purpose == snapshotLane {
		return n.receiveSnapshot(l, raftID(peer))
	}
	_ = l.SetDeadline(time.Time{}) // fails only on a closed connection
	return n.transport.receive(l, raftID(peer))
}

func (n *Node) hello(purpose lane) frame {
	head := append(appendNumbers(nil, protocolVersion, uint64(purpose)), n.identity.Cluster[:]...)
	return frame{kind: helloFrame, head: disk.AppendBytes(disk.AppendBytes(head, n.digest), n.config.Address)}
}

func (n *Node) judge(hello *disk.Reader, peer ovsdb.UUID) (lane, error) {
	if version := hello.Number(); version != protocolVersion {
		return 0, fmt.Errorf("member %s speaks version %d of the cluster protocol, not %d: run the same release on all members", n.config.Name, protocolVersion, version)
	}
	purpose, cluster, digest, address := lane(hello.Number()), hello.UUID(), hello.Bytes(), hello.Text()
	switch {
	case hello.Err() != nil:
		return 0, errors.New("the greeting is malformed")
	case cluster != n.identity.Cluster:
		return 0, fmt.Errorf("member %s is in cluster %s, not %s", n.config.Name, n.identity.Cluster, cluster)
	case n.IsRemoved(peer):
		return 0, ErrRemoved
	case !bytes.Equal(digest, n.digest):
		return 0, fmt.Errorf("member %s has other database schemas: run the same release on all members", n.config.Name)
	}
	n.transport.learn(peer, address)
	return purpose, nil
}

func verdictOn(refusal error) frame {
	switch {
	case refusal == nil:
		return frame{kind: verdictFrame, head: []byte{welcome}}
	case errors.Is(refusal, ErrRemoved):
		return frame{kind: verdictFrame, head: []byte{removed}}
	}
	return frame{kind: verdictFrame, head: []byte{refused}, body: []byte(refusal.Error())}
}

func readVerdict(l *link) error {
	verdict, err := l.expect(verdictFrame, maxHelloBytes)
	if err != nil {
		return err
	}
	switch verdict.Number() {
	case welcome:
		return verdict.Err()
	case removed:
		return ErrRemoved
	}
	return errors.New(string(verdict.Rest()))
}

// dial connects to a member and greets it. The caller calls hangUp.
func (n *Node) dial(ctx context.Context, id uint64, purpose lane) (l *link, hangUp func(), err error) {
	member, addresses := n.transport.whereIs(id)
	var conn net.Conn
	err = errors.New("its address is not known yet")
	for i := 0; i < len(addresses) && err != nil; i++ {
		attempt, cancel := context.WithTimeout(ctx, leaseTicks*tick)
		conn, err = n.config.Dial(attempt, member, addresses[i])
		cancel()
	}
	if err != nil {
		return nil, nil, err
	}
	l = newLink(conn)
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	hangUp = func() { stop(); _ = conn.Close() }
	if err = l.writeNow(n.hello(purpose)); err == nil {
		err = readVerdict(l)
	}
	if err != nil {
		if hangUp(); errors.Is(err, ErrRemoved) {
			n.stop(ErrRemoved)
		}
		return nil, nil, err
	}
	_ = l.SetDeadline(time.Time{}) // fails only on a closed connection
	return l, hangUp, nil
}
