package northd

import (
	"net/netip"
	"slices"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// routerPort is a port of a router. The zero value is a port that is not in SB.
type routerPort struct {
	port
	row nb.LogicalRouterPort
	on  router
}

var (
	routerPortColumns = &nb.LogicalRouterPortColumns
	routerPortOwners  = engine.Owners(program, nb.LogicalRouterColumns.Ports)
	routerPortsByName = engine.By(program, routerPortColumns.Name)
	placedRouterPorts = engine.NewMemo(program, placeRouterPort)
	routerStations    = engine.NewMemoFunc(program, parseRouterPort, address.Station.Equal)
	routerPorts       = engine.NewSet[routerPort](program, "router ports")
)

func init() {
	routerPortOwners.Keys().Each(claimRouterPortKey)
	routerPortOwners.Keys().Each(listRouterPort)
	routerPorts.Each(bindRouterPort)
	routerPorts.Each(admitToRouter)
	once.Each(refuseOddFrames)
}

// routerOf returns the router that gets a port, if the port is fit for SB.
func routerOf(r *engine.Run, row nb.LogicalRouterPort) (datapath, bool) {
	name := row.Name(r)
	if !checkPortName(r, routerPortColumns.Name.Column, row.UUID(), name) {
		return datapath{}, false
	}
	if switchPortsByName.Any(r, name) {
		problems.Report(r, routerPortColumns.Name.Column, row.UUID(), "port %q is left out: a switch port has the same name", name)
		return datapath{}, false
	}
	if _, err := address.ParseMAC(row.MAC(r)); err != nil {
		problems.Report(r, routerPortColumns.MAC.Column, row.UUID(), "port %q is left out: %v", name, err)
		return datapath{}, false
	}
	return soleOwner(r, routerPortOwners, row, routerPortColumns.Name.Column)
}

func claimRouterPortKey(r *engine.Run, row nb.LogicalRouterPort) {
	if d, ok := routerOf(r, row); ok {
		claimPortKey(r, d, row.Name(r))
		if needsRedirect(r, router{d}, row) {
			claimPortKey(r, d, redirectPrefix+row.Name(r))
		}
	}
}

func placeRouterPort(r *engine.Run, row nb.LogicalRouterPort) routerPort {
	d, ok := routerOf(r, row)
	if !ok {
		return routerPort{}
	}
	p, ok := placePort(r, row.UUID(), routerPortColumns.Name.Column)
	if !ok {
		return routerPort{}
	}
	return routerPort{p, row, router{d}}
}

func routerPortNamed(r *engine.Run, name string) (routerPort, bool) {
	row, ok := routerPortsByName.Only(r, name)
	if !ok {
		return routerPort{}, false
	}
	p := placedRouterPorts.Get(r, row)
	return p, p.name != ""
}

func listRouterPort(r *engine.Run, row nb.LogicalRouterPort) {
	if p := placedRouterPorts.Get(r, row); p.name != "" {
		routerPorts.Add(r, p)
	}
}

// station returns the port's addresses. The last is the link-local one that comes from its MAC.
func (p routerPort) station(r *engine.Run) address.Station { return routerStations.Get(r, p.row) }

// has reports whether ip is one of the port's addresses.
func (p routerPort) has(r *engine.Run, ip netip.Addr) bool {
	return slices.ContainsFunc(p.station(r).IPs, func(network netip.Prefix) bool { return network.Addr() == ip })
}

func parseRouterPort(r *engine.Run, row nb.LogicalRouterPort) (s address.Station) {
	s.MAC, _ = address.ParseMAC(row.MAC(r)) // routerOf has checked it
	for text := range row.Networks(r).All() {
		network, err := address.ParsePrefix(text)
		if err != nil {
			problems.Report(r, routerPortColumns.Networks.Column, row.UUID(), "a network of port %q is left out: %v", row.Name(r), err)
		} else if network != s.MAC.LinkLocal() && !slices.Contains(s.IPs, network) {
			s.IPs = append(s.IPs, network)
		}
	}
	s.IPs = append(s.IPs, s.MAC.LinkLocal())
	return s
}

func (p routerPort) flows(r *engine.Run) flowWriter { return p.on.flows(r).because(p.row.UUID()) }

// bindingOption is a key and value for the options of a port's binding.
type bindingOption struct{ key, value string }

// routerPortOptions is how features tell controllers of a port's settings. Each key has one value.
var routerPortOptions = engine.NewIndex[routerPort, bindingOption](program, "options of router ports")

func bindRouterPort(r *engine.Run, p routerPort) {
	kind, options := p.on.linkTo(r, p.peerName(r))
	if p.isGateway(r) {
		options = withKey(options, "chassis-redirect-port", p.redirectName())
	}
	for o := range routerPortOptions.All(r, p) {
		options = withKey(options, o.key, o.value)
	}
	p.bind(r, p.on.datapath, append(p.description(r), kind, options)...)
}

// description returns the columns of a binding that say which port it is for.
func (p routerPort) description(r *engine.Run) []ovsdb.Value {
	station := p.station(r)
	words := []string{station.MAC.String()}
	for _, network := range station.IPs[:len(station.IPs)-1] {
		words = append(words, network.String())
	}
	return []ovsdb.Value{portColumns.MAC.To(strings.Join(words, " ")), portColumns.ExternalIDs.From(p.row.ExternalIDs(r))}
}

func refuseOddFrames(r *engine.Run, _ struct{}) {
	allRouters.flows(r).add(stage.RouterAdmit, 100, match.Or(match.Tagged, match.MulticastSource), action.Drop)
}

// admitToRouter takes in the frames that are addressed to a port. A disabled
// port keeps its routes, so that their packets do not take another way.
func admitToRouter(r *engine.Run, p routerPort) {
	flows := p.flows(r).onlyAt(p.name)
	if !isEnabled(p.row.Enabled(r)) {
		flows.add(stage.RouterDeliver, 100, field.OutPort.Is(p.name), action.Drop)
		return
	}
	flows.add(stage.RouterAdmit, 50, p.admits(r), action.Next)
}

// admits matches the frames for a port. Those for a distributed gateway port
// count on its chassis alone, unless a VTEP may have sent them to any.
func (p routerPort) admits(r *engine.Run) match.Match {
	unicast := field.EthDst.Is(p.station(r).MAC)
	if p.isGateway(r) && !p.faces(r, vtepPort) {
		unicast = unicast.And(p.resident(r))
	}
	return field.InPort.Is(p.name).And(match.Or(unicast, match.Multicast))
}
