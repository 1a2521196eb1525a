package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/address"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// boundAddress is what a static MAC binding is for. NB can hold several rows for
// one, since an IPv6 address has many spellings.
type boundAddress struct {
	port routerPort
	ip   netip.Addr
}

var (
	staticMACColumns = &nb.StaticMACBindingColumns
	staticMACs       = engine.NewIndex[boundAddress, nb.StaticMACBinding](program, "static MAC bindings")
	staticMACRows    = reconcile.Own(southbound, sb.StaticMACBindingTable, sb.StaticMACBindingTable.Columns()...)
	staticMACPairing = reconcile.Pair(staticMACRows, storedStaticMAC)
)

func init() {
	engine.Rows(program, nb.StaticMACBindingTable).Each(listStaticMAC)
	staticMACs.Keys().Each(bindStaticMAC)
}

func staticMACKey(port, ip string) reconcile.Key { return reconcile.Key{Name: ip + " " + port} }

func storedStaticMAC(r *engine.Run, row sb.StaticMACBinding) reconcile.Key {
	return staticMACKey(row.LogicalPort(r), row.IP(r))
}

func listStaticMAC(r *engine.Run, row nb.StaticMACBinding) {
	ip, err := address.ParseIP(row.IP(r))
	column := staticMACColumns.IP.Column
	if err == nil {
		_, err = address.ParseMAC(row.MAC(r))
		column = staticMACColumns.MAC.Column
	}
	if err != nil {
		problems.Report(r, column, row.UUID(), "the static MAC binding has no effect: %v", err)
	} else if p, ok := routerPortFor(r, staticMACColumns.LogicalPort, row); ok {
		staticMACs.Add(r, boundAddress{p, ip}, row)
	}
}

func bindStaticMAC(r *engine.Run, b boundAddress) {
	rows, c := staticMACs.Sorted(r, b, compareRows), &sb.StaticMACBindingColumns
	mac, _ := address.ParseMAC(rows[0].MAC(r)) // listStaticMAC has checked it
	staticMACRows.Want(r, staticMACPairing.Row(r, staticMACKey(b.port.name, b.ip.String())),
		c.LogicalPort.To(b.port.name), c.IP.To(b.ip.String()), c.MAC.To(mac.String()),
		c.OverrideDynamicMAC.To(rows[0].OverrideDynamicMAC(r)), c.Datapath.To(b.port.on.binding))
	for _, other := range rows[1:] {
		problems.Report(r, staticMACColumns.IP.Column, other.UUID(), "the static MAC binding gives way to %s, which is for %s too", rows[0], b.ip)
	}
}
