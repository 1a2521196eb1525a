package cluster

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"

	"ovngo/ovsdb/internal/disk"
)

// A frame on a connection between members is its kind, four bytes of length, and its content.
type frame struct {
	kind       byte
	head, body []byte
	message    *pb.Message // encoded as the body when the frame is written
}

// The kinds of frame.
const (
	helloFrame   = iota // opens a connection
	verdictFrame        // answers a hello, or a snapshot
	raftFrame
	requestFrame
	reportFrame
	knockFrame    // from a member that is out of touch, only so that it is greeted or refused
	databaseFrame // in a snapshot: the id of the next database's last transaction
	rowsFrame
	endFrame
)

const (
	bufferBytes   = 64 << 10
	maxHelloBytes = 4096
	// stallLimit is how long a greeting, or one step of a snapshot, may take.
	stallLimit = 10 * time.Second
)

type link struct {
	net.Conn
	in  *bufio.Reader
	out *bufio.Writer
}

func newLink(conn net.Conn) *link {
	return &link{Conn: conn, in: bufio.NewReader(conn), out: bufio.NewWriterSize(conn, bufferBytes/4)}
}

func (l *link) write(f frame) (err error) {
	if f.message != nil {
		if f.body, err = proto.Marshal(f.message); err != nil {
			return err
		}
	}
	header := binary.BigEndian.AppendUint32(append(l.out.AvailableBuffer(), f.kind), uint32(len(f.head)+len(f.body)))
	_, _ = l.out.Write(append(header, f.head...)) // an error stays for the next write
	_, err = l.out.Write(f.body)
	return err
}

// writeNow also allows the next exchange stallLimit.
func (l *link) writeNow(f frame) error {
	_ = l.SetDeadline(time.Now().Add(stallLimit)) // fails only on a closed connection, as the write then does
	if err := l.write(f); err != nil {
		return err
	}
	return l.out.Flush()
}

func (l *link) read(limit uint32) (kind byte, content *disk.Reader, err error) {
	var header [5]byte
	if _, err := io.ReadFull(l.in, header[:]); err != nil {
		return 0, nil, err
	}
	size := binary.BigEndian.Uint32(header[1:])
	if size > limit {
		return 0, nil, fmt.Errorf("a message of %d bytes is past the limit of %d", size, limit)
	}
	body := make([]byte, size)
	_, err = io.ReadFull(l.in, body)
	return header[0], disk.NewReader(body), err
}

func (l *link) expect(want byte, limit uint32) (*disk.Reader, error) {
	_ = l.SetDeadline(time.Now().Add(stallLimit)) // likewise
	kind, content, err := l.read(limit)
	if err == nil && kind != want {
		err = fmt.Errorf("got a message of kind %d instead of %d", kind, want)
	}
	return content, err
}

func readMessage(content *disk.Reader, from uint64) (*pb.Message, error) {
	m := new(pb.Message)
	if err := proto.Unmarshal(content.Rest(), m); err != nil {
		return nil, err
	} else if m.GetFrom() != from {
		return nil, fmt.Errorf("member %x sent a message in the name of %x", from, m.GetFrom())
	}
	return m, nil
}
