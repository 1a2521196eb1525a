package northd

import (
	"strings"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// port is a logical port that has its place in SB. Switch and router ports
// share one space of names.
type port struct {
	name    string
	binding sb.PortBinding
}

var (
	portColumns = &sb.PortBindingColumns
	// Chassis own the columns that say where a port is, and whether it is up.
	portBindings = reconcile.Own(southbound, sb.PortBindingTable,
		portColumns.LogicalPort.Column, portColumns.Datapath.Column, portColumns.TunnelKey.Column,
		portColumns.Type.Column, portColumns.Options.Column, portColumns.MAC.Column,
		portColumns.PortSecurity.Column, portColumns.ExternalIDs.Column, portColumns.ParentPort.Column,
		portColumns.Tag.Column, portColumns.MirrorRules.Column,
		portColumns.HAChassisGroup.Column, portColumns.GatewayChassis.Column,
		portColumns.RequestedChassis.Column, portColumns.RequestedAdditionalChassis.Column)
	portPairing = reconcile.Pair(portBindings, storedPort)
	portKeys    = engine.NewAllocator[string, sb.DatapathBinding](program, "port keys")
)

func storedPort(r *engine.Run, b sb.PortBinding) reconcile.Key {
	return reconcile.Key{Name: b.LogicalPort(r)}
}

func bindingOf(r *engine.Run, name string) sb.PortBinding {
	return portPairing.Row(r, reconcile.Key{Name: name})
}

func checkPortName(r *engine.Run, column *ovsdb.Column, row ovsdb.UUID, name string) bool {
	if name == "" || strings.HasPrefix(name, multicastPrefix) {
		problems.Report(r, column, row, "port %q is left out: a name must not be empty or begin with %s", name, multicastPrefix)
		return false
	}
	return true
}

func claimPortKey(r *engine.Run, d datapath, name string) {
	claim := engine.Claim[sb.DatapathBinding]{Pool: d.binding, Wanted: portKeyRequest(r, name).key, Min: 1}
	if stored := bindingOf(r, name); stored.Datapath(r) == d.binding {
		claim.Stored = int(stored.TunnelKey(r))
	}
	claim.Max = keeping(claim.Stored, keySpaceOf(r).ports, wideKeys.ports)
	portKeys.Claim(r, name, claim)
}

// placePort returns the port with a name, if it got the key that it claimed.
// The NB row and its name column are for saying that it did not.
func placePort(r *engine.Run, row ovsdb.UUID, nameColumn *ovsdb.Column) (port, bool) {
	name := r.Read(nameColumn, row).First().Text()
	if _, ok := portKeys.Get(r, name); !ok {
		keys := keySpaceOf(r)
		problems.Report(r, nameColumn, row, "port %q is left out: a switch or router can have only %d ports%s", name, keys.ports, keys.because())
		return port{}, false
	}
	return port{name, bindingOf(r, name)}, true
}

// bind asks for the port's Port_Binding.
func (p port) bind(r *engine.Run, d datapath, values ...ovsdb.Value) {
	key, _ := portKeys.Get(r, p.name)
	portKeyRequest(r, p.name).check(r, key)
	portBindings.Want(r, p.binding, append(values,
		portColumns.LogicalPort.To(p.name),
		portColumns.Datapath.To(d.binding),
		portColumns.TunnelKey.To(int64(key)),
		portColumns.Up.To(false))...)
}

// soleOwner returns the datapath that a port belongs to. The schema lets
// several list it; the choice among them depends on their UUIDs alone.
func soleOwner[P, D ovsdb.RowID](r *engine.Run, owners engine.Index[P, D], p P, nameColumn *ovsdb.Column) (datapath, bool) {
	owner, count := owners.Least(r, p, compareRows)
	if count > 1 {
		problems.Report(r, nameColumn, ovsdb.UUID(p), "%d rows list port %q, and it can belong to only one: %s has it",
			count, r.Read(nameColumn, ovsdb.UUID(p)).First().Text(), ovsdb.UUID(owner))
	}
	return datapathOf(r, ovsdb.UUID(owner))
}

func compareRows[R ovsdb.RowID](a, b R) int { return ovsdb.UUID(a).Compare(ovsdb.UUID(b)) }
