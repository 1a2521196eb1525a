package northd

import (
	"slices"

	"ovngo/internal/engine"
	"ovngo/internal/setting"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// switchPort is a port of a switch. The zero value is a port that is not in SB.
type switchPort struct {
	port
	row nb.LogicalSwitchPort
	on  logicalSwitch
}

var (
	switchPortColumns = &nb.LogicalSwitchPortColumns
	switchPortOwners  = engine.Owners(program, nb.LogicalSwitchColumns.Ports)
	switchPortsByName = engine.By(program, switchPortColumns.Name)
	placedSwitchPorts = engine.NewMemo(program, placeSwitchPort)
	switchPorts       = engine.NewSet[switchPort](program, "switch ports")
)

func init() {
	switchPortOwners.Keys().Each(claimSwitchPortKey)
	switchPortOwners.Keys().Each(listSwitchPort)
	switchPorts.Each(bindSwitchPort)
	switchPorts.Each(checkPortType)
}

// switchOf returns the switch that gets a port, if the port is fit for SB.
func switchOf(r *engine.Run, row nb.LogicalSwitchPort) (datapath, bool) {
	if !checkPortName(r, switchPortColumns.Name.Column, row.UUID(), row.Name(r)) {
		return datapath{}, false
	}
	return soleOwner(r, switchPortOwners, row, switchPortColumns.Name.Column)
}

func claimSwitchPortKey(r *engine.Run, row nb.LogicalSwitchPort) {
	if d, ok := switchOf(r, row); ok {
		claimPortKey(r, d, row.Name(r))
	}
}

func placeSwitchPort(r *engine.Run, row nb.LogicalSwitchPort) switchPort {
	d, ok := switchOf(r, row)
	if !ok {
		return switchPort{}
	}
	p, ok := placePort(r, row.UUID(), switchPortColumns.Name.Column)
	if !ok {
		return switchPort{}
	}
	return switchPort{p, row, logicalSwitch{d}}
}

func switchPortOf(r *engine.Run, row nb.LogicalSwitchPort) (switchPort, bool) {
	p := placedSwitchPorts.Get(r, row)
	return p, p.name != ""
}

func listSwitchPort(r *engine.Run, row nb.LogicalSwitchPort) {
	if p, ok := switchPortOf(r, row); ok {
		switchPorts.Add(r, p)
	}
}

func (p switchPort) isRouter(r *engine.Run) bool { return p.row.Type(r) == "router" }
func (p switchPort) enabled(r *engine.Run) bool  { return isEnabled(p.row.Enabled(r)) }

func (p switchPort) flows(r *engine.Run) flowWriter { return p.on.flows(r).because(p.row.UUID()) }

// bindSwitchPort copies what chassis and their agents need to know of a port.
func bindSwitchPort(r *engine.Run, p switchPort) {
	ids := p.row.ExternalIDs(r)
	values := []ovsdb.Value{
		portColumns.MAC.From(p.row.Addresses(r)),
		portColumns.PortSecurity.From(p.row.PortSecurity(r)),
		withKey(portColumns.ExternalIDs.From(ids), "name", ids.Get("neutron:port_name")),
	}
	if p.isRouter(r) {
		values = append(values, patchTo(p.row.Options(r).Get("router-port"))...)
	} else {
		values = append(values, portColumns.Type.To(p.row.Type(r)), portColumns.Options.From(p.row.Options(r)))
	}
	p.bind(r, p.on.datapath, values...)
}

func checkPortType(r *engine.Run, p switchPort) {
	kind := p.row.Type(r)
	known := func(s setting.Setting) bool { return s.Value == kind && s.Column == switchPortColumns.Type.Column }
	if kind != "" && !slices.ContainsFunc(setting.Northbound, known) {
		problems.Report(r, switchPortColumns.Type.Column, p.row.UUID(), "port %q has the unknown type %q", p.name, kind)
	}
}
