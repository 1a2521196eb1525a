package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

func init() { routerPorts.Each(chooseRouteTable) }

// chooseRouteTable has a port's packets use the static routes of its table, in
// place of those with none. Connected routes are in every table.
func chooseRouteTable(r *engine.Run, p routerPort) {
	if name := p.row.Options(r).Get("route_table"); name != "" {
		p.flows(r).onlyAt(p.name).add(stage.RouteTable, 100, field.InPort.Is(p.name),
			register.InTable.Set, register.Table.Set(digestOf(name)), action.Next)
	}
}

func (t routeTarget) inTable() match.Match {
	switch {
	case t.table != "":
		return register.InTable.On.And(register.Table.Is(digestOf(t.table)))
	case t.kind == connectedElsewhere:
		return match.All
	}
	return register.InTable.Off
}
