package northd

import (
	"math"
	"time"

	"ovngo/internal/agenda"
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// An ageing removes the rows of one table that have outlived their deadline.
// Rules set the deadlines, and a reaper, which has a clock, says which have come.
type ageing struct {
	limitOption string
	deadlines   engine.Output[ovsdb.UUID, int64] // in milliseconds since 1970
	expired     engine.Input[ovsdb.UUID, struct{}]
}

// batchPause is the rest after as many removals as the limit allows.
const batchPause = 5 * time.Second

const fdbAgeOption = "fdb_age_threshold"

var (
	macBindingAgeing = newAgeing(sb.MACBindingTable.Table, "mac_binding_removal_limit")
	fdbAgeing        = newAgeing(sb.FDBTable.Table, "fdb_removal_limit")

	macBindingLifetimes = engine.NewMemo(program, macBindingLifetime)
	fdbLifetimes        = engine.NewMemo(program, fdbLifetime)
	ageingSwitchesByKey = engine.NewIndex[int64, nb.LogicalSwitch](program, "switches that age their FDB")
)

func init() {
	routers.Each(checkMACBindingLifetime)
	switches.Each(listAgeingSwitch)
	engine.Rows(program, sb.MACBindingTable).Each(ageMACBinding)
	engine.Rows(program, sb.FDBTable).Each(ageFDBEntry)
}

func newAgeing(table *ovsdb.Table, limitOption string) ageing {
	a := ageing{
		limitOption: limitOption,
		deadlines:   engine.NewOutput[ovsdb.UUID, int64](program, "deadlines of "+table.Name()),
		expired:     engine.NewInput[ovsdb.UUID, struct{}](program, "expired "+table.Name()),
	}
	a.expired.Each(reconcile.Share(southbound, ovsdb.TableOf[ovsdb.UUID]{Table: table}).Delete)
	once.Each(func(r *engine.Run, _ struct{}) { a.limit(r) }) // for its problems
	return a
}

func (a ageing) limit(r *engine.Run) int {
	return numberOption(r, nb.NBGlobalColumns.Options, northGlobal(r), a.limitOption, 0, math.MaxUint32, 0)
}

// lifetime reads a threshold in seconds. It is off while a chassis does not stamp its rows, which would all seem old.
func lifetime[R ovsdb.RowID](r *engine.Run, column ovsdb.MapColumn[R, string, string], row R, key, feature string) time.Duration {
	seconds := numberOption(r, column, row, key, 0, math.MaxUint32, 0)
	if seconds == 0 {
		return 0
	}
	if name, lacks := chassisLacking(r, feature); lacks {
		problems.Report(r, column.Column, ovsdb.UUID(row), "%s has no effect while chassis %q lacks %s", key, name, feature)
		return 0
	}
	return time.Duration(seconds) * time.Second
}

func macBindingLifetime(r *engine.Run, rt nb.LogicalRouter) time.Duration {
	return lifetime(r, nb.LogicalRouterColumns.Options, rt, "mac_binding_age_threshold", macBindingTimestamps)
}

func fdbLifetime(r *engine.Run, s nb.LogicalSwitch) time.Duration {
	return lifetime(r, nb.LogicalSwitchColumns.OtherConfig, s, fdbAgeOption, fdbTimestamps)
}

func checkMACBindingLifetime(r *engine.Run, rt router) { macBindingLifetimes.Get(r, rt.nb()) }

// ageMACBinding counts from when the binding was learnt. A router that still needs it asks again.
func ageMACBinding(r *engine.Run, b sb.MACBinding) {
	p, ok := routerPortNamed(r, b.LogicalPort(r))
	if !ok {
		return
	}
	if life := macBindingLifetimes.Get(r, p.on.nb()); life > 0 {
		macBindingAgeing.deadlines.Put(r, b.UUID(), b.Timestamp(r)+life.Milliseconds())
	}
}

func listAgeingSwitch(r *engine.Run, s logicalSwitch) {
	if fdbLifetimes.Get(r, s.nb()) > 0 {
		ageingSwitchesByKey.Add(r, int64(s.key(r)), s.nb())
	}
}

// ageFDBEntry allows for chassis that stamp an entry in use only once in each quarter of its lifetime.
func ageFDBEntry(r *engine.Run, entry sb.FDB) {
	switch s, ages := ageingSwitchesByKey.Only(r, entry.DPKey(r)); {
	case !ages:
	case entry.Timestamp(r) == 0: // a stock chassis learnt it
		now, _ := clock.Get(r, stepStarted)
		learntStations.Set(r, entry, sb.FDBColumns.Timestamp.To(now))
	default:
		life := fdbLifetimes.Get(r, s).Milliseconds()
		fdbAgeing.deadlines.Put(r, entry.UUID(), entry.Timestamp(r)+life+life/4)
	}
}

// A reaper carries out an ageing for one engine.
type reaper struct {
	ageing
	engine    *engine.Engine
	touched   []ovsdb.UUID
	agenda    agenda.Agenda[ovsdb.UUID]
	restUntil time.Time
}

func (a ageing) start(e *engine.Engine) *reaper {
	p := &reaper{ageing: a, engine: e}
	a.deadlines.Watch(e, func(row ovsdb.UUID) { p.touched = append(p.touched, row) })
	return p
}

// reap tells a settled engine which rows have expired, and returns when the next will, or the zero time.
func (p *reaper) reap(now time.Time) (next time.Time) {
	for _, row := range p.touched {
		p.expired.Delete(p.engine, row)
		if deadline, ok := p.deadlines.Get(p.engine, row); ok {
			p.agenda.Set(row, time.UnixMilli(deadline))
		} else {
			p.agenda.Cancel(row)
		}
	}
	p.touched = nil
	if now.Before(p.restUntil) {
		return p.restUntil
	}
	count := 0
	for row := range p.agenda.Due(now) {
		p.expired.Set(p.engine, row, struct{}{})
		if count++; count == p.limit(p.engine.Peek()) {
			p.restUntil = now.Add(batchPause)
			return p.restUntil
		}
	}
	return p.agenda.Next()
}
