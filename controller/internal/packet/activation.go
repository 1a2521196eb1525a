package packet

import (
	"time"

	"ovngo/controller/internal/layout"
)

// A Destination is a port, by tunnel keys, to which a guest is migrating.
type Destination struct{ Datapath, Port uint32 }

// Activator tells at which destinations the guest has announced itself. A
// finding lasts for as long as its destination is watched.
type Activator struct {
	changes, heard *Feed[Destination, struct{}]
	watched        map[Destination]struct{}
}

// NewActivator returns the service for activation-strategy=rarp.
func NewActivator(watched, heard *Feed[Destination, struct{}]) *Activator {
	return &Activator{watched, heard, map[Destination]struct{}{}}
}

func (a *Activator) attach(h *Handlers) { h.handlers[layout.OpcodeActivate] = a.hear }

func (a *Activator) tick(time.Time) time.Time {
	for d, present := range a.changes.Take() {
		if present != nil {
			a.watched[d] = struct{}{}
			continue
		}
		delete(a.watched, d)
		a.heard.Delete(d)
	}
	return time.Time{}
}

// hear reads nothing of the packet: the flow has matched all that matters.
func (a *Activator) hear(r request) error {
	d := Destination{r.datapath(), r.key(layout.InPort)}
	if _, ok := a.watched[d]; ok {
		a.heard.Set(d, struct{}{})
	}
	return nil
}
