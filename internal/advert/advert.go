// Package advert describes a router advertisement (RFC 4861, 4.2). Its settings
// come as text from three places, the Northbound database, the action
// put_nd_ra_opts and a port binding, and are all checked here.
package advert

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mdlayher/ndp"

	"ovngo/internal/domain"
)

// The address modes.
const (
	SLAAC     = "slaac"
	Stateful  = "dhcpv6_stateful"
	Stateless = "dhcpv6_stateless"
)

const (
	// MinMTU is that of every IPv6 link.
	MinMTU = 1280
	// maxSize fits any link, as a host ignores an advertisement in fragments (RFC 6980).
	maxSize = MinMTU - 40
	// maxSearchList is what a stock controller has room for.
	maxSearchList = 240
)

// The seconds between periodic advertisements (RFC 4861, 6.2.1).
const (
	LeastMaxInterval, DefaultMaxInterval, MostMaxInterval = 4, 600, 1800
	LeastMinInterval                                      = 3
)

var preferences = map[string]ndp.Preference{"HIGH": ndp.High, "MEDIUM": ndp.Medium, "LOW": ndp.Low}

// Config is what a router advertises.
type Config struct {
	MAC        [6]byte
	Mode       string
	Preference string // HIGH, MEDIUM, LOW, or empty for the default
	MTU        int
	Prefixes   []netip.Prefix
	DNSServer  netip.Addr
	SearchList []string
	Routes     []Route
}

// A Route is a Route Information option (RFC 4191, 2.3).
type Route struct {
	Preference string
	Prefix     netip.Prefix
}

// Set takes an option by its name in put_nd_ra_opts. Each "prefix" adds one. A
// bad option leaves c as it was.
func (c *Config) Set(name, text string) error {
	changed := *c
	if err := changed.set(name, text); err != nil {
		return err
	}
	message, err := changed.Marshal()
	if err != nil {
		return err
	}
	if len(message) > maxSize {
		return fmt.Errorf("it would make the advertisement longer than %d bytes", maxSize)
	}
	*c = changed
	return nil
}

func (c *Config) set(name, text string) (err error) {
	switch name {
	case "addr_mode":
		if c.Mode = text; text != SLAAC && text != Stateful && text != Stateless {
			return fmt.Errorf("it is not %s, %s or %s", SLAAC, Stateful, Stateless)
		}
	case "router_preference":
		c.Preference, err = parsePreference(text)
	case "mtu":
		if c.MTU, err = strconv.Atoi(text); err != nil || c.MTU != 0 && c.MTU < MinMTU || c.MTU > math.MaxUint16 {
			return fmt.Errorf("it is not 0 or a number from %d to %d", MinMTU, math.MaxUint16)
		}
	case "prefix":
		var prefix netip.Prefix
		if prefix, err = parsePrefix(text); err == nil && !slices.Contains(c.Prefixes, prefix) {
			c.Prefixes = append(slices.Clip(c.Prefixes), prefix)
		}
	case "rdnss":
		if c.DNSServer, err = netip.ParseAddr(text); err != nil || !isIPv6(c.DNSServer) {
			return errors.New("it is not one IPv6 address")
		}
	case "dnssl":
		if c.SearchList, err = domain.ParseList(text); err == nil && len(c.SearchListText()) > maxSearchList {
			return fmt.Errorf("it is longer than %d characters", maxSearchList)
		}
	case "route_info":
		c.Routes, err = parseRoutes(text)
	default:
		return errors.New("an advertisement has no such option")
	}
	return err
}

func isIPv6(ip netip.Addr) bool { return ip.Is6() && !ip.Is4In6() && ip.Zone() == "" }

func parsePreference(text string) (string, error) {
	if _, ok := preferences[strings.ToUpper(text)]; !ok {
		return "", fmt.Errorf("%q is not HIGH, MEDIUM or LOW", text)
	}
	return strings.ToUpper(text), nil
}

func parsePrefix(text string) (netip.Prefix, error) {
	prefix, err := netip.ParsePrefix(text)
	if err != nil || !isIPv6(prefix.Addr()) {
		return prefix, fmt.Errorf("%q is not an IPv6 prefix", text)
	}
	return prefix.Masked(), nil
}

func parseRoutes(text string) (routes []Route, err error) {
	for _, word := range domain.Words(text) {
		var route Route
		preference, prefix, _ := strings.Cut(word, "-")
		if route.Preference, err = parsePreference(preference); err != nil {
			return nil, err
		}
		if route.Prefix, err = parsePrefix(prefix); err != nil {
			return nil, err
		}
		routes = append(routes, route)
	}
	return routes, nil
}

// SearchListText spells the dnssl option.
func (c Config) SearchListText() string { return strings.Join(c.SearchList, ",") }

// RoutesText spells the route_info option.
func (c Config) RoutesText() string {
	words := make([]string, len(c.Routes))
	for i, route := range c.Routes {
		words[i] = route.Preference + "-" + route.Prefix.String()
	}
	return strings.Join(words, ",")
}

// Marshal returns the ICMPv6 message, without its checksum. Every lifetime is
// the longest there is, since a router that only answers solicitations cannot renew them.
func (c Config) Marshal() ([]byte, error) {
	options := []ndp.Option{&ndp.LinkLayerAddress{Direction: ndp.Source, Addr: c.MAC[:]}}
	if c.MTU != 0 {
		options = append(options, ndp.NewMTU(uint32(c.MTU)))
	}
	for _, p := range c.Prefixes {
		options = append(options, &ndp.PrefixInformation{
			Prefix: p.Addr(), PrefixLength: uint8(p.Bits()), OnLink: true, AutonomousAddressConfiguration: c.Mode != Stateful,
			ValidLifetime: ndp.Infinity, PreferredLifetime: ndp.Infinity,
		})
	}
	if c.DNSServer.IsValid() {
		options = append(options, &ndp.RecursiveDNSServer{Lifetime: ndp.Infinity, Servers: []netip.Addr{c.DNSServer}})
	}
	if len(c.SearchList) > 0 {
		options = append(options, &ndp.DNSSearchList{Lifetime: ndp.Infinity, DomainNames: c.SearchList})
	}
	for _, r := range c.Routes {
		options = append(options, &ndp.RouteInformation{
			Prefix: r.Prefix.Addr(), PrefixLength: uint8(r.Prefix.Bits()), Preference: preferences[r.Preference], RouteLifetime: ndp.Infinity,
		})
	}
	return ndp.MarshalMessage(&ndp.RouterAdvertisement{
		CurrentHopLimit: 255, RouterLifetime: math.MaxUint16 * time.Second, RouterSelectionPreference: preferences[c.Preference],
		ManagedConfiguration: c.Mode == Stateful, OtherConfiguration: c.Mode == Stateless, Options: options,
	})
}
