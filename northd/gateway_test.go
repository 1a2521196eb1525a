package northd

import (
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

func init() {
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		routerPortColumns.GatewayChassis.Column: nil,
		routerPortColumns.HAChassisGroup.Column: nil,

		nb.GatewayChassisColumns.Name.Column:        one("gc###"),
		nb.GatewayChassisColumns.ChassisName.Column: one("hv#"),
		nb.GatewayChassisColumns.Priority.Column:    number(0, 2),
		nb.HAChassisGroupColumns.Name.Column:        one("ha#", "rp#"),
		nb.HAChassisGroupColumns.HAChassis.Column:   nil,
		nb.HAChassisColumns.ChassisName.Column:      one("hv#"),
		nb.HAChassisColumns.Priority.Column:         number(0, 2),
	})
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{
		"chassis":           {"", "", "hv#"},
		"disable_garp_rarp": {"", "", "", "true"},
	})
	varyKeys(routerPortColumns.Options.Column, map[string][]string{
		"reside-on-redirect-chassis": {"", "", "true"},
		"redirect-type":              {"", "", "bridged", "overlay", "nonsense"},
	})
	varyKeys(switchPortColumns.Options.Column, map[string][]string{
		"nat-addresses":             {"", "router", "router", "02:00:00:02:00:0# 10.0.#.2#", "nonsense"},
		"exclude-lb-vips-from-garp": {"", "true"},
	})
}
