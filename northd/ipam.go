package northd

import (
	"errors"
	"net/netip"
	"slices"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/address"
	"ovngo/schema/nb"
)

// A port that asks for dynamic addresses keeps them, in dynamic_addresses, until
// the switch no longer allows them or someone is given them by hand.
var (
	dynamicRequests = engine.NewMemo(program, parseDynamicRequest)
	dynamicPorts    = engine.NewSet[nb.LogicalSwitchPort](program, "ports with dynamic addresses")
	assignments     = engine.NewMemo(program, assignAddresses)

	macNumbers = engine.NewAllocator[addressOwner, address.MAC](program, "dynamic Ethernet addresses")
	ipNumbers  = engine.NewAllocator[addressOwner, addressPool](program, "dynamic IPv4 addresses")
)

// An addressOwner is a port that asks for any address, or one address that a user has chosen.
type addressOwner struct {
	port   nb.LogicalSwitchPort
	on     nb.LogicalSwitch
	chosen int
}

// An assignment is the addresses of a port, or the part of them that its user has chosen.
type assignment struct {
	mac      address.MAC
	ip4, ip6 netip.Addr
}

type dynamicRequest struct {
	assignment
	addressing
}

// maxMACSuffix is the highest second half of a dynamic Ethernet address.
const maxMACSuffix = 1<<24 - 2

func init() {
	switchPortOwners.Keys().Each(surveyAddresses)
	attachments.Each(reserveRouterAddresses)
	routerPorts.Each(reserveRouterMAC)
	dynamicPorts.Each(claimAddresses)
	dynamicPorts.Each(writeAddresses)
}

func asksForDynamic(text string) bool {
	return strings.Contains(text, "dynamic") && slices.Contains(strings.Fields(text), "dynamic")
}

// surveyAddresses keeps the addresses that users have chosen from being given out.
func surveyAddresses(r *engine.Run, row nb.LogicalSwitchPort) {
	s, _ := switchPortOwners.Least(r, row, compareRows)
	dynamic := false
	for text := range row.Addresses(r).All() {
		if asksForDynamic(text) {
			dynamic = true
		} else if station, usable, _ := address.ParseStation(text); usable {
			reserveStation(r, s, station)
		}
	}
	if dynamic {
		dynamicPorts.Add(r, row)
	} else if _, set := row.DynamicAddresses(r); set {
		switchPortStatus.Set(r, row, switchPortColumns.DynamicAddresses.Unset())
	}
}

func reserveRouterAddresses(r *engine.Run, s logicalSwitch, a attachment) {
	reserveStation(r, s.nb(), a.routerPort.station(r))
}

func reserveRouterMAC(r *engine.Run, p routerPort) { reserveMAC(r, p.station(r).MAC) }

func reserveStation(r *engine.Run, s nb.LogicalSwitch, station address.Station) {
	reserveMAC(r, station.MAC)
	pool := addressings.Get(r, s).pool
	for _, ip := range station.IPs {
		if pool.subnet.Contains(ip.Addr()) {
			n := numberOf(ip.Addr())
			ipNumbers.Claim(r, addressOwner{on: s, chosen: n}, engine.Claim[addressPool]{Pool: pool, Wanted: n})
		}
	}
}

func reserveMAC(r *engine.Run, mac address.MAC) {
	prefix := macPrefix(r)
	if n := macSuffix(prefix, mac); n != 0 {
		macNumbers.Claim(r, addressOwner{chosen: n}, engine.Claim[address.MAC]{Pool: prefix, Wanted: n})
	}
}

// macSuffix returns the second half of an address, or zero if it has another first half.
func macSuffix(prefix, mac address.MAC) int {
	if [3]byte(prefix[:]) != [3]byte(mac[:]) {
		return 0
	}
	return int(mac[3])<<16 | int(mac[4])<<8 | int(mac[5])
}

// parseDynamicRequest returns a request that is not enabled if the port is to get nothing.
func parseDynamicRequest(r *engine.Run, row nb.LogicalSwitchPort) (q dynamicRequest) {
	s, _ := switchPortOwners.Least(r, row, compareRows)
	for text := range row.Addresses(r).All() {
		if !asksForDynamic(text) {
			continue
		}
		chosen, err := parseDynamic(text)
		switch offer := addressings.Get(r, s); {
		case err != nil:
		case q.enabled():
			err = errors.New("a port can have only one dynamic address")
		case !offer.enabled():
			err = errors.New("its switch needs subnet, ipv6_prefix or mac_only in other_config")
		default:
			q = dynamicRequest{chosen, offer}
		}
		if err != nil {
			problems.Report(r, switchPortColumns.Addresses.Column, row.UUID(), "address %q of port %q: %v", text, row.Name(r), err)
		}
	}
	return q
}

var errDynamicForm = errors.New(`it should be "dynamic", "MAC dynamic", or "dynamic" and then an IPv4 address, an IPv6 address or both`)

func parseDynamic(text string) (chosen assignment, err error) {
	words := strings.Fields(text)
	if len(words) == 2 && words[1] == "dynamic" {
		chosen.mac, err = address.ParseMAC(words[0])
		return chosen, err
	}
	for _, word := range words[1:] {
		ip, err := address.ParseIP(word)
		if err != nil || words[0] != "dynamic" || !chosen.take(ip) {
			return chosen, errDynamicForm
		}
	}
	return chosen, nil
}

// take fills in an address, unless there is one of its version already.
func (a *assignment) take(ip netip.Addr) bool {
	place := &a.ip6
	if ip.Is4() {
		place = &a.ip4
	}
	if place.IsValid() {
		return false
	}
	*place = ip
	return true
}

func (a assignment) station() address.Station {
	s := address.Station{MAC: a.mac}
	for _, ip := range []netip.Addr{a.ip4, a.ip6} {
		if ip.IsValid() {
			s.IPs = append(s.IPs, netip.PrefixFrom(ip, ip.BitLen()))
		}
	}
	return s
}

func storedAssignment(r *engine.Run, row nb.LogicalSwitchPort) assignment {
	text, _ := row.DynamicAddresses(r)
	station, _, _ := address.ParseStation(text)
	a := assignment{mac: station.MAC}
	for _, ip := range station.IPs {
		a.take(ip.Addr())
	}
	return a
}

func claimAddresses(r *engine.Run, row nb.LogicalSwitchPort) {
	q := dynamicRequests.Get(r, row)
	if !q.enabled() {
		return
	}
	reserveStation(r, q.pool.on, q.station())
	stored, owner, prefix := storedAssignment(r, row), addressOwner{port: row}, macPrefix(r)
	if q.mac == (address.MAC{}) {
		macNumbers.Claim(r, owner, engine.Claim[address.MAC]{Pool: prefix, Min: 1, Max: maxMACSuffix, Stored: macSuffix(prefix, stored.mac)})
	}
	if q.pool.subnet.IsValid() && !q.ip4.IsValid() {
		ipNumbers.Claim(r, owner, q.pool.claim(stored.ip4))
	}
}

// assignAddresses returns the zero assignment for a port that has none.
func assignAddresses(r *engine.Run, row nb.LogicalSwitchPort) assignment {
	q := dynamicRequests.Get(r, row)
	if !q.enabled() {
		return assignment{}
	}
	a, owner, column := q.assignment, addressOwner{port: row}, switchPortColumns.Addresses.Column
	if a.mac == (address.MAC{}) {
		n, ok := macNumbers.Get(r, owner)
		if !ok {
			problems.Report(r, column, row.UUID(), "port %q gets no address: every Ethernet address with the mac_prefix is in use", row.Name(r))
			return assignment{}
		}
		a.mac = macPrefix(r)
		a.mac[3], a.mac[4], a.mac[5] = byte(n>>16), byte(n>>8), byte(n)
	}
	if q.pool.subnet.IsValid() && !a.ip4.IsValid() {
		if n, ok := ipNumbers.Get(r, owner); ok {
			a.ip4 = ipOf(n)
		} else {
			problems.Report(r, column, row.UUID(), "port %q gets no IPv4 address: all of %s are in use or excluded", row.Name(r), q.pool.subnet)
		}
	}
	if q.prefix6.IsValid() && !a.ip6.IsValid() {
		a.ip6 = a.mac.Within(q.prefix6)
	}
	return a
}

// dynamicStation returns what the "dynamic" among a port's addresses has come to.
func dynamicStation(r *engine.Run, row nb.LogicalSwitchPort) (address.Station, bool) {
	a := assignments.Get(r, row)
	return a.station(), a != assignment{}
}

func writeAddresses(r *engine.Run, row nb.LogicalSwitchPort) {
	value := switchPortColumns.DynamicAddresses.Unset()
	if station, ok := dynamicStation(r, row); ok {
		text := station.MAC.String()
		for _, ip := range station.IPs {
			text += " " + ip.Addr().String()
		}
		value = switchPortColumns.DynamicAddresses.To(text)
	}
	switchPortStatus.Set(r, row, value)
}
