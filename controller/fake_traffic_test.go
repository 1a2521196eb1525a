package controller

import (
	"cmp"
	"fmt"

	"ovngo/controller/internal/vswitch"
)

// fakeTraffic is the QoS, Queue and Mirror tables of a fakeLocal.
type fakeTraffic struct {
	qos     map[string]vswitch.QoS
	queues  map[vswitch.QueueKey]vswitch.Queue
	mirrors map[string]vswitch.Mirror
	taps    map[vswitch.Tap]only
}

func (l *fakeLocal) newUUID() string {
	l.lastPort++
	return fmt.Sprint("row", l.lastPort)
}

func (l *fakeLocal) setTap(tap vswitch.Tap, on bool) {
	drop(&l.taps, tap)
	put(&l.changes.Taps, tap, nil)
	if on {
		put(&l.taps, tap, only{})
		put(&l.changes.Taps, tap, &struct{}{})
	}
}

func (l *fakeLocal) applyToTraffic(edit vswitch.Edit) {
	switch e := edit.(type) {
	case vswitch.SetQoS:
		uuid := cmp.Or(e.UUID, l.newUUID())
		change(l, &l.qos, &l.changes.QoS, uuid, vswitch.QoS{Type: vswitch.ShapingType, Uplink: e.Uplink, MaxRate: e.MaxRate})
		l.amend(l.names[e.Port], func(i *vswitch.Interface) { i.QoS = uuid })
	case vswitch.RemoveQoS:
		if uplink := l.qos[e.UUID].Uplink; l.outer[uplink].QoS == e.UUID {
			l.amend(uplink, func(i *vswitch.Interface) { i.QoS = "" })
		}
		change(l, &l.qos, &l.changes.QoS, e.UUID, vswitch.QoS{})
	case vswitch.SetQueue:
		change(l, &l.queues, &l.changes.Queues, e.Key, vswitch.Queue{UUID: cmp.Or(e.Queue.UUID, l.newUUID()), Rates: e.Queue.Rates})
	case vswitch.RemoveQueue:
		change(l, &l.queues, &l.changes.Queues, e.Key, vswitch.Queue{})
	case vswitch.SetPolicing:
		l.amend(l.names[e.Interface], func(i *vswitch.Interface) { i.Policing, i.Policed = e.Policing, e.Policing.Rate != 0 })
	case vswitch.SetMirror:
		change(l, &l.mirrors, &l.changes.Mirrors, cmp.Or(e.UUID, l.newUUID()), e.Mirror)
	case vswitch.RemoveMirror:
		change(l, &l.mirrors, &l.changes.Mirrors, e.UUID, vswitch.Mirror{})
	case vswitch.SetTap:
		l.setTap(e.Tap, e.On)
	case vswitch.SetSink:
		if e.Interface == "" {
			l.add(e.Name, vswitch.Interface{})
		}
		l.amend(e.Name, func(i *vswitch.Interface) { i.Sink = e.Sink })
	default:
		panic(fmt.Sprintf("the fake has no edit %T", edit))
	}
}

func (l *fakeLocal) copyTraffic(to *fakeLocal) {
	for uuid, q := range l.qos {
		change(to, &to.qos, &to.changes.QoS, uuid, q)
	}
	for key, q := range l.queues {
		change(to, &to.queues, &to.changes.Queues, key, q)
	}
	for uuid, m := range l.mirrors {
		change(to, &to.mirrors, &to.changes.Mirrors, uuid, m)
	}
	for tap := range l.taps {
		to.setTap(tap, true)
	}
}
