package northd

import (
	"math"
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

var (
	mirrorColumns = &sb.MirrorColumns
	mirrorRows    = reconcile.Own(southbound, sb.MirrorTable, mirrorColumns.Name.Column, mirrorColumns.Filter.Column,
		mirrorColumns.Sink.Column, mirrorColumns.Type.Column, mirrorColumns.Index.Column, mirrorColumns.ExternalIDs.Column)
	mirrorPairing = reconcile.Pair(mirrorRows, storedMirror)
	// soundMirrors gives the SB row of each mirror that a chassis could run.
	soundMirrors = engine.NewIndex[nb.Mirror, sb.Mirror](program, "mirrors")

	// maxMirrorIndex is the largest GRE key (RFC 2890) and ERSPAN index.
	maxMirrorIndex = map[string]int64{"gre": math.MaxUint32, "erspan": 1<<20 - 1}
)

func init() {
	engine.Rows(program, nb.MirrorTable).Each(copyMirror)
	describeBinding(listMirrors)
}

func storedMirror(r *engine.Run, m sb.Mirror) reconcile.Key { return reconcile.Key{Name: m.Name(r)} }

func copyMirror(r *engine.Run, m nb.Mirror) {
	if !checkMirror(r, m) {
		return
	}
	row := mirrorPairing.Row(r, reconcile.Key{Name: m.Name(r)})
	soundMirrors.Add(r, m, row)
	mirrorRows.Want(r, row, mirrorColumns.Name.To(m.Name(r)), mirrorColumns.Filter.To(m.Filter(r)),
		mirrorColumns.Sink.To(m.Sink(r)), mirrorColumns.Type.To(m.Type(r)), mirrorColumns.Index.To(m.Index(r)),
		mirrorColumns.ExternalIDs.From(m.ExternalIDs(r)))
}

func checkMirror(r *engine.Run, m nb.Mirror) bool {
	most, tunnelled := maxMirrorIndex[m.Type(r)]
	switch sink, err := netip.ParseAddr(m.Sink(r)); {
	case !tunnelled:
		return m.Type(r) == "local" // the other is reported as not implemented
	case err != nil || sink.Zone() != "":
		problems.Report(r, nb.MirrorColumns.Sink.Column, m.UUID(), "mirror %q is left out: its sink %q is not an IP address", m.Name(r), m.Sink(r))
	case m.Index(r) < 0 || m.Index(r) > most:
		problems.Report(r, nb.MirrorColumns.Index.Column, m.UUID(), "mirror %q is left out: its index must be from 0 to %d", m.Name(r), most)
	default:
		return true
	}
	return false
}

func listMirrors(r *engine.Run, p switchPort, b *bindingDraft) {
	var rows []sb.Mirror
	for m := range p.row.MirrorRules(r).All() {
		if row, ok := soundMirrors.Only(r, m); ok && canMirror(r, p, m) {
			rows = append(rows, row)
		}
	}
	if rows != nil {
		b.set(portColumns.MirrorRules.To(rows...))
	}
}

// canMirror keeps the newer values from a 23.03 controller, which would misread them.
func canMirror(r *engine.Run, p switchPort, m nb.Mirror) bool {
	column := switchPortColumns.MirrorRules.Column
	if !p.hasInterface(r) {
		problems.Report(r, column, p.row.UUID(), "mirror %q leaves out port %q, which has no interface of its own", m.Name(r), p.name)
		return false
	}
	if m.Type(r) != "local" && m.Filter(r) != "both" {
		return true
	}
	if p.binding.Chassis(r).IsZero() {
		return !lackingChassis.Any(r, newerController)
	}
	if p.chassisLacks(r, newerController) {
		problems.Report(r, column, p.row.UUID(), "mirror %q leaves out port %q: its chassis has neither type local nor filter both", m.Name(r), p.name)
		return false
	}
	return true
}
