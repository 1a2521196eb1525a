package vswitch

import (
	"strconv"

	"github.com/ovn-kubernetes/libovsdb/ovsdb"
)

const (
	qosTable   = "QoS"
	queueTable = "Queue"

	keyUplink  = "ovngo-uplink"
	keyPoliced = "ovngo-policed"
)

// QoS is a row of the QoS table.
type QoS struct {
	Type    string
	Uplink  string // the interface that a controller made it for, or empty if it is someone else's
	MaxRate int    // in bit/s
}

// A QueueKey is the place of a queue in one of the controller's QoS rows.
type QueueKey struct {
	QoS string // its UUID
	ID  int
}

// Queue is a row of the Queue table.
type Queue struct {
	UUID  string
	Rates Rates
}

// Rates are in bit/s, and the burst is in bits. Zero is unset.
type Rates struct{ Min, Max, Burst int }

type qosRow struct {
	UUID        string            `ovsdb:"_uuid"`
	Type        string            `ovsdb:"type"`
	Queues      map[int]string    `ovsdb:"queues"`
	OtherConfig map[string]string `ovsdb:"other_config"`
	ExternalIDs map[string]string `ovsdb:"external_ids"`
}

type queueRow struct {
	UUID        string            `ovsdb:"_uuid"`
	OtherConfig map[string]string `ovsdb:"other_config"`
}

// readQueues reads both tables again when either changes, as ovs-vswitchd does.
func (p *replica) readQueues(u *Update, rows rowSet, read reader) {
	if len(rows[qosTable])+len(rows[queueTable]) == 0 {
		return
	}
	for uuid := range p.qos {
		rows.add(qosTable, uuid)
	}
	all, queues := map[string]QoS{}, map[QueueKey]Queue{}
	for uuid := range rows[qosTable] {
		row, ok := read(qosTable, uuid).(*qosRow)
		if !ok {
			continue
		}
		if all[uuid] = (QoS{row.Type, row.ExternalIDs[keyUplink], number(row.OtherConfig["max-rate"])}); all[uuid].Uplink == "" {
			continue
		}
		for id, member := range row.Queues {
			if q, ok := read(queueTable, member).(*queueRow); ok {
				c := q.OtherConfig
				queues[QueueKey{uuid, id}] = Queue{member, Rates{number(c["min-rate"]), number(c["max-rate"]), number(c["burst"])}}
			}
		}
	}
	u.QoS, u.Queues = difference(p.qos, all), difference(p.queues, queues)
	p.qos, p.queues = all, queues
}

// number is zero for what is not one.
func number(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

func numbers(values map[string]int) ovsdb.OvsMap {
	texts := map[string]string{}
	for key, n := range values {
		if n != 0 {
			texts[key] = strconv.Itoa(n)
		}
	}
	return pairs(texts)
}

// ShapingType is the kind of QoS that a controller sets up.
const ShapingType = "linux-htb"

// SetQoS puts a controller's QoS row on a port, making the row if UUID is empty.
type SetQoS struct {
	UUID, Port string
	Uplink     string
	MaxRate    int
}

func (e SetQoS) addTo(t *transaction) {
	id := ovsdb.UUID{GoUUID: e.UUID}
	columns := ovsdb.Row{
		"type": ShapingType, "other_config": numbers(map[string]int{"max-rate": e.MaxRate}),
		"external_ids": pairs(map[string]string{keyUplink: e.Uplink}),
	}
	if e.UUID == "" {
		id = t.insert(qosTable, columns)
	} else {
		t.update(qosTable, row(e.UUID), columns)
	}
	t.update(portTable, row(e.Port), ovsdb.Row{"qos": id})
}

// RemoveQoS deletes a controller's QoS row, once it has no queues.
type RemoveQoS struct{ UUID string }

func (e RemoveQoS) addTo(t *transaction) {
	id := ovsdb.UUID{GoUUID: e.UUID}
	t.mutate(portTable, []ovsdb.Condition{ovsdb.NewCondition("qos", ovsdb.ConditionIncludes, id)}, remove("qos", id))
	t.delete(qosTable, e.UUID)
}

// SetQueue sets the rates of a queue, making it if its UUID is empty.
type SetQueue struct {
	Key   QueueKey
	Queue Queue
}

func (e SetQueue) addTo(t *transaction) {
	r := e.Queue.Rates
	columns := ovsdb.Row{"other_config": numbers(map[string]int{"min-rate": r.Min, "max-rate": r.Max, "burst": r.Burst})}
	if e.Queue.UUID != "" {
		t.update(queueTable, row(e.Queue.UUID), columns)
		return
	}
	entry := ovsdb.OvsMap{GoMap: map[any]any{e.Key.ID: t.insert(queueTable, columns)}}
	t.mutate(qosTable, row(e.Key.QoS), insert("queues", entry))
}

// RemoveQueue deletes a queue.
type RemoveQueue struct {
	Key  QueueKey
	UUID string
}

func (e RemoveQueue) addTo(t *transaction) {
	t.mutate(qosTable, row(e.Key.QoS), remove("queues", ovsdb.OvsSet{GoSet: []any{e.Key.ID}}))
	t.delete(queueTable, e.UUID)
}

// Policing limits what an interface takes in, in kbit/s and kbit.
type Policing struct{ Rate, Burst int }

// SetPolicing polices an interface, and notes whether that is a controller's doing.
type SetPolicing struct {
	Interface string // its UUID
	Policing  Policing
}

func (e SetPolicing) addTo(t *transaction) {
	mark := ""
	if e.Policing.Rate != 0 {
		mark = strconv.FormatBool(true)
	}
	t.update(interfaceTable, row(e.Interface), ovsdb.Row{"ingress_policing_rate": e.Policing.Rate, "ingress_policing_burst": e.Policing.Burst})
	t.mutate(interfaceTable, row(e.Interface), replace("external_ids", map[string]string{keyPoliced: mark})...)
}
