package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// noPort is what get_fdb gives for an address that has not been learnt.
const noPort = "none"

// tunnelKeys is a port as FDB rows name it.
type tunnelKeys struct{ datapath, port int }

var (
	learningPorts    = engine.NewSet[tunnelKeys](program, "ports that learn")
	learningSwitches = groupFor(ovsdb.UUID{}, "switches that learn")
	learntStations   = reconcile.Share(southbound, sb.FDBTable)
)

func init() {
	switchPorts.Each(lookUpSenders)
	once.Each(learnSenders)
	engine.Rows(program, sb.FDBTable).Each(forgetStrayStation)
}

// learns reports whether the switch learns which of its unknown addresses are behind a port.
func (p switchPort) learns(r *engine.Run) bool {
	if !p.addresses(r).unknown || p.row.PortSecurity(r).Len() > 0 || !p.enabled(r) {
		return false
	}
	return p.is(r, plainPort) || p.is(r, localnetPort) && boolOption(r, switchPortColumns.Options, p.row, "localnet_learn_fdb", false)
}

func lookUpSenders(r *engine.Run, p switchPort) {
	if !p.learns(r) {
		return
	}
	lookup := action.Join(register.Learning.Set, action.LookupFDB(register.SenderKnown, field.InPort, field.EthSrc))
	if p.is(r, localnetPort) {
		// A guest's frames reach other chassis by their localnet port, which
		// must not take the address away from the guest's own.
		lookup = action.Join(lookup, action.GetFDB(field.OutPort, field.EthSrc))
	}
	p.flows(r).onlyAt(p.name).add(stage.FDBLookup, 100, field.InPort.Is(p.name), lookup, action.Next)
	key, _ := portKeys.Get(r, p.name)
	learningPorts.Add(r, tunnelKeys{p.on.key(r), key})
	learningSwitches.include(r, p.on.datapath)
}

func learnSenders(r *engine.Run, _ struct{}) {
	flows, nowhere := learningSwitches.flows(r), field.OutPort.Is(noPort)
	flows.add(stage.FDBLearn, 100, match.And(register.Learning.On, register.SenderKnown.Off, nowhere),
		action.PutFDB(field.InPort, field.EthSrc), action.Next)
	flows.add(stage.FDBLearn, 50, register.Learning.On, field.OutPort.Set(noPort), action.Next)

	flows.add(stage.Forward, 2, match.All, action.GetFDB(field.OutPort, field.EthDst), action.Next)
	flows.add(stage.ForwardUnknown, 50, nowhere, sendTo(floodUnknown.name))
	flows.add(stage.ForwardUnknown, 1, match.All, action.Output)
}

// forgetStrayStation deletes what was learnt on a port that has gone or learns no more.
func forgetStrayStation(r *engine.Run, row sb.FDB) {
	if !learningPorts.Has(r, tunnelKeys{int(row.DPKey(r)), int(row.PortKey(r))}) {
		learntStations.Delete(r, row)
	}
}
