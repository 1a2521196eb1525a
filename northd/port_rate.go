package northd

import (
	"math"
	"strconv"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// A port with a rate has a queue on its chassis's uplinks. Queue ids are unique
// among all ports, so a port keeps its own when it moves.
var (
	queueIDs   = engine.NewAllocator[nb.LogicalSwitchPort, struct{}](program, "queue ids")
	ratedPorts = engine.NewSet[switchPort](program, "ports with a queue")
)

// maxQueueID is the last that Open vSwitch can give a class of Linux's HTB.
const maxQueueID, queueOption = 0xf000 - 1, "qdisc_queue_id"

func init() {
	switchPorts.Each(checkRates)
	ratedPorts.Each(claimQueue)
	ratedPorts.Each(useQueue)
	describeBinding(nameQueue)
}

func checkRates(r *engine.Run, p switchPort) {
	options := switchPortColumns.Options
	value := func(key string, most int) int { return numberOption(r, options, p.row, key, 0, most, 0) }
	least, most, burst := value("qos_min_rate", math.MaxInt), value("qos_max_rate", math.MaxInt), value("qos_burst", math.MaxInt)
	policed, policedBurst := value("policing_rate", math.MaxUint32), value("policing_burst", math.MaxUint32)
	report := func(format string) { problems.Report(r, options.Column, p.row.UUID(), format, p.name) }
	switch {
	case least|most|burst == 0:
	case !p.is(r, plainPort, localnetPort):
		report("the qos options of port %q are ignored: they are for a guest's port or a localnet port")
	case most != 0 && least > most:
		report("qos_min_rate of port %q is above its qos_max_rate, and is taken as that")
		fallthrough
	default:
		ratedPorts.Add(r, p)
	}
	switch {
	case policed == 0 && policedBurst != 0:
		report("policing_burst of port %q is ignored: it needs policing_rate")
	case policed != 0 && !p.hasInterface(r):
		report("policing_rate of port %q is ignored: the port has no interface of its own")
	case policed != 0 && p.chassisLacks(r, laterSettings):
		report("policing_rate of port %q is ignored: its chassis does not run ovngo")
	}
}

// hasInterface reports whether the port is one whole interface of an integration bridge.
func (p switchPort) hasInterface(r *engine.Run) bool {
	parent, _ := p.row.ParentName(r)
	return p.is(r, plainPort, localPort) && parent == ""
}

func claimQueue(r *engine.Run, p switchPort) {
	stored, _ := strconv.Atoi(p.binding.Options(r).Get(queueOption)) // zero is none
	queueIDs.Claim(r, p.row, engine.Claim[struct{}]{Min: 1, Max: maxQueueID, Stored: stored})
}

func nameQueue(r *engine.Run, p switchPort, b *bindingDraft) {
	if b.options.Datum.Len() == 0 {
		return // most ports so need no record of a read
	}
	if id, ok := queueIDs.Get(r, p.row); ok {
		b.setOption(queueOption, strconv.Itoa(id))
	}
}

// useQueue shapes what a guest sends, or what a localnet port takes to the physical network.
func useQueue(r *engine.Run, p switchPort) {
	flows := p.flows(r).onlyAt(p.name)
	switch id, ok := queueIDs.Get(r, p.row); {
	case !ok:
		problems.Report(r, switchPortColumns.Options.Column, p.row.UUID(), "port %q has no rate: all %d queues are in use", p.name, maxQueueID)
	case p.is(r, localnetPort):
		flows.add(stage.Deliver, 10, field.OutPort.Is(p.name), action.SetQueue(id), action.Output)
	default:
		flows.add(stage.PortSecurityIn, 10, field.InPort.Is(p.name), action.SetQueue(id), action.Next)
	}
}
