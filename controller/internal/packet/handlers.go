// Package packet answers the packets that flows send to the controller.
//
// Concurrency: [Handlers.Enqueue] only files a packet in a fair queue. One
// goroutine, [Handlers.Run], takes packets from it and calls their handlers, so a
// handler's own state needs no lock. The exception is the packets held for a
// neighbor, which [Handlers.Resolved] reaches from the caller's goroutine.
//
// Packets come from guests and are not trusted.
package packet

import (
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"runtime/debug"
	"sync/atomic"
	"time"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

// A Neighbor is the MAC address of an IP address, as seen from a router's port.
type Neighbor struct {
	Datapath, Port uint32 // tunnel keys
	IP             netip.Addr
	MAC            [6]byte
}

// An FDBEntry says behind which port of a switch a MAC address is.
type FDBEntry struct {
	Datapath, Port uint32 // tunnel keys
	MAC            [6]byte
}

// Config connects the handlers to the rest of the controller. Its functions are
// all required, and are called from [Handlers.Run] alone. While one blocks, no
// packet is handled.
type Config struct {
	// Send gives a packet to the switch.
	Send func(openflow.PacketOut) error
	// Resume lets a paused packet go on.
	Resume func(openflow.PacketIn) error
	// LearnNeighbor is called for each put_arp and put_nd, repeats included.
	LearnNeighbor func(Neighbor)
	// LearnFDB is called for each put_fdb, repeats included.
	LearnFDB func(FDBEntry)
	// Services get their turn whenever Fed has a token.
	Services []Service
	Fed      <-chan struct{}
	// Logger defaults to slog's.
	Logger *slog.Logger
}

// Stats counts packets since the start.
type Stats struct {
	Handled  uint64 // including those that rightly get no answer
	Invalid  uint64 // malformed, or not of the protocol that the action needs
	Failed   uint64 // lost to a fault of the controller or its connection
	Overflow uint64 // dropped from a full queue
}

// A handler does what one opcode asks. Its error blames the packet.
type handler func(request) error

// Handlers is every packet handler, and the queue in front of them.
type Handlers struct {
	config   Config
	handlers map[layout.Opcode]handler
	now      func() time.Time
	queue    *fairQueue
	held     *holder
	released chan release // never closed

	handled, invalid, failed, overflow atomic.Uint64
	lastWarning                        atomic.Int64
}

// New returns handlers that do nothing until Run is called.
func New(config Config) *Handlers {
	if config.Logger == nil {
		config.Logger = slog.Default()
	}
	h := &Handlers{config: config, now: time.Now, queue: newFairQueue(), held: newHolder(time.Now), released: make(chan release, MaxHeldNeighbors)}
	h.handlers = map[layout.Opcode]handler{
		layout.OpcodeARP:        h.resolve(arpRequest),
		layout.OpcodeNDNS:       h.resolve(neighborSolicitation),
		layout.OpcodeNDNA:       h.reply(neighborAdvertisement(false)),
		layout.OpcodeNDNARouter: h.reply(neighborAdvertisement(true)),
		layout.OpcodeICMP:       h.reply(icmp),
		layout.OpcodeICMP4Error: h.reply(icmpError),
		layout.OpcodeICMP6Error: h.reply(icmpError),
		layout.OpcodeTCPReset:   h.reply(tcpReset),
		layout.OpcodeSCTPAbort:  h.reply(sctpAbort),
		layout.OpcodeReject:     h.reply(reject),
		layout.OpcodePutARP:     h.learnNeighbor(request.neighborIPv4),
		layout.OpcodePutND:      h.learnNeighbor(request.neighborIPv6),
		layout.OpcodePutFDB:     h.learnFDB,
	}
	for _, s := range config.Services {
		s.attach(h)
	}
	return h
}

// Enqueue hands over a packet from the switch. It never blocks.
func (h *Handlers) Enqueue(in openflow.PacketIn) {
	opcode, arguments, ok := layout.SplitUserdata(in.Userdata)
	if !ok || h.handlers[opcode] == nil {
		h.fault(fmt.Errorf("no handler for the userdata %.8x of a flow in table %d", in.Userdata, in.Table))
		return
	}
	h.overflow.Add(h.queue.push(request{opcode: opcode, arguments: arguments, packet: in.Packet, metadata: in.Metadata, origin: in}))
}

// Run handles packets until ctx ends.
func (h *Handlers) Run(ctx context.Context) {
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	for {
		if next := h.tick(); next.IsZero() {
			alarm.Stop()
		} else {
			alarm.Reset(time.Until(next))
		}
		select {
		case <-ctx.Done():
			return
		case <-alarm.C:
		case <-h.config.Fed:
		case r := <-h.released:
			h.forward(r)
		case <-h.queue.ready:
			if r, ok := h.queue.pop(); ok {
				h.tick() // the packet may come from a flow that is newer than the services' settings
				h.handle(r)
			}
		}
	}
}

// Stats returns the counters.
func (h *Handlers) Stats() Stats {
	return Stats{h.handled.Load(), h.invalid.Load(), h.failed.Load(), h.overflow.Load()}
}

func (h *Handlers) handle(r request) {
	defer h.survive("a packet handler")
	if err := h.handlers[r.opcode](r); err != nil {
		h.invalid.Add(1)
		h.config.Logger.Debug("ignored a packet", "opcode", r.opcode,
			"datapath", r.datapath(), "inport", r.key(layout.InPort), "cause", err)
		return
	}
	h.handled.Add(1)
}

// survive is deferred. Handlers are fuzzed without this net. It is here because
// a decoder's bug must not let one guest stop the chassis.
func (h *Handlers) survive(what string) {
	if cause := recover(); cause != nil {
		h.fault(fmt.Errorf("%s panicked: %v\n%s", what, cause, debug.Stack()))
	}
}

// fault logs at most once a second, since a guest can repeat it at will.
func (h *Handlers) fault(err error) {
	h.failed.Add(1)
	if now := time.Now().Unix(); h.lastWarning.Swap(now) != now {
		h.config.Logger.Warn("lost a packet sent to the controller", "cause", err)
	}
}

func (h *Handlers) send(packet []byte, actions openflow.Actions) {
	if err := h.config.Send(openflow.PacketOut{Packet: packet, Actions: actions}); err != nil {
		h.fault(err)
	}
}

// resume lets a paused request go on, with this packet and metadata.
func (h *Handlers) resume(r request, packet []byte, metadata openflow.Match) {
	r.origin.Packet, r.origin.Metadata = packet, metadata
	if err := h.config.Resume(r.origin); err != nil {
		h.fault(err)
	}
}

// A builder makes a new packet from the one that a flow matched. It returns
// nothing, and no error, for a packet that must not be answered.
type builder func(frame) ([]byte, error)

// reply runs the action's body on the packet that build makes.
func (h *Handlers) reply(build builder) handler {
	return func(r request) error {
		f, err := decode(r.packet)
		if err != nil {
			return err
		}
		return h.runBody(r, f, build)
	}
}

func (h *Handlers) runBody(r request, f frame, build builder) error {
	packet, err := build(f)
	if err != nil || packet == nil {
		return err
	}
	var body openflow.Actions
	if err := body.UnmarshalBinary(r.arguments); err != nil {
		h.fault(fmt.Errorf("bad actions in a flow's userdata: %w", err))
	} else if !body.IsZero() {
		h.send(packet, r.restore().Then(body))
	}
	return nil
}
