package northd

import (
	"regexp"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

const requestedKeyOption = "requested-tnl-key"

// A keySpace has the highest keys that the tunnels can carry.
type keySpace struct{ datapaths, requested, ports, groups int }

var (
	// wideKeys leaves the top 65,535 of the 24-bit datapath keys to interconnection, which requests them.
	wideKeys = keySpace{datapaths: 1<<24 - 1<<16, requested: 1<<24 - 1, ports: 1<<15 - 1, groups: 1<<16 - 1}
	// vxlanKeys is what fits into 24 bits together.
	vxlanKeys = keySpace{datapaths: 1<<12 - 1, requested: 1<<12 - 1, ports: 1<<11 - 1, groups: 1<<15 + 1<<11 - 1}

	encapsByType = engine.By(program, sb.EncapColumns.Type)
	keySpaces    = engine.NewMemo(program, chooseKeySpace)
)

func keySpaceOf(r *engine.Run) keySpace { return keySpaces.Get(r, struct{}{}) }

func chooseKeySpace(r *engine.Run, _ struct{}) keySpace {
	if boolOption(r, nb.NBGlobalColumns.Options, northGlobal(r), "vxlan_mode", true) && encapsByType.Any(r, "vxlan") {
		return vxlanKeys
	}
	return wideKeys
}

// because says why keys are scarce.
func (k keySpace) because() string {
	if k == vxlanKeys {
		return " while a chassis offers VXLAN"
	}
	return ""
}

// keeping raises a limit to a key that was given out before VXLAN came. So one
// chassis with that setting cannot renumber, or remove, what works among the others.
func keeping(stored, limit, wideLimit int) int {
	if stored > wideLimit {
		return limit
	}
	return max(stored, limit)
}

var comparesInPort = regexp.MustCompile(`\binport\s*[=!]=|[=!]=\s*inport\b`)

// checkEgressInPort reports an ACL that relies on what VXLAN does not carry.
func checkEgressInPort(r *engine.Run, acl nb.ACL) {
	if acl.Direction(r) == "to-lport" && comparesInPort.MatchString(acl.Match(r)) && keySpaceOf(r) == vxlanKeys {
		problems.Report(r, aclColumns.Match.Column, acl.UUID(), "a packet that has crossed a VXLAN tunnel has no inport for a to-lport ACL to match")
	}
}

// A keyRequest is the tunnel key that a row asks for, or zero.
type keyRequest struct {
	column *ovsdb.Column
	row    ovsdb.UUID
	key    int
}

func requestIn[R ovsdb.RowID](r *engine.Run, column ovsdb.MapColumn[R, string, string], row R, most int) keyRequest {
	return keyRequest{column.Column, ovsdb.UUID(row), numberOption(r, column, row, requestedKeyOption, 1, most, 0)}
}

func switchKeyRequest(r *engine.Run, s nb.LogicalSwitch) keyRequest {
	return requestIn(r, nb.LogicalSwitchColumns.OtherConfig, s, keySpaceOf(r).requested)
}

func routerKeyRequest(r *engine.Run, rt nb.LogicalRouter) keyRequest {
	return requestIn(r, nb.LogicalRouterColumns.Options, rt, keySpaceOf(r).requested)
}

func portKeyRequest(r *engine.Run, name string) keyRequest {
	if row, ok := switchPortsByName.Only(r, name); ok {
		return requestIn(r, switchPortColumns.Options, row, keySpaceOf(r).ports)
	}
	if row, ok := routerPortsByName.Only(r, name); ok {
		return requestIn(r, routerPortColumns.Options, row, keySpaceOf(r).ports)
	}
	return keyRequest{}
}

// check reports a request that another row's has beaten.
func (q keyRequest) check(r *engine.Run, granted int) {
	if q.key != 0 && q.key != granted {
		problems.Report(r, q.column, q.row, "%s is %d, which another row has requested too, so key %d is used", requestedKeyOption, q.key, granted)
	}
}
