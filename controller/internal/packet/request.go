package packet

import (
	"net/netip"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

// A request is a packet from the switch, with its userdata taken apart.
type request struct {
	opcode    layout.Opcode
	arguments []byte
	packet    []byte
	metadata  openflow.Match
	origin    openflow.PacketIn // for resuming
}

func (r request) size() int { return len(r.packet) + len(r.arguments) }

func (r request) key(f openflow.Field) uint32 { return uint32(r.metadata.Value(f.All()).Lo) }

func (r request) datapath() uint32 { return r.key(layout.Datapath) }

func (r request) neighborIPv4() netip.Addr { return r.metadata.Value(layout.NeighborIPv4.All()).IPv4() }

func (r request) neighborIPv6() netip.Addr { return r.metadata.Value(layout.NeighborIPv6.All()).IPv6() }

// restore returns the actions that put a packet where the request was in the
// logical network. Its physical port, tunnel and conntrack state are left behind.
func (r request) restore() openflow.Actions {
	var logical openflow.Match
	for _, f := range [...]openflow.Field{
		layout.Datapath, openflow.PktMark, openflow.XXReg(0), openflow.XXReg(1), openflow.XXReg(2), openflow.XXReg(3),
	} {
		value, mask := r.metadata.Get(f)
		logical = logical.With(f, value, mask)
	}
	return openflow.SetFields(logical)
}
