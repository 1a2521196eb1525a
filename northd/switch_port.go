package northd

import (
	"fmt"
	"slices"

	"ovngo/internal/engine"
	"ovngo/internal/setting"
	"ovngo/schema/nb"
)

// switchPort is a port of a switch. The zero value is a port that is not in SB.
type switchPort struct {
	port
	row nb.LogicalSwitchPort
	on  logicalSwitch
}

// The types of switch port.
const (
	plainPort     = "" // a VM's or container's interface
	routerLink    = "router"
	localnetPort  = "localnet"
	localPort     = "localport"
	l2gatewayPort = "l2gateway"
	externalPort  = "external"
	virtualPort   = "virtual"
	vtepPort      = "vtep"
	remotePort    = "remote"
)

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
	switchPorts.Each(listByType)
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

func switchPortNamed(r *engine.Run, name string) (switchPort, bool) {
	if row, ok := switchPortsByName.Only(r, name); ok {
		return switchPortOf(r, row)
	}
	return switchPort{}, false
}

func listSwitchPort(r *engine.Run, row nb.LogicalSwitchPort) {
	if p, ok := switchPortOf(r, row); ok {
		switchPorts.Add(r, p)
	}
}

// is reports whether the port has one of the types.
func (p switchPort) is(r *engine.Run, types ...string) bool {
	return slices.Contains(types, p.row.Type(r))
}

func (p switchPort) isRouter(r *engine.Run) bool { return p.is(r, routerLink) }
func (p switchPort) enabled(r *engine.Run) bool  { return isEnabled(p.row.Enabled(r)) }

func (p switchPort) flows(r *engine.Run) flowWriter { return p.on.flows(r).because(p.row.UUID()) }

// requiredOption reads an option that a port of this type must have.
func (p switchPort) requiredOption(r *engine.Run, key string) string {
	text := p.row.Options(r).Get(key)
	if text == "" {
		problems.Report(r, switchPortColumns.Options.Column, p.row.UUID(), "port %q has type %s but no %s option", p.name, p.row.Type(r), key)
	}
	return text
}

func (p switchPort) reportOption(r *engine.Run, key, format string, args ...any) {
	problems.Report(r, switchPortColumns.Options.Column, p.row.UUID(), "%s of port %q: %s", key, p.name, fmt.Sprintf(format, args...))
}

// listByType hands a port to the rules of its type, so that these cost other ports nothing.
func listByType(r *engine.Run, p switchPort) {
	switch p.row.Type(r) {
	case plainPort:
	case localnetPort:
		localnets.Add(r, p.on, p.name)
	case externalPort:
		externalPorts.Add(r, p.on, p)
	case virtualPort:
		virtualPorts.Add(r, p)
	case remotePort:
		floodToOtherZone(r, p)
	case vtepPort:
		vtepPorts.Add(r, p.on, p)
	default:
		checkPortType(r, p)
	}
}

func checkPortType(r *engine.Run, p switchPort) {
	kind := p.row.Type(r)
	known := func(s setting.Setting) bool { return s.Value == kind && s.Column == switchPortColumns.Type.Column }
	if !slices.ContainsFunc(setting.Northbound, known) {
		problems.Report(r, switchPortColumns.Type.Column, p.row.UUID(), "port %q has the unknown type %q", p.name, kind)
	}
}
