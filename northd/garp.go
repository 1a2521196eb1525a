package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/match"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// A chassis announces the nat_addresses of a router's switch port on the physical
// network when it comes to host them. Each address is a member of its own there,
// so that one more does not rewrite the rest.
var (
	natAddresses = reconcile.OwnSet(portBindings, portColumns.NATAddresses)

	announcesNAT       = engine.NewSet[routerPort](program, "ports that announce NAT addresses")
	announcersByRouter = engine.NewIndex[router, announcer](program, "announcing ports by router")
	announcersByHolder = engine.NewIndex[ovsdb.UUID, announcer](program, "announcing ports by holder")
)

// announcer is a router port with nat-addresses=router on its switch port.
type announcer struct {
	attachment
	// home is the port whose chassis announces. A gateway router needs none.
	home string
	vips bool
}

func init() {
	attachments.Each(announceRouterPort)
	engine.Join(announcersByRouter, holdings, listAnnouncer)
	engine.Join(announcersByHolder, offers, announceOffer)
}

func (a attachment) announce(r *engine.Run, ip netip.Addr, mac address.MAC, home string) {
	entry := mac.String() + " " + ip.String()
	if home != "" {
		entry += " " + match.Resident(home).String()
	}
	natAddresses.Add(r, a.switchPort.binding, entry)
}

func announceRouterPort(r *engine.Run, s logicalSwitch, a attachment) {
	p, asked := a.routerPort, a.switchPort.row.Options(r).Get("nat-addresses")
	from := announcer{attachment: a, vips: !boolOption(r, switchPortColumns.Options, a.switchPort.row, "exclude-lb-vips-from-garp", false)}
	if host, ok := p.host(r); ok {
		from.home = host.redirectName()
	} else if !p.on.isGateway(r) {
		if asked != "" {
			a.reportNATAddresses(r, "it needs a gateway router or a distributed gateway port")
		}
		return
	}
	if !s.bridged(r) || a.silenced(r) {
		return
	}
	station := p.station(r)
	for _, network := range station.IPs[:len(station.IPs)-1] {
		a.announce(r, network.Addr(), station.MAC, from.home)
	}
	switch asked {
	case "":
	case "router":
		announcesNAT.Add(r, p)
		announcersByRouter.Add(r, p.on, from)
	default:
		from.announceListed(r, asked)
	}
}

func (a attachment) silenced(r *engine.Run) bool {
	return boolOption(r, nb.LogicalRouterColumns.Options, a.routerPort.on.nb(), "disable_garp_rarp", false) ||
		boolOption(r, switchPortColumns.Options, a.switchPort.row, "disable_garp_rarp", false)
}

func (a announcer) announceListed(r *engine.Run, text string) {
	station, _, err := address.ParseStation(text)
	if err != nil {
		a.reportNATAddresses(r, err.Error())
		return
	}
	for _, ip := range station.IPs {
		a.announce(r, ip.Addr(), station.MAC, a.home)
	}
}

func (a attachment) reportNATAddresses(r *engine.Run, cause string) {
	problems.Report(r, switchPortColumns.Options.Column, a.switchPort.row.UUID(), "nat-addresses of port %q has no effect: %s", a.switchPort.name, cause)
}

func listAnnouncer(r *engine.Run, rt router, a announcer, holder ovsdb.UUID) {
	if a.vips || holder == rt.row {
		announcersByHolder.Add(r, holder, a)
	}
}

func announceOffer(r *engine.Run, _ ovsdb.UUID, a announcer, o offer) {
	a.announce(r, o.ip, a.routerPort.station(r).MAC, a.home)
}
