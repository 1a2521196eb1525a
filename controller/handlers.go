package controller

import (
	"errors"
	"sync/atomic"

	"ovngo/controller/internal/packet"
	"ovngo/openflow"
)

// An outlet is the switch to which the packet handlers send. They outlive any one bridge.
type outlet struct {
	current atomic.Pointer[openflow.Switch]
}

var errNoBridge = errors.New("there is no integration bridge")

func (o *outlet) send(p openflow.PacketOut) error {
	if sw := o.current.Load(); sw != nil {
		return sw.Send(p)
	}
	return errNoBridge
}

func (o *outlet) resume(p openflow.PacketIn) error {
	if sw := o.current.Load(); sw != nil {
		return sw.Resume(p)
	}
	return errNoBridge
}

func newHandlers(w *wiring, out *outlet, sightings chan<- sighting) *packet.Handlers {
	w.offer = func(s sighting) {
		select {
		case sightings <- s:
		default: // see maxSightings
		}
	}
	return packet.New(packet.Config{
		Send:          out.send,
		Resume:        out.resume,
		LearnNeighbor: func(n packet.Neighbor) { w.offer(seenNeighbor(n)) },
		LearnFDB:      func(e packet.FDBEntry) { w.offer(seenStation(e)) },
		Services:      w.services,
		Fed:           w.fed,
		Logger:        w.log,
	})
}
