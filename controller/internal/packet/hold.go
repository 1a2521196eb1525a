package packet

import (
	"container/list"
	"net/netip"
	"sync"
	"time"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

const (
	// MaxHeldPerNeighbor is how many packets wait for one next hop's MAC
	// address. One more displaces the oldest (RFC 4861, 7.2.2).
	MaxHeldPerNeighbor = 16
	// MaxHeldNeighbors and MaxHeldBytes bound all that is held. Beyond them, the
	// next hop that was wanted longest ago is given up, so a scan of dead
	// addresses does not shut out one that answers.
	MaxHeldNeighbors = 4096
	MaxHeldBytes     = 16 << 20
	// MaxHoldTime is the age beyond which a held packet is not sent on.
	MaxHoldTime = 10 * time.Second

	// inFlightTime is how long after a binding's flows are installed a packet
	// that missed them may still be on its way here.
	inFlightTime = time.Second
)

// resolve handles arp{} or nd_ns{}: it asks for the next hop's MAC address, and
// holds the packet that needed it.
func (h *Handlers) resolve(ask builder) handler {
	return func(r request) error {
		f, err := decode(r.packet)
		if err != nil {
			return err
		}
		hop, anyone := nextHop{r.datapath(), r.key(layout.OutPort), r.neighborIPv6()}, netip.IPv6Unspecified()
		if r.opcode == layout.OpcodeARP {
			hop.ip, anyone = r.neighborIPv4(), netip.IPv4Unspecified()
		}
		if f.src.Is4() != hop.ip.Is4() { // the packet has no addresses to lend to the request
			f.src, f.dst = anyone, hop.ip
		}
		if err := h.runBody(r, f, ask); err != nil {
			return err
		}
		if mac, known := h.held.hold(hop, r); known {
			h.forward(release{[]request{r}, mac})
		}
		return nil
	}
}

// Resolved sends on the packets held for n. Call it once the switch has the
// flows of n's MAC binding, so that later packets need no holding. It never blocks.
func (h *Handlers) Resolved(n Neighbor) {
	requests := h.held.release(nextHop{n.Datapath, n.Port, n.IP}, n.MAC)
	if len(requests) == 0 {
		return
	}
	select {
	case h.released <- release{requests, n.MAC}:
	default:
		h.overflow.Add(uint64(len(requests)))
	}
}

// Bindings is the service that hears of deleted MAC bindings. Without it, a
// packet that finds one gone within inFlightTime of its making would be taken for
// one that crossed it, and be sent to the old address.
type Bindings struct {
	Changes *Feed[Neighbor, struct{}]
	held    *holder
}

func (b *Bindings) attach(h *Handlers) { b.held = h.held }

func (b *Bindings) tick(time.Time) time.Time {
	for n, present := range b.Changes.Take() {
		if present == nil {
			b.held.forget(nextHop{n.Datapath, n.Port, n.IP}, n.MAC)
		}
	}
	return time.Time{}
}

// A release is packets whose next hop is now known.
type release struct {
	requests []request
	mac      [6]byte
}

func (h *Handlers) forward(rel release) {
	output := openflow.SetField(openflow.EthDst, openflow.MAC(rel.mac)).Then(openflow.Resubmit(layout.TableOutput))
	for _, r := range rel.requests {
		h.send(r.packet, r.restore().Then(output))
	}
}

type nextHop struct {
	datapath, port uint32
	ip             netip.Addr
}

type heldPacket struct {
	request
	since time.Time
}

type waitingRoom struct {
	hop     nextHop
	packets []heldPacket
}

type resolution struct {
	mac [6]byte
	at  time.Time
}

type holder struct {
	now func() time.Time

	mu     sync.Mutex
	byUse  list.List // of *waitingRoom, the least recently wanted first
	rooms  map[nextHop]*list.Element
	bytes  int
	recent map[nextHop]resolution
}

func newHolder(now func() time.Time) *holder {
	return &holder{now: now, rooms: map[nextHop]*list.Element{}, recent: map[nextHop]resolution{}}
}

// hold keeps r, unless hop has just been resolved and so never will be again.
func (h *holder) hold(hop nextHop, r request) (mac [6]byte, known bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	now := h.now()
	if last, ok := h.recent[hop]; ok && now.Sub(last.at) < inFlightTime {
		return last.mac, true
	}
	if h.rooms[hop] == nil {
		h.rooms[hop] = h.byUse.PushBack(&waitingRoom{hop: hop})
	}
	h.byUse.MoveToBack(h.rooms[hop])
	room := h.rooms[hop].Value.(*waitingRoom)
	if len(room.packets) == MaxHeldPerNeighbor {
		h.bytes -= room.packets[0].size()
		room.packets = append(room.packets[:0], room.packets[1:]...)
	}
	room.packets = append(room.packets, heldPacket{r, now})
	h.bytes += r.size()
	for len(h.rooms) > MaxHeldNeighbors || h.bytes > MaxHeldBytes {
		h.vacate(h.byUse.Front())
	}
	return mac, false
}

func (h *holder) release(hop nextHop, mac [6]byte) (requests []request) {
	h.mu.Lock()
	defer h.mu.Unlock()
	now := h.now()
	if len(h.recent) >= MaxHeldNeighbors {
		clear(h.recent)
	}
	h.recent[hop] = resolution{mac, now}
	if h.rooms[hop] == nil {
		return nil
	}
	for _, p := range h.vacate(h.rooms[hop]) {
		if now.Sub(p.since) <= MaxHoldTime {
			requests = append(requests, p.request)
		}
	}
	return requests
}

func (h *holder) forget(hop nextHop, mac [6]byte) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.recent[hop].mac == mac {
		delete(h.recent, hop)
	}
}

func (h *holder) vacate(e *list.Element) []heldPacket {
	room := h.byUse.Remove(e).(*waitingRoom)
	delete(h.rooms, room.hop)
	for _, p := range room.packets {
		h.bytes -= p.size()
	}
	return room.packets
}
