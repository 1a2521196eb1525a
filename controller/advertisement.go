package controller

import (
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"ovngo/controller/internal/ether"
	"ovngo/controller/internal/packet"
	"ovngo/internal/advert"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var periodicAdvertisements = engine.NewOutput[packet.SwitchPort, packet.Periodic](program, "periodic advertisements")

// advertisedOptions gives the key in Port_Binding.options of each option of package advert.
var advertisedOptions = [][2]string{
	{"ipv6_ra_address_mode", "addr_mode"}, {"ipv6_ra_prf", "router_preference"}, {"ipv6_ra_mtu", "mtu"},
	{"ipv6_ra_rdnss", "rdnss"}, {"ipv6_ra_dnssl", "dnssl"}, {"ipv6_ra_route_info", "route_info"},
}

func init() {
	patchPorts.Each(advertisePeriodically)
	addService(func(w *wiring) packet.Service {
		return packet.NewAdvertiser(feedOnceInstalled(w, periodicAdvertisements))
	})
}

func saysTrue(options ovsdb.Map[string, string], key string) bool {
	return strings.EqualFold(options.Get(key), "true")
}

// entranceOf returns where a router port's own packets enter the network.
func entranceOf(r *engine.Run, port sb.PortBinding) (packet.SwitchPort, bool) {
	peer, ok := peerOf(r, port)
	if !ok {
		return packet.SwitchPort{}, false
	}
	d, ok := activeDatapath(r, peer.Datapath(r))
	return packet.SwitchPort{Datapath: d.key, Port: keyOf(r, peer)}, ok
}

// gatewayHere tells whether one chassis speaks for a router port, and if it is this one.
func gatewayHere(r *engine.Run, port sb.PortBinding) (isGateway, here bool) {
	if port.Type(r) == "l3gateway" {
		return true, isResident(r, port)
	}
	name := port.Options(r).Get("chassis-redirect-port")
	if name == "" {
		return false, false
	}
	redirect, ok := portsByName.Only(r, name)
	return true, ok && isResident(r, redirect)
}

func advertisePeriodically(r *engine.Run, port sb.PortBinding) {
	options := port.Options(r)
	if !saysTrue(options, "ipv6_ra_send_periodic") {
		return
	}
	entrance, ok := entranceOf(r, port)
	isGateway, here := gatewayHere(r, port)
	if !ok || isGateway && !here {
		return
	}
	report := func(err error) {
		reportPort(r, port, sb.PortBindingColumns.Options.Column, "router advertisements: %v", err)
	}
	periodic, err := readPeriodic(options, report)
	if err != nil {
		report(err)
		return
	}
	periodic.LocalOnly = !isGateway
	periodicAdvertisements.Put(r, entrance, periodic)
}

// readPeriodic leaves out, and reports, a bad option that an advertisement can do without.
func readPeriodic(options ovsdb.Map[string, string], report func(error)) (p packet.Periodic, err error) {
	mac, ok := ether.Parse(options.Get("ipv6_ra_src_eth"))
	p.Source, _ = netip.ParseAddr(options.Get("ipv6_ra_src_addr"))
	if !ok || !p.Source.Is6() {
		return p, fmt.Errorf("%q and %q are not an Ethernet and an IPv6 address", options.Get("ipv6_ra_src_eth"), options.Get("ipv6_ra_src_addr"))
	}
	p.MAC = mac
	config := advert.Config{MAC: p.MAC}
	take := func(key, name, text string) {
		if err := config.Set(name, text); err != nil {
			report(fmt.Errorf("%s %q is left out: %w", key, text, err))
		}
	}
	for text := range strings.FieldsSeq(options.Get("ipv6_ra_prefixes")) {
		take("ipv6_ra_prefixes", "prefix", text)
	}
	for _, o := range advertisedOptions {
		if text := options.Get(o[0]); text != "" {
			take(o[0], o[1], text)
		}
	}
	seconds := func(key string, least, most, unset int) int {
		n, err := strconv.Atoi(options.Get(key))
		if err != nil {
			n = unset
		}
		return min(max(n, least), most)
	}
	longest := seconds("ipv6_ra_max_interval", advert.LeastMaxInterval, advert.MostMaxInterval, advert.DefaultMaxInterval)
	shortest := seconds("ipv6_ra_min_interval", advert.LeastMinInterval, longest, longest/3)
	message, err := config.Marshal()
	p.Message, p.MinInterval, p.MaxInterval = string(message), time.Duration(shortest)*time.Second, time.Duration(longest)*time.Second
	return p, err
}
