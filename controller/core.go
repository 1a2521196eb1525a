package controller

import (
	"log/slog"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/internal/problem"
	"ovngo/ovsdb"
)

// maxSightings is how many learnt addresses may wait for the Southbound
// database. More are dropped, and are learnt from a later packet.
const maxSightings = 4096

// A sighting is an address that a packet handler has learnt.
type sighting interface {
	// subject is the same for sightings of which only the last counts.
	subject() sighting
	// record returns the write that stores the sighting, if it is news.
	record(*engine.Run) (sbWrite, bool)
}

// core is a controller without its connections. It starts no goroutine and
// reads no clock: its owner hands it what has happened, calls settle, and takes
// away the writes.
type core struct {
	engine    *engine.Engine
	problems  *problem.Log
	view      *view
	installer *installer
	wiring    *wiring

	sbWrites   *pending[sbWrite]
	localEdits *pending[vswitch.Edit]
	sightings  map[sighting]sighting // by subject
}

func newCore(h host, log *slog.Logger) *core {
	e := engine.New(program, func(err error) { log.Error(err.Error()) })
	thisHost.set(e, h)
	return &core{
		engine: e, problems: problems.Log(e, log), view: newView(e), installer: newInstaller(e), wiring: newWiring(e, log),
		sbWrites: newPending(e, sbWrites), localEdits: newPending(e, localEdits),
		sightings: map[sighting]sighting{},
	}
}

func applyChanges[K, V comparable](e *engine.Engine, input engine.Input[K, V], changes map[K]*V) {
	for key, value := range changes {
		if value == nil {
			input.Delete(e, key)
		} else {
			input.Set(e, key, *value)
		}
	}
}

func (c *core) learn(s sighting) {
	if len(c.sightings) < maxSightings {
		c.sightings[s.subject()] = s
	}
}

// settle runs the rules, and passes their results on to the session and the switch.
func (c *core) settle() {
	c.engine.Settle()
	if c.view.advance() {
		c.engine.Settle()
	}
	if c.isHeld() {
		c.installer.hold()
	} else {
		c.installer.commit(c.view.complete)
		c.wiring.send(c.installer.progress())
	}
	c.problems.Flush()
}

func (c *core) isHeld() bool { return held.Has(c.engine.Peek(), only{}) }

func (c *core) takeLocalEdits() []vswitch.Edit {
	if c.isHeld() {
		return nil
	}
	return c.localEdits.list()
}

// takeSBWrites returns what the Southbound database lacks. A partial view lacks
// rows that the database has, so it gives none.
func (c *core) takeSBWrites() []sbWrite {
	if !c.view.complete || c.isHeld() {
		return nil
	}
	writes := c.sbWrites.list()
	for _, s := range c.sightings {
		if w, ok := s.record(c.engine.Peek()); ok {
			writes = append(writes, w)
		}
	}
	clear(c.sightings)
	return writes
}

func transactionOf(writes []sbWrite, nowMillis int64) *ovsdb.Transaction {
	t := new(ovsdb.Transaction)
	for _, w := range writes {
		w.addTo(t, nowMillis)
	}
	return t
}

// pending lists a set that is nearly always small, at a cost that does not
// depend on how large it once was.
type pending[K comparable] struct {
	engine  *engine.Engine
	set     engine.Set[K]
	touched map[K]only
}

func newPending[K comparable](e *engine.Engine, set engine.Set[K]) *pending[K] {
	p := &pending[K]{engine: e, set: set}
	set.Watch(e, func(k K) { put(&p.touched, k, only{}) })
	return p
}

func (p *pending[K]) list() (present []K) {
	for k := range p.touched {
		if p.set.Has(p.engine.Peek(), k) {
			present = append(present, k)
		} else {
			drop(&p.touched, k)
		}
	}
	return present
}

// put and drop keep a map nil while it is empty: ranging over a Go map costs as
// much as when it was largest.
func put[K comparable, V any](m *map[K]V, k K, v V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[k] = v
}

func drop[K comparable, V any](m *map[K]V, k K) {
	if delete(*m, k); len(*m) == 0 {
		*m = nil
	}
}
