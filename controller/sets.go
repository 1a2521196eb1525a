package controller

import (
	"strconv"
	"unique"

	"ovngo/controller/internal/compile"
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// A logical flow does not read the sets that it names. It declares a use of
// each, and uses are joined with members, so one more member costs its own flows.
var (
	addressSetsByName = engine.By(program, sb.AddressSetColumns.Name)
	addresses         = engine.Elements(program, sb.AddressSetColumns.Addresses)
	addressSetUses    = engine.NewIndex[sb.AddressSet, unique.Handle[setUse]](program, "address set uses")

	portGroupsByName = engine.By(program, sb.PortGroupColumns.Name)
	portGroupNames   = engine.Elements(program, sb.PortGroupColumns.Ports)
	portGroupKeys    = engine.NewIndex[portGroupPart, uint32](program, "port group keys")
	portGroupUses    = engine.NewIndex[portGroupPart, unique.Handle[setUse]](program, "port group uses")
)

// A setUse is a set in a clause. It is interned, as it is part of the key of each member's run.
type setUse struct {
	placement
	ref compile.SetRef
}

// A portGroupPart is the ports that a group has in one datapath.
type portGroupPart struct {
	group       sb.PortGroup
	datapath    sb.DatapathBinding
	onlyPresent bool
}

func init() {
	engine.Join(addressSetUses, addresses, matchAddress)
	portGroupNames.Each(resolveGroupPort)
	engine.Join(portGroupUses, portGroupKeys, matchPort)
}

func useSet(r *engine.Run, d datapath, p placement, ref compile.SetRef) {
	use := unique.Make(setUse{p, ref})
	if ref.IsPortGroup {
		// northd writes a group for each datapath that has ports of it.
		if group, ok := portGroupsByName.Only(r, strconv.Itoa(int(d.key))+"_"+ref.Name); ok {
			portGroupUses.Add(r, portGroupPart{group, d.row, testsPresentPort(p, ref)}, use)
		}
		return
	}
	if set, ok := addressSetsByName.Only(r, ref.Name); ok {
		addressSetUses.Add(r, set, use)
		return
	}
	problems.Report(r, sb.LogicalFlowColumns.Match.Column, p.effect.origin, "there is no address set called %q, so it matches nothing", ref.Name)
}

// testsPresentPort reports whether only a present port can match: the ingress
// pipeline runs where the input port is, and the egress pipeline where the output port is.
func testsPresentPort(p placement, ref compile.SetRef) bool {
	if p.table < layout.TableEgress {
		return ref.Field() == layout.InPort
	}
	return ref.Field() == layout.OutPort
}

func matchAddress(r *engine.Run, set sb.AddressSet, handle unique.Handle[setUse], address string) {
	use := handle.Value()
	switch match, ok, err := use.ref.Address(address); {
	case err != nil:
		problems.Report(r, sb.AddressSetColumns.Addresses.Column, set.UUID(), "%v", err)
	case ok:
		use.add(r, match)
	}
}

func resolveGroupPort(r *engine.Run, group sb.PortGroup, name string) {
	port, ok := portsByName.Only(r, name)
	if !ok {
		return
	}
	portGroupKeys.Add(r, portGroupPart{group, port.Datapath(r), false}, keyOf(r, port))
	if meetsPipelines(r, port) {
		portGroupKeys.Add(r, portGroupPart{group, port.Datapath(r), true}, keyOf(r, port))
	}
}

func matchPort(r *engine.Run, _ portGroupPart, handle unique.Handle[setUse], key uint32) {
	use := handle.Value()
	if match, ok := use.ref.Port(key); ok {
		use.add(r, match)
	}
}
