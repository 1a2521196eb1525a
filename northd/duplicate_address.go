package northd

import (
	"cmp"
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// A switchAddress is an IP address on one switch.
type switchAddress struct {
	on ovsdb.UUID
	ip [16]byte
}

var addressUsers = engine.NewIndex[switchAddress, nb.LogicalSwitchPort](program, "ports by address")

func init() {
	switchPorts.Each(listAddressUser)
	addressUsers.Keys().Each(reportDuplicateAddress)
}

func listAddressUser(r *engine.Run, p switchPort) {
	for ip := range p.addresses(r).ips() {
		addressUsers.Add(r, switchAddress{p.on.row, ip.As16()}, p.row)
	}
}

// reportDuplicateAddress blames all but the first by name. Which of them gets
// the packets is left to chance, as it would be on a wire.
func reportDuplicateAddress(r *engine.Run, a switchAddress) {
	if _, alone := addressUsers.Only(r, a); alone {
		return
	}
	users := addressUsers.Sorted(r, a, func(x, y nb.LogicalSwitchPort) int { return cmp.Compare(x.Name(r), y.Name(r)) })
	for _, row := range users[1:] {
		problems.Report(r, switchPortColumns.Addresses.Column, row.UUID(),
			"port %q has the address %s, and so has port %q on the same switch", row.Name(r), netip.AddrFrom16(a.ip).Unmap(), users[0].Name(r))
	}
}
