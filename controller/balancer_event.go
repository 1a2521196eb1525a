package controller

import (
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// raisedEvents has this chassis's events that the cloud manager has yet to
// delete. None is raised again meanwhile, so a guest cannot fill the database.
var raisedEvents = engine.NewSet[packet.Event](program, "raised events")

func init() {
	conditionalTables = append(conditionalTables, sb.ControllerEventTable.Table)
	system.each(monitorEvents)
	engine.Rows(program, sb.ControllerEventTable).Each(noteRaisedEvent)
	addService(reportEvents)
}

func monitorEvents(r *engine.Run, _ only) {
	if me := thisChassis(r); !me.IsZero() {
		monitor(r, sb.ControllerEventColumns.Chassis.To(me))
	}
}

func noteRaisedEvent(r *engine.Run, row sb.ControllerEvent) {
	if info := row.EventInfo(r); row.Chassis(r) == thisChassis(r) {
		raisedEvents.Add(r, packet.Event{VIP: info.Get("vip"), Protocol: info.Get("protocol"), Balancer: info.Get("load_balancer")})
	}
}

func reportEvents(w *wiring) packet.Service {
	var count int64
	return packet.Events(func(e packet.Event) {
		count++
		w.offer(seenEvent{Event: e, number: count})
	})
}

// seenEvent is a packet for a VIP without backends, and then the write that says so.
type seenEvent struct {
	packet.Event
	number  int64
	chassis sb.Chassis
}

func (e seenEvent) subject() sighting { return seenEvent{Event: e.Event} }

func (e seenEvent) record(r *engine.Run) (sbWrite, bool) {
	e.chassis = thisChassis(r)
	return e, !e.chassis.IsZero() && !raisedEvents.Has(r, e.Event)
}

func (e seenEvent) addTo(t *ovsdb.Transaction, _ int64) {
	c := &sb.ControllerEventColumns
	insert(t, sb.ControllerEventTable, c.EventType.To(lang.EmptyBackends), c.Chassis.To(e.chassis), c.SeqNum.To(e.number),
		c.EventInfo.To(map[string]string{"vip": e.VIP, "protocol": e.Protocol, "load_balancer": e.Balancer}))
}
