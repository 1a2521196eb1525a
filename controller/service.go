package controller

import (
	"log/slog"

	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
)

// A protocol with state or timers is a packet.Service, on the handlers'
// goroutine. Rules give it its settings, and act on its findings:
//
//	rules ──▶ Output ──feed──▶ service ──findings──▶ Input ──▶ rules ──▶ sbWrites
var serviceMakers []func(*wiring) packet.Service

// addService declares a service. Features call it from init.
func addService(build func(*wiring) packet.Service) { serviceMakers = append(serviceMakers, build) }

// wiring joins one engine to its services.
type wiring struct {
	engine   *engine.Engine
	log      *slog.Logger
	services []packet.Service
	offer    func(sighting) // never blocks; set before the services run

	fed, found chan struct{} // hold a token while a feed towards, or from, the services has changes
	senders    []func(progress)
	receivers  []func()
}

// progress is how far the switch is: the generation that has all that the rules
// now want, and the last that it has confirmed.
type progress struct{ wanted, confirmed uint64 }

func newWiring(e *engine.Engine, log *slog.Logger) *wiring {
	w := &wiring{engine: e, log: log, fed: make(chan struct{}, 1), found: make(chan struct{}, 1)}
	for _, build := range serviceMakers {
		w.services = append(w.services, build(w))
	}
	return w
}

// feed passes an output to a service as soon as it changes. It suits what a service answers with.
func feed[K comparable, V any](w *wiring, out engine.Output[K, V]) *packet.Feed[K, V] {
	return feedWhen(w, out, false)
}

// feedOnceInstalled holds a new value back until the switch has the flows that
// came with it. It suits what makes a service send packets.
func feedOnceInstalled[K comparable, V any](w *wiring, out engine.Output[K, V]) *packet.Feed[K, V] {
	return feedWhen(w, out, true)
}

func feedWhen[K comparable, V any](w *wiring, out engine.Output[K, V], awaitSwitch bool) *packet.Feed[K, V] {
	f := packet.NewFeed[K, V](w.fed)
	fill(w, f, out, awaitSwitch)
	return f
}

// fill may repeat a value that has not changed.
func fill[K comparable, V any](w *wiring, f *packet.Feed[K, V], out engine.Output[K, V], awaitSwitch bool) {
	var waiting map[K]uint64 // for this generation, or zero until that is known
	out.Watch(w.engine, func(k K) { put(&waiting, k, 0) })
	w.senders = append(w.senders, func(p progress) {
		for k, generation := range waiting {
			if generation == 0 {
				generation, waiting[k] = p.wanted, p.wanted
			}
			switch v, ok := out.Get(w.engine, k); {
			case !ok:
				f.Delete(k)
			case awaitSwitch && generation > p.confirmed:
				continue
			default:
				f.Set(k, v)
			}
			drop(&waiting, k)
		}
	})
}

// findings returns the feed by which a service fills an input.
func findings[K, V comparable](w *wiring, in engine.Input[K, V]) *packet.Feed[K, V] {
	f := packet.NewFeed[K, V](w.found)
	w.receivers = append(w.receivers, func() { applyChanges(w.engine, in, f.Take()) })
	return f
}

// receive takes in the services' findings.
func (w *wiring) receive() {
	for _, receive := range w.receivers {
		receive()
	}
}

// send passes on what has changed in a settled engine.
func (w *wiring) send(p progress) {
	for _, send := range w.senders {
		send(p)
	}
}
