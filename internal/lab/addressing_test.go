package lab

import (
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// network puts a port with these values on a switch with a subnet and a router.
// The router has a second port elsewhere.
func network(values ...ovsdb.Value) (view, nb.LogicalSwitchPort) {
	v := view{}
	add := func(table *ovsdb.Table, values ...ovsdb.Value) ovsdb.UUID {
		id := ovsdb.NewUUID()
		v[id] = ovsdb.NewRow(table, id, values...)
		return id
	}
	lsp, lrp, ls := &nb.LogicalSwitchPortColumns, &nb.LogicalRouterPortColumns, &nb.LogicalSwitchColumns
	port := nb.LogicalSwitchPort(add(nb.LogicalSwitchPortTable.Table, values...))
	uplink := nb.LogicalSwitchPort(add(nb.LogicalSwitchPortTable.Table, lsp.Type.To("router"), lsp.Options.To(map[string]string{"router-port": "here"})))
	add(nb.LogicalSwitchTable.Table, ls.Ports.To(port, uplink), ls.OtherConfig.To(map[string]string{"subnet": "172.16.0.0/20"}))
	add(nb.LogicalRouterPortTable.Table, lrp.Name.To("here"), lrp.Networks.To("10.0.0.1/16", "10.1.0.1/25", "fd00::1/112", "rubbish"))
	add(nb.LogicalRouterPortTable.Table, lrp.Name.To("elsewhere"), lrp.Networks.To("192.168.0.1/16"))
	return v, port
}

func TestAddressing(t *testing.T) {
	const mac = "02:00:00:00:00:01"
	for _, test := range []struct{ addresses, assigned, want string }{
		{mac + " 10.0.3.4 fd00::4", "", mac + " 10.0.3.4/16 fd00::4/112 via 10.0.0.1 via fd00::1"},
		{mac + " 10.1.0.4/32 10.0.0.4", "", mac + " 10.1.0.4/25 10.0.0.4/16 via 10.1.0.1"},
		{mac + " 172.16.1.4 172.16.2.4/30", "", mac + " 172.16.1.4/20 172.16.2.4/30"},
		{mac + " 192.168.0.4 fd01::4", "", mac + " 192.168.0.4/24 fd01::4/64"},
		{"unknown," + mac, "", mac + " (no IP address)"},
		{"unknown", "", "(no IP address)"},
		{"", "", "(no IP address)"},
		{"dynamic", mac + " 172.16.0.2", mac + " 172.16.0.2/20"},
		{mac + " dynamic", "", "its dynamic addresses have not been assigned"},
		{"10.0.0.4", "", `"10.0.0.4" in its addresses is not a MAC address`},
		{mac + " 10.0.0", "", `"10.0.0" in its addresses is not an IP address`},
	} {
		values := []ovsdb.Value{nb.LogicalSwitchPortColumns.Addresses.To(strings.Split(test.addresses, ",")...)}
		if test.assigned != "" {
			values = append(values, nb.LogicalSwitchPortColumns.DynamicAddresses.To(test.assigned))
		}
		config, err := addressingOf(network(values...))
		got := config.String()
		if err != nil {
			got = err.Error()
		}
		if got != test.want {
			t.Errorf("%q: got %q, want %q", test.addresses, got, test.want)
		}
	}
}
