package northd

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/ovsdb"
)

func readNAT(r *engine.Run, ref natRef) natRule {
	d, ok := datapathOf(r, ref.owner.UUID())
	if !ok {
		return natRule{}
	}
	kind := ref.row.Type(r)
	n := natRule{row: ref.row, on: router{d}, dnat: kind != "snat", snat: kind != "dnat"}
	for _, step := range natSteps {
		if err := step.read(&n, r); err != nil {
			problems.Report(r, step.column, n.row.UUID(), "the rule has no effect: %v", err)
			return natRule{}
		}
	}
	if !n.readMatch(r) {
		return natRule{}
	}
	n.readStateless(r)
	return n
}

// natSteps read the columns without which a rule cannot work.
var natSteps = []struct {
	column *ovsdb.Column
	read   func(*natRule, *engine.Run) error
}{
	{natColumns.ExternalIP.Column, (*natRule).readExternalIP},
	{natColumns.LogicalIP.Column, (*natRule).readLogicalIP},
	{natColumns.ExternalPortRange.Column, (*natRule).readPorts},
	{natColumns.GatewayPort.Column, (*natRule).readGatewayPort},
	{natColumns.ExternalMAC.Column, (*natRule).readDistribution},
	{natColumns.AllowedExtIPs.Column, (*natRule).readAllowed},
	{natColumns.ExemptedExtIPs.Column, (*natRule).readExempted},
}

func (n *natRule) readExternalIP(r *engine.Run) error {
	text := n.row.ExternalIP(r)
	external, err := address.ParsePrefix(text)
	if err == nil && !external.IsSingleIP() {
		err = fmt.Errorf("%q is a network, and not one address", text)
	}
	n.external = external.Addr()
	return err
}

func (n *natRule) readLogicalIP(r *engine.Run) error {
	text := n.row.LogicalIP(r)
	logical, err := address.ParsePrefix(text)
	switch {
	case err != nil:
		return err
	case logical.Addr().Is4() != n.external.Is4():
		return fmt.Errorf("%q and %s are of different IP versions", text, n.external)
	case n.dnat && !logical.IsSingleIP():
		return fmt.Errorf("%q is a network, which only a rule of type snat can have", text)
	}
	n.logical = logical.Masked()
	return nil
}

func (n *natRule) readPorts(r *engine.Run) (err error) {
	n.ports, err = parsePortRange(n.row.ExternalPortRange(r))
	return err
}

func parsePortRange(text string) (action.PortRange, error) {
	if text == "" {
		return action.PortRange{}, nil
	}
	low, high, ranged := strings.Cut(text, "-")
	if !ranged {
		high = low
	}
	first, firstErr := strconv.ParseUint(low, 10, 16)
	last, lastErr := strconv.ParseUint(high, 10, 16)
	if firstErr != nil || lastErr != nil || first == 0 || last < first {
		return action.PortRange{}, fmt.Errorf("%q is not a port or a range like 1024-65535", text)
	}
	return action.PortRange{First: uint16(first), Last: uint16(last)}, nil
}

func (n *natRule) readGatewayPort(r *engine.Run) error {
	switch named := n.row.GatewayPort(r); {
	case n.on.isGateway(r):
		if !named.IsZero() {
			problems.Report(r, natColumns.GatewayPort.Column, n.row.UUID(), "it is ignored: a gateway router translates on every port")
		}
	case !named.IsZero():
		if n.port, _ = routerPortNamed(r, named.Name(r)); !gatewayPorts.Has(r, n.on, n.port) {
			return fmt.Errorf("%q is not a distributed gateway port of its router", named.Name(r))
		}
	case !gatewayPorts.Any(r, n.on):
		return errors.New("its router needs options:chassis or a distributed gateway port")
	default:
		return n.inferGatewayPort(r)
	}
	return nil
}

func (n *natRule) inferGatewayPort(r *engine.Run) error {
	var sole bool
	if n.port, sole = n.on.soleGatewayPort(r); sole {
		return nil
	}
	if e, ok := exitTowards(r, n.on, n.external); ok && e.port.isGateway(r) {
		n.port = e.port
		return nil
	}
	return fmt.Errorf("none of its router's distributed gateway ports is on a network with %s: set gateway_port", n.external)
}

// readDistribution accepts logical_port alone, which OpenStack sets on every floating IP.
func (n *natRule) readDistribution(r *engine.Run) (err error) {
	text, set := n.row.ExternalMAC(r)
	if !set || n.onGatewayRouter() {
		return nil
	}
	name, _ := n.row.LogicalPort(r)
	if name == "" || !n.dnat || !n.snat {
		problems.Report(r, natColumns.ExternalMAC.Column, n.row.UUID(),
			"the rule stays on the gateway chassis: only one of type dnat_and_snat, with logical_port, can be distributed")
		return nil
	}
	if !switchPortsByName.Any(r, name) {
		problems.Report(r, natColumns.LogicalPort.Column, n.row.UUID(), "no chassis carries out the rule: there is no switch port %q", name)
	}
	n.logicalPort = name
	n.mac, err = address.ParseMAC(text)
	return err
}

func (n *natRule) readStateless(r *engine.Run) {
	if !boolOption(r, natColumns.Options, n.row, "stateless", false) {
		return
	}
	switch n.stateless = n.dnat && n.snat; {
	case !n.stateless:
		problems.Report(r, natColumns.Options.Column, n.row.UUID(), "stateless is ignored: it is only for type dnat_and_snat")
	case n.ports != action.PortRange{}:
		problems.Report(r, natColumns.ExternalPortRange.Column, n.row.UUID(), "it is ignored: a stateless rule cannot change ports")
	}
}

// routed reports whether neighbouring routers get a route to the external address.
func (n natRule) routed(r *engine.Run) bool {
	asked := boolOption(r, natColumns.Options, n.row, "add_route", false)
	if asked && !n.dnat {
		problems.Report(r, natColumns.Options.Column, n.row.UUID(), "add_route is ignored: it is only for types dnat and dnat_and_snat")
	}
	return asked && n.dnat
}
