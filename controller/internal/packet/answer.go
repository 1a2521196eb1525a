package packet

import (
	"encoding/binary"
	"errors"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

// An answerer turns a paused request into its answer. It keeps the request's
// addresses and ports, which later flows match and then turn round. It returns
// nothing, and no error, for a request that is to go on unanswered.
type answerer func(r request, f frame) ([]byte, error)

// answer resumes the packet whatever becomes of it.
func (h *Handlers) answer(build answerer) handler {
	return func(r request) error {
		result, arguments, ok := layout.SplitResult(r.arguments)
		if !ok {
			h.fault(errors.New("a flow's userdata does not say where the result goes"))
			return nil
		}
		r.arguments = arguments
		var reply []byte
		f, err := decode(r.packet)
		if err == nil {
			reply, err = build(r, f)
		}
		if err != nil || reply == nil {
			h.resume(r, r.packet, r.metadata)
			return err
		}
		h.resume(r, reply, r.metadata.WithSubfield(result, openflow.Uint(1)))
		return nil
	}
}

// udpPorts is a datagram's source and destination.
type udpPorts struct{ src, dst uint16 }

// udpPayload returns the content of a whole datagram.
func (f frame) udpPayload() (udpPorts, []byte, error) {
	const header = 8
	be, in := binary.BigEndian, f.transport
	switch {
	case f.protocol != layers.IPProtocolUDP || f.laterFragment:
		return udpPorts{}, nil, errProtocol
	case len(in) < header || int(be.Uint16(in[4:])) > len(in) || be.Uint16(in[4:]) < header:
		return udpPorts{}, nil, errTruncated
	}
	return udpPorts{be.Uint16(in), be.Uint16(in[2:])}, in[header:be.Uint16(in[4:])], nil
}

// withUDP returns a datagram that has f's addresses.
func (f frame) withUDP(ports udpPorts, payload []byte) ([]byte, error) {
	f.class = 0
	header := &layers.UDP{SrcPort: layers.UDPPort(ports.src), DstPort: layers.UDPPort(ports.dst)}
	return f.ip(layers.IPProtocolUDP, header, gopacket.Payload(payload))
}

// withICMP6 returns a packet that has f's addresses, from a message that lacks its checksum.
func (f frame) withICMP6(message []byte) ([]byte, error) {
	const header = 4
	if len(message) < header {
		return nil, errTruncated
	}
	return f.nd(message[0], gopacket.Payload(message[header:]))
}

// A SwitchPort is where a packet that the controller makes enters a logical switch.
type SwitchPort struct{ Datapath, Port uint32 } // tunnel keys

func (p SwitchPort) enter() openflow.Actions {
	return openflow.SetFields(openflow.Match{}.WithUint(layout.Datapath, uint64(p.Datapath)).WithUint(layout.InPort, uint64(p.Port)))
}
