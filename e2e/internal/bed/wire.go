package bed

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
	"syscall"

	"golang.org/x/sys/unix"
)

// The kinds of VLAN tag, by their EtherTypes.
const (
	CustomerTag = 0x8100 // IEEE 802.1Q
	ServiceTag  = 0x88a8 // IEEE 802.1ad
)

const (
	// MaxFrame is room for any frame.
	MaxFrame = 65536

	tagOffset, tagSize = 12, 4
)

// A Tag is a VLAN header. The zero Tag stands for none.
type Tag struct{ Kind, VLAN uint16 }

// On returns the frame with t as its outer tag.
func (t Tag) On(frame []byte) []byte {
	if t == (Tag{}) {
		return frame
	}
	header := binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(nil, t.Kind), t.VLAN)
	return slices.Concat(frame[:tagOffset], header, frame[tagOffset:])
}

// Untag splits a frame into its outer tag and the rest.
func Untag(frame []byte) (Tag, []byte) {
	if len(frame) < tagOffset+tagSize {
		return Tag{}, frame
	}
	t := Tag{binary.BigEndian.Uint16(frame[tagOffset:]), binary.BigEndian.Uint16(frame[tagOffset+2:]) & 0xfff}
	if t.Kind != CustomerTag && t.Kind != ServiceTag {
		return Tag{}, frame
	}
	return t, slices.Concat(frame[:tagOffset], frame[tagOffset+tagSize:])
}

// A packetSocket carries one Ethernet frame per Read or Write.
type packetSocket struct {
	*os.File
	raw syscall.RawConn
}

// OpenWire returns a socket that sends frames on a link, and reads those that
// arrive there, each as it was on the wire.
func (n *Namespace) OpenWire(name string) (io.ReadWriteCloser, error) {
	link, err := n.links.LinkByName(name)
	if err != nil {
		return nil, err
	}
	var fd int
	if err := n.Do(func() (err error) {
		fd, err = unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
		return err
	}); err != nil {
		return nil, err
	}
	s := packetSocket{File: os.NewFile(uintptr(fd), name)}
	s.raw, err = s.SyscallConn()
	all := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, unix.ETH_P_ALL))
	if err = errors.Join(err,
		unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_IGNORE_OUTGOING, 1),
		unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_AUXDATA, 1),
		unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: all, Ifindex: link.Attrs().Index}),
	); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Read puts back the tag that the kernel takes off every frame, and outlasts a link that is down.
func (s packetSocket) Read(buffer []byte) (n int, err error) {
	control, size := make([]byte, 64), 0
	if closed := s.raw.Read(func(fd uintptr) bool {
		for err = unix.ENETDOWN; errors.Is(err, unix.ENETDOWN) || errors.Is(err, unix.EINTR); {
			n, size, _, _, err = unix.Recvmsg(int(fd), buffer, control, 0)
		}
		return !errors.Is(err, unix.EAGAIN)
	}); closed != nil || err != nil {
		return 0, errors.Join(closed, err)
	}
	var about unix.TpacketAuxdata
	if _, err := binary.Decode(control[unix.CmsgLen(0):size], binary.NativeEndian, &about); err != nil {
		return 0, err
	}
	if about.Status&unix.TP_STATUS_VLAN_VALID != 0 {
		n = copy(buffer, Tag{about.Vlan_tpid, about.Vlan_tci}.On(buffer[:n]))
	}
	return n, nil
}

// relay passes frames on until from is closed. Those for which edit returns nil are dropped.
func relay(from io.Reader, to io.Writer, edit func([]byte) []byte) {
	for buffer := make([]byte, MaxFrame); ; {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		if frame := edit(buffer[:n]); frame != nil {
			_, _ = to.Write(frame) // a wire may lose frames
		}
	}
}
