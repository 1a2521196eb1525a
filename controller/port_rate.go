package controller

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// While a port here has a rate, each uplink has a QoS row with a queue for every
// such port. The port's logical flow chooses the queue.
var (
	uplinks      = engine.NewIndex[only, string](program, "uplinks")
	queueOwners  = engine.NewIndex[int, sb.PortBinding](program, "owners of queues")
	wantedQueues = engine.NewIndex[only, int](program, "wanted queues")
	qosByUplink  = engine.NewIndex[string, string](program, "QoS rows of uplinks")
	// shapers has the QoS rows that are in use, by UUID.
	shapers   = engine.NewIndex[only, string](program, "QoS rows in use")
	queuesIn  = engine.NewIndex[string, int](program, "queues of QoS rows")
	policings = engine.NewIndex[string, vswitch.Policing](program, "policing of interfaces")
)

const (
	// maxRate is the most that Open vSwitch can give HTB: 32 bits of bytes a second.
	maxRate    = 8 * math.MaxUint32
	maxQueueID = 0xf000 - 1
	// idleQoS is what a stock controller leaves on an uplink.
	idleQoS = "linux-noop"
)

func init() {
	otherInterfaces.Each(noteUplink)
	hosted.Keys().Each(wantQueue)
	localnetPorts.Each(wantLocalnetQueue)
	qosRows.Each(noteQoS)
	queueRows.Each(noteQueue)
	uplinks.Each(shapeUplink)
	engine.Join(shapers, wantedQueues, keepQueue)
	queueRows.Each(pruneQueue)
	qosByUplink.Each(pruneQoS)
	guests.Each(wantPolicing)
	interfaces.Each(police)
}

func noteUplink(r *engine.Run, name string) {
	if i, _ := otherInterfaces.Get(r, name); i.Egress {
		uplinks.Add(r, only{}, name)
	}
}

// portNumber reads an option as a number up to most. It is zero if malformed, which northd reports.
func portNumber(r *engine.Run, port sb.PortBinding, key string, most int) int {
	n, _ := strconv.Atoi(port.Options(r).Get(key))
	return max(0, min(n, most))
}

func ratesOf(r *engine.Run, port sb.PortBinding) vswitch.Rates {
	return vswitch.Rates{
		Min: portNumber(r, port, "qos_min_rate", maxRate), Max: portNumber(r, port, "qos_max_rate", maxRate),
		Burst: portNumber(r, port, "qos_burst", maxRate),
	}
}

func wantQueue(r *engine.Run, port sb.PortBinding) {
	id := portNumber(r, port, "qdisc_queue_id", math.MaxInt)
	if id == 0 || id > maxQueueID || ratesOf(r, port) == (vswitch.Rates{}) {
		return
	}
	queueOwners.Add(r, id, port)
	wantedQueues.Add(r, only{}, id)
	if !uplinks.Any(r, only{}) {
		reportPort(r, port, sb.PortBindingColumns.Options.Column,
			"its qos options have no effect: no interface on this chassis has external_ids:ovn-egress-iface=true")
	}
}

func wantLocalnetQueue(r *engine.Run, port sb.PortBinding) {
	if joinedPorts.Has(r, port) {
		wantQueue(r, port)
	}
}

func noteQoS(r *engine.Run, uuid string) {
	if q, _ := qosRows.Get(r, uuid); q.Uplink != "" {
		qosByUplink.Add(r, q.Uplink, uuid)
	}
}

func noteQueue(r *engine.Run, key vswitch.QueueKey) { queuesIn.Add(r, key.QoS, key.ID) }

// shapeUplink names the link's speed, since Open vSwitch takes one that it cannot learn for 100 Mbit/s.
func shapeUplink(r *engine.Run, _ only, name string) {
	if !wantedQueues.Any(r, only{}) {
		return
	}
	i, _ := otherInterfaces.Get(r, name)
	uuid, _ := qosByUplink.Least(r, name, strings.Compare)
	present, _ := qosRows.Get(r, i.QoS)
	switch want := (vswitch.QoS{Type: vswitch.ShapingType, Uplink: name, MaxRate: min(cmp.Or(i.LinkSpeed, maxRate), maxRate)}); {
	case i.QoS != "" && i.QoS != uuid && present.Type != idleQoS:
		reportLocal(r, "Port", "qos", i.PortUUID, "uplink %q has another QoS already, so ports' rates do not hold on it", name)
		return
	case i.QoS != uuid || present != want:
		localEdits.Add(r, vswitch.SetQoS{UUID: uuid, Port: i.PortUUID, Uplink: name, MaxRate: want.MaxRate})
	}
	if uuid != "" {
		shapers.Add(r, only{}, uuid)
	}
}

// keepQueue meets two owners only under a stock northd, which numbers localnet ports apart.
func keepQueue(r *engine.Run, _ only, qos string, id int) {
	owner, _ := queueOwners.Least(r, id, func(a, b sb.PortBinding) int { return strings.Compare(a.LogicalPort(r), b.LogicalPort(r)) })
	key, rates := vswitch.QueueKey{QoS: qos, ID: id}, ratesOf(r, owner)
	if q, _ := queueRows.Get(r, key); q.Rates != rates {
		localEdits.Add(r, vswitch.SetQueue{Key: key, Queue: vswitch.Queue{UUID: q.UUID, Rates: rates}})
	}
}

func pruneQueue(r *engine.Run, key vswitch.QueueKey) {
	if started.get(r) && (!shapers.Has(r, only{}, key.QoS) || !wantedQueues.Has(r, only{}, key.ID)) {
		q, _ := queueRows.Get(r, key)
		localEdits.Add(r, vswitch.RemoveQueue{Key: key, UUID: q.UUID})
	}
}

func pruneQoS(r *engine.Run, _, uuid string) {
	if started.get(r) && !shapers.Has(r, only{}, uuid) && !queuesIn.Any(r, uuid) {
		localEdits.Add(r, vswitch.RemoveQoS{UUID: uuid})
	}
}

func wantPolicing(r *engine.Run, port sb.PortBinding, g guest) {
	if rate := portNumber(r, port, "policing_rate", math.MaxUint32); rate != 0 {
		policings.Add(r, g.iface, vswitch.Policing{Rate: rate, Burst: portNumber(r, port, "policing_burst", math.MaxUint32)})
	}
}

// police leaves alone what someone else has set on an interface whose port asks for nothing.
func police(r *engine.Run, name string) {
	i, _ := interfaces.Get(r, name)
	want, wanted := policings.Only(r, name)
	if wanted != i.Policed && started.get(r) || wanted && want != i.Policing {
		localEdits.Add(r, vswitch.SetPolicing{Interface: i.UUID, Policing: want})
	}
}
