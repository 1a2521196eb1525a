package northd

import (
	"iter"
	"net/netip"
	"slices"

	"ovngo/internal/engine"
	"ovngo/northd/internal/address"
	"ovngo/schema/nb"
)

// addresses is what a switch port's addresses column comes to.
type addresses struct {
	stations []address.Station
	// unknown ports also get the frames for destinations that no port has.
	unknown bool
}

var parsedAddresses = engine.NewMemoFunc(program, parseAddresses, func(a, b addresses) bool {
	return a.unknown == b.unknown && slices.EqualFunc(a.stations, b.stations, address.Station.Equal)
})

func (p switchPort) addresses(r *engine.Run) addresses { return parsedAddresses.Get(r, p.row) }

// ips yields each IP address with its Ethernet address.
func (a addresses) ips() iter.Seq2[netip.Addr, address.MAC] {
	return func(yield func(netip.Addr, address.MAC) bool) {
		for _, s := range a.stations {
			for _, ip := range s.IPs {
				if !yield(ip.Addr(), s.MAC) {
					return
				}
			}
		}
	}
}

func parseAddresses(r *engine.Run, row nb.LogicalSwitchPort) (a addresses) {
	report := func(text, cause string) {
		problems.Report(r, switchPortColumns.Addresses.Column, row.UUID(), "address %q of port %q: %s", text, row.Name(r), cause)
	}
	for text := range row.Addresses(r).All() {
		switch {
		case text == "unknown":
			a.unknown = true
		case text == "router" && row.Type(r) != "router":
			report(text, "it is only for a port of type router")
		case text == "router":
			if peer, ok := routerPortNamed(r, row.Options(r).Get("router-port")); ok {
				a.stations = append(a.stations, peer.station(r))
			}
		case asksForDynamic(text):
			if s, ok := dynamicStation(r, row); ok && !slices.ContainsFunc(a.stations, s.Equal) {
				a.stations = append(a.stations, s)
			}
		default:
			s, usable, err := address.ParseStation(text)
			if err != nil {
				report(text, err.Error())
			}
			if usable {
				a.stations = append(a.stations, s)
			}
		}
	}
	return a
}
