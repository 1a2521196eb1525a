package northd

import (
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

func init() {
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		nb.LogicalRouterColumns.NAT.Column: nil,
		natColumns.AllowedExtIPs.Column:    nil,
		natColumns.ExemptedExtIPs.Column:   nil,
		natColumns.GatewayPort.Column:      nil,

		natColumns.Type.Column:              one("snat", "dnat", "dnat_and_snat", "dnat_and_snat"),
		natColumns.ExternalIP.Column:        one("10.0.#.#", "10.0.#.2#", "10.0.#.2#", "192.0.2.#", "fd00:#::2#", "nonsense"),
		natColumns.LogicalIP.Column:         one("10.0.#.1#", "10.0.#.1#", "10.0.#.1#", "10.0.#.0/24", "fd00:#::1#"),
		natColumns.ExternalMAC.Column:       upTo(1, "02:00:00:02:00:0#", "02:00:00:02:00:0#", "nonsense"),
		natColumns.LogicalPort.Column:       upTo(1, "p##"),
		natColumns.ExternalPortRange.Column: one("", "", "", "#000-5000", "8#", "9-1"),
		natColumns.Match.Column:             one("", "", "", "tcp.dst == 8#", "ip4.dst == $set#", "ip4 &&"),
		natColumns.Priority.Column:          number(0, 1),
	})
	varyKeys(natColumns.Options.Column, map[string][]string{"stateless": {"", "", "true"}, "add_route": {"", "true"}})
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{
		"dnat_force_snat_ip": {"", "", "10.0.#.#", "10.0.#.# fd00:#::#", "10.0.1.1 10.0.1.2"},
		"snat-ct-zone":       {"", "", "#", "nonsense"},
	})
}
