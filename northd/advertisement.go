package northd

import (
	"cmp"
	"net/netip"
	"strconv"
	"strings"

	"ovngo/internal/advert"
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
)

var (
	allNodes, allIPv6Routers = netip.MustParseAddr("ff02::1"), netip.MustParseAddr("ff02::2")
	advertisingRouters       = groupFor(ovsdb.UUID{}, "routers that advertise")
)

func init() {
	routerPorts.Each(advertiseRouter)
	once.Each(sendAdvertisements)
}

func advertiseRouter(r *engine.Run, p routerPort) {
	if p.row.IPv6RAConfigs(r).Len() == 0 {
		return
	}
	config, ok := readAdvertisement(r, p)
	if !ok || !isEnabled(p.row.Enabled(r)) {
		return
	}
	answerSolicitations(r, p, config)
	if boolOption(r, routerPortColumns.IPv6RAConfigs, p.row, "send_periodic", false) {
		advertisePeriodically(r, p, config)
	}
}

// readAdvertisement reports and leaves out a bad option, and fails only for the mode.
func readAdvertisement(r *engine.Run, p routerPort) (c advert.Config, ok bool) {
	stored, column := p.row.IPv6RAConfigs(r), routerPortColumns.IPv6RAConfigs.Column
	station := p.station(r)
	c.MAC = station.MAC
	if err := c.Set("addr_mode", stored.Get("address_mode")); err != nil {
		problems.Report(r, column, p.row.UUID(), "port %q sends no router advertisement: address_mode is %q: %v", p.name, stored.Get("address_mode"), err)
		return c, false
	}
	take := func(name, text string) {
		if err := c.Set(name, text); err != nil {
			problems.Report(r, column, p.row.UUID(), "port %q advertises without %s %q: %v", p.name, name, text, err)
		}
	}
	for _, network := range ipv6.only(station.IPs) {
		if !network.Addr().IsLinkLocalUnicast() {
			take("prefix", network.String())
		}
	}
	for _, name := range []string{"mtu", "router_preference", "rdnss", "dnssl", "route_info"} {
		if text := stored.Get(name); text != "" {
			take(name, text)
		}
	}
	if c.Prefixes == nil && c.Mode != advert.Stateful {
		problems.Report(r, column, p.row.UUID(), "port %q sends no router advertisement: %s needs an IPv6 network", p.name, c.Mode)
		return c, false
	}
	return c, true
}

// answerSolicitations takes a solicitation past the stages that would track or translate it.
func answerSolicitations(r *engine.Run, p routerPort, config advert.Config) {
	flows, mac := p.flows(r).onlyAt(p.name), address.MAC(config.MAC)
	source := mac.LinkLocal().Addr()
	asks := match.And(field.InPort.Is(p.name), match.RouterSolicitation, field.IP6Dst.Is(allIPv6Routers, source), p.speaksHere(r))
	advertisingRouters.include(r, p.on.datapath)
	flows.add(stage.Classify, 85, asks, goTo(stage.RAOptions))
	flows.punt("nd-ra-opts", stage.RAOptions, 50, field.InPort.Is(p.name).And(match.RouterSolicitation),
		action.AnswerSolicitation(register.Advertised, config),
		field.EthDst.Copy(field.EthSrc), field.EthSrc.Set(mac), field.IP6Dst.Copy(field.IP6Src), field.IP6Src.Set(source), action.Next)
}

// sendAdvertisements answers a host that has no address yet by multicast (RFC 4861, 6.2.6).
func sendAdvertisements(r *engine.Run, _ struct{}) {
	flows, answer := advertisingRouters.flows(r), register.Advertised.On.And(match.RouterAdvertisement)
	flows.add(stage.RAReply, 60, answer.And(field.IP6Dst.Is(netip.IPv6Unspecified())),
		field.EthDst.Set(address.OfGroup(allNodes)), field.IP6Dst.Set(allNodes), sendBack)
	flows.add(stage.RAReply, 50, answer, sendBack)
	flows.add(stage.RAReply, 40, match.RouterSolicitation, action.Drop)
}

// advertisePeriodically leaves the sending to the chassis, in the keys that 23.03 reads.
// Without prf, a 23.03 controller crashes.
func advertisePeriodically(r *engine.Run, p routerPort, c advert.Config) {
	column, mac := routerPortColumns.IPv6RAConfigs, address.MAC(c.MAC)
	longest := clampedOption(r, column, p.row, "max_interval", advert.LeastMaxInterval, advert.MostMaxInterval, advert.DefaultMaxInterval)
	shortest := clampedOption(r, column, p.row, "min_interval", advert.LeastMinInterval, longest*3/4, max(longest/3, advert.LeastMinInterval))
	prefixes := make([]string, len(c.Prefixes))
	for i, prefix := range c.Prefixes {
		prefixes[i] = prefix.String()
	}
	options := map[string]string{
		"send_periodic": "true", "max_interval": strconv.Itoa(longest), "min_interval": strconv.Itoa(shortest),
		"src_eth": mac.String(), "src_addr": mac.LinkLocal().Addr().String(),
		"address_mode": c.Mode, "prefixes": strings.Join(prefixes, " "),
		"prf": cmp.Or(c.Preference, "MEDIUM"), "dnssl": c.SearchListText(), "route_info": c.RoutesText(),
	}
	if c.MTU != 0 {
		options["mtu"] = strconv.Itoa(c.MTU)
	}
	if c.DNSServer.IsValid() {
		options["rdnss"] = c.DNSServer.String()
	}
	for key, value := range options {
		routerPortOptions.Add(r, p, bindingOption{"ipv6_ra_" + key, value})
	}
}
