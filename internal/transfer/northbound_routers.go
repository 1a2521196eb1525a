package transfer

import (
	"fmt"
	"net/netip"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// The old forms of routers.

func (u *upgrade) networkColumn() *ovsdb.Column {
	return u.oldScalar("Logical_Router_Port", "network", ovsdb.KindString)
}

func (u *upgrade) networks() int {
	old, networks := u.networkColumn(), nb.LogicalRouterPortColumns.Networks.Column
	if old == nil {
		return 0
	}
	return u.edit(networks.Table(), func(r *ovsdb.Row) []ovsdb.Value {
		if network := u.was(r, old); network.Text() != "" {
			return []ovsdb.Value{{Column: networks, Datum: r.Get(networks).With(network)}}
		}
		return nil
	})
}

func (u *upgrade) peerReferenceColumn() *ovsdb.Column {
	c := u.oldScalar("Logical_Router_Port", "peer", ovsdb.KindUUID)
	if c == nil || c.Type().Key().RefTable() != c.Table() {
		return nil
	}
	return c
}

func (u *upgrade) peers() int {
	old := u.peerReferenceColumn()
	if old == nil {
		return 0
	}
	return u.edit(nb.LogicalRouterPortTable.Table, func(r *ovsdb.Row) []ovsdb.Value {
		if peer := u.new.Row(r.Table(), u.was(r, old).UUID()); peer != nil {
			return []ovsdb.Value{nb.LogicalRouterPortColumns.Peer.To(nb.LogicalRouterPort(peer.UUID()).Name(peer))}
		}
		return nil
	})
}

func (u *upgrade) defaultGatewayColumn() *ovsdb.Column {
	return u.oldScalar("Logical_Router", "default_gw", ovsdb.KindString)
}

func (u *upgrade) defaultRoutes() int {
	old, route := u.defaultGatewayColumn(), nb.LogicalRouterStaticRouteColumns
	if old == nil {
		return 0
	}
	return u.edit(nb.LogicalRouterTable.Table, func(r *ovsdb.Row) []ovsdb.Value {
		gateway := u.was(r, old).Text()
		if gateway == "" {
			return nil
		}
		prefix, cause := u.defaultPrefix(r, gateway)
		if cause != "" {
			u.report.Losses = append(u.report.Losses, fmt.Sprintf("Logical_Router.default_gw (%s): %.200q in %s %.200q",
				cause, gateway, r.UUID(), nb.LogicalRouter(r.UUID()).Name(r)))
			return nil
		}
		return []ovsdb.Value{u.adding(r, nb.LogicalRouterColumns.StaticRoutes.Column, route.IPPrefix.To(prefix), route.Nexthop.To(gateway))}
	})
}

// defaultPrefix returns the prefix of a default route through gateway, or why the router cannot have that route.
func (u *upgrade) defaultPrefix(router *ovsdb.Row, gateway string) (prefix, cause string) {
	address, err := netip.ParseAddr(gateway)
	if err != nil || address.Zone() != "" {
		return "", "it is not an IP address"
	}
	everything := netip.PrefixFrom(address, 0).Masked()
	for id := range nb.LogicalRouter(router.UUID()).StaticRoutes(router).All() {
		// A second route would share the traffic with the first, as ECMP.
		other, err := netip.ParsePrefix(id.IPPrefix(u.new.Row(nb.LogicalRouterStaticRouteTable.Table, id.UUID())))
		if err == nil && other.Masked() == everything {
			return "", "the router also has a static default route, which is kept"
		}
	}
	return everything.String(), ""
}

// gatewayChassis leaves the option alone in a schema that has the BFD table: by
// then northd ignored it, so a leftover must not turn a port into a gateway.
func (u *upgrade) gatewayChassis() int {
	if u.had("BFD") {
		return 0
	}
	option, port, gateway := ovsdb.String("redirect-chassis"), nb.LogicalRouterPortColumns, nb.GatewayChassisColumns
	taken := map[string]bool{}
	for _, r := range u.new.Rows(nb.GatewayChassisTable.Table) {
		taken[nb.GatewayChassis(r.UUID()).Name(r)] = true
	}
	return u.edit(nb.LogicalRouterPortTable.Table, func(r *ovsdb.Row) []ovsdb.Value {
		id, options := nb.LogicalRouterPort(r.UUID()), r.Get(port.Options.Column)
		chassis, _ := options.Get(option)
		if chassis.Text() == "" || id.GatewayChassis(r).Len() > 0 || !id.HAChassisGroup(r).IsZero() {
			return nil
		}
		name := id.Name(r) + "-" + chassis.Text() // as ovn-nbctl lrp-set-gateway-chassis names it
		if taken[name] {
			name += "-" + id.String()
		}
		taken[name] = true
		return []ovsdb.Value{
			u.adding(r, port.GatewayChassis.Column, gateway.Name.To(name), gateway.ChassisName.To(chassis.Text())),
			{Column: port.Options.Column, Datum: options.Without(option)},
		}
	})
}
