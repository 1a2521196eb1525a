package controller

import (
	"cmp"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
)

const (
	keyEncapType      = "ovn-encap-type"
	keyEncapIP        = "ovn-encap-ip"
	keyEncapCsum      = "ovn-encap-csum"
	keyEncapTOS       = "ovn-encap-tos"
	keyEncapDF        = "ovn-encap-df_default"
	keySetLocalIP     = "ovn-set-local-ip"
	keyTransportZones = "ovn-transport-zones"
)

// maxEncapAddresses bounds ovn-encap-ip. Every other chassis makes a tunnel to each.
const maxEncapAddresses = 16

var (
	// ownTypes and ownAddresses are how other chassis can reach this one. The types are in order of preference.
	ownTypes     = engine.NewMemoFunc(program, readEncapTypes, slices.Equal)
	ownAddresses = engine.NewMemoFunc(program, readEncapAddresses, slices.Equal)
	ownZones     = engine.NewMemoFunc(program, readTransportZones, slices.Equal)

	// tunnelDefaults has the options that are the same for every tunnel.
	tunnelDefaults = engine.NewMemo(program, readTunnelDefaults)
)

func init() {
	system.each(func(r *engine.Run, _ only) { tunnelDefaults.Get(r, only{}) }) // a mistake is reported before the first tunnel
}

// readEncapTypes leaves out a type that Open vSwitch cannot carry, unless no
// other remains: a chassis that is not registered serves not even its own guests.
func readEncapTypes(r *engine.Run, _ only) (types []encapsulation) {
	names := splitList(cmp.Or(setting(r, keyEncapType), geneve))
	for _, name := range names {
		if !slices.Contains(encapsulations[:], encapsulation(name)) {
			reportSetting(r, "%s: %q is not %s, %s or %s", keyEncapType, name, geneve, vxlan, stt)
		}
	}
	if names == nil {
		reportSetting(r, "%s=%q names no encapsulation", keyEncapType, setting(r, keyEncapType))
	}
	var lacking []encapsulation
	for _, e := range encapsulations {
		switch {
		case !slices.Contains(names, string(e)):
		case !offers(system.get(r).InterfaceTypes, string(e)):
			reportSetting(r, "%s: this Open vSwitch has no %s tunnels", keyEncapType, e)
			lacking = append(lacking, e)
		case e == stt && bridge.get(r).DatapathType == "netdev": // which accepts the port, and drops its packets
			reportSetting(r, "%s: the userspace datapath has no %s tunnels", keyEncapType, e)
			lacking = append(lacking, e)
		default:
			types = append(types, e)
		}
	}
	if types == nil {
		return lacking
	}
	return types
}

// readEncapAddresses lets only the chassis that holds the Southbound database
// leave its address unsaid, since it may well be the only one.
func readEncapAddresses(r *engine.Run, _ only) (addresses []netip.Addr) {
	texts := splitList(setting(r, keyEncapIP))
	if h := thisHost.get(r); texts == nil && h.hasSouthbound {
		return []netip.Addr{h.address}
	}
	if texts == nil {
		reportSetting(r, "%s is not set: give this host's tunnel address there, or with --encap-ip", keyEncapIP)
	}
	for _, text := range texts {
		switch address, ok := parseAddress(text); {
		case !ok:
			reportSetting(r, "%s: %q is not an IP address", keyEncapIP, text)
		case slices.Contains(addresses, address):
		case len(addresses) == maxEncapAddresses:
			reportSetting(r, "%s: only the first %d addresses are used", keyEncapIP, maxEncapAddresses)
			return addresses
		default:
			addresses = append(addresses, address)
		}
	}
	return addresses
}

func readTransportZones(r *engine.Run, _ only) []string {
	return slices.Compact(slices.Sorted(slices.Values(splitList(setting(r, keyTransportZones)))))
}

type tunnelOptions struct {
	vswitch.Tunnel
	encrypt, pinSource bool
}

func readTunnelDefaults(r *engine.Run, _ only) (o tunnelOptions) {
	o.Key, o.TOS, o.pinSource = "flow", readTOS(r), boolSetting(r, keySetLocalIP, false)
	if setting(r, keyEncapDF) != "" {
		o.DontFragment = strconv.FormatBool(boolSetting(r, keyEncapDF, true))
	}
	if row, _ := global.Only(r, only{}); row.IPsec(r) {
		yes := func(key string) string {
			if strings.EqualFold(row.Options(r).Get(key), "true") {
				return "yes"
			}
			return ""
		}
		o.encrypt, o.pinSource = true, true
		o.IPsecEncapsulation, o.IPsecForceEncaps = yes("ipsec_encapsulation"), yes("ipsec_forceencaps")
	}
	return o
}

func readTOS(r *engine.Run) string {
	const ecnBits = 3
	switch text := setting(r, keyEncapTOS); text {
	case "", "none":
	case "inherit":
		return text
	default:
		if n, err := strconv.ParseUint(text, 0, 8); err == nil && n&ecnBits == 0 {
			return strconv.FormatUint(n, 10)
		}
		reportSetting(r, "%s=%q is not none, inherit or a multiple of 4 up to 252, and counts as none", keyEncapTOS, text)
	}
	return ""
}

// sourcesFor returns this chassis's addresses of the same family as a remote one.
func sourcesFor(r *engine.Run, remote netip.Addr) []netip.Addr {
	return slices.DeleteFunc(slices.Clone(ownAddresses.Get(r, only{})), func(own netip.Addr) bool { return own.Is4() != remote.Is4() })
}

// localIPFor leaves the source to the routing table if there are several: a
// tunnel with local_ip would refuse the packets for the others.
func localIPFor(r *engine.Run, remote netip.Addr) string {
	switch sources := sourcesFor(r, remote); len(sources) {
	case 0:
	case 1:
		return sources[0].String()
	default:
		reportSetting(r, "%s has several addresses of one family, so tunnels get no local_ip, which %s and IPsec ask for", keyEncapIP, keySetLocalIP)
	}
	return ""
}
