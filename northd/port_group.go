package northd

import (
	"strconv"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// portGroupPart is the ports of a group that are on one switch. SB has a row
// for each part, and "@name" in a flow means the part on the flow's switch.
type portGroupPart struct {
	name string
	on   logicalSwitch
}

var (
	portGroupsByName = engine.By(program, nb.PortGroupColumns.Name)
	portGroupMembers = engine.Members(program, nb.PortGroupColumns.Ports)
	portGroupSpread  = engine.NewIndex[nb.PortGroup, logicalSwitch](program, "switches of port groups")
	portGroupParts   = engine.NewSet[portGroupPart](program, "parts of port groups")
	// portGroupsNamed gives the groups that the matches of a switch or port group name.
	portGroupsNamed = engine.NewIndex[ovsdb.UUID, string](program, "port groups named")

	portGroupRows    = reconcile.Own(southbound, sb.PortGroupTable, sb.PortGroupColumns.Name.Column)
	portGroupPorts   = reconcile.OwnSet(portGroupRows, sb.PortGroupColumns.Ports)
	portGroupPairing = reconcile.Pair(portGroupRows, storedPortGroup)
)

func init() {
	portGroupMembers.Each(addToPortGroup)
	portGroupMembers.Each(addToGroupAddresses)
	portGroupSpread.Each(spreadPortGroup)
	portGroupParts.Each(keepPortGroupPart)
	engine.Rows(program, nb.PortGroupTable).Each(listGroupAddressSets)
	engine.Join(portGroupsNamed, aclSwitches, keepNamedPart)
}

func storedPortGroup(r *engine.Run, g sb.PortGroup) reconcile.Key {
	return reconcile.Key{Name: g.Name(r)}
}

// switchesOf is the switches on which a group has a port.
func switchesOf(g nb.PortGroup) group { return groupFor(g.UUID(), "port group") }

func (part portGroupPart) rowName(r *engine.Run) string {
	return strconv.Itoa(part.on.key(r)) + "_" + part.name
}

func (part portGroupPart) row(r *engine.Run) sb.PortGroup {
	return portGroupPairing.Row(r, reconcile.Key{Name: part.rowName(r)})
}

func addToPortGroup(r *engine.Run, g nb.PortGroup, row nb.LogicalSwitchPort) {
	if p, ok := switchPortOf(r, row); ok {
		portGroupSpread.Add(r, g, p.on)
		portGroupPorts.Add(r, portGroupPart{g.Name(r), p.on}.row(r), p.name)
	}
}

func spreadPortGroup(r *engine.Run, g nb.PortGroup, s logicalSwitch) {
	portGroupParts.Add(r, portGroupPart{g.Name(r), s})
	switchesOf(g).include(r, s.datapath)
	aclSwitches.Add(r, g.UUID(), s)
}

// keepNamedPart keeps an empty part where a match names a group that has no
// port on the switch. A controller would otherwise drop the whole flow.
func keepNamedPart(r *engine.Run, _ ovsdb.UUID, name string, s logicalSwitch) {
	portGroupParts.Add(r, portGroupPart{name, s})
}

func keepPortGroupPart(r *engine.Run, part portGroupPart) {
	portGroupRows.Want(r, part.row(r), sb.PortGroupColumns.Name.To(part.rowName(r)))
}

// groupAddressSet names the set of a group's addresses of one family. It is
// not the group's if a user has made a set of that name.
func groupAddressSet(r *engine.Run, g nb.PortGroup, f *family) (name string, own bool) {
	name = g.Name(r) + "_" + f.name
	return name, !addressSetsByName.Any(r, name)
}

func listGroupAddressSets(r *engine.Run, g nb.PortGroup) {
	for _, f := range families {
		if name, own := groupAddressSet(r, g, f); own {
			addressSets.Add(r, name)
		} else {
			problems.Report(r, nb.PortGroupColumns.Name.Column, g.UUID(),
				"address set %q hides the set of this group's addresses: rename one of them", name)
		}
	}
}

func addToGroupAddresses(r *engine.Run, g nb.PortGroup, row nb.LogicalSwitchPort) {
	p, ok := switchPortOf(r, row)
	if !ok {
		return
	}
	for ip := range p.addresses(r).ips() {
		if name, own := groupAddressSet(r, g, familyOf(ip)); own {
			addToAddressSet(r, name, ip.String())
		}
	}
}
