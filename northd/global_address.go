package northd

import (
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/address"
	"ovngo/schema/nb"
)

// Two Ethernet addresses are drawn by lot once for a site, unless the user sets
// them. Both databases keep them, so a malformed value in NB moves nothing.
const macPrefixKey, monitorMACKey = "mac_prefix", "svc_monitor_mac"

var (
	// lots has a random address for each key, which counts until one is stored.
	lots          = engine.NewInput[string, address.MAC](program, "random addresses")
	siteAddresses = engine.NewMemo(program, chooseSiteAddress)
)

// drawLots takes bytes from random, and makes them locally administered unicast addresses.
func drawLots(e *engine.Engine, random func([]byte)) {
	for _, key := range []string{macPrefixKey, monitorMACKey} {
		var mac address.MAC
		random(mac[:])
		if mac[0] = mac[0]&^1 | 2; key == macPrefixKey {
			clear(mac[3:])
		}
		lots.Set(e, key, mac)
	}
}

// macPrefix is how dynamic Ethernet addresses begin. Its second half is zero.
func macPrefix(r *engine.Run) address.MAC { return siteAddresses.Get(r, macPrefixKey) }

// serviceMonitorMAC is the source of health checks.
func serviceMonitorMAC(r *engine.Run) address.MAC { return siteAddresses.Get(r, monitorMACKey) }

func chooseSiteAddress(r *engine.Run, key string) address.MAC {
	text := northGlobal(r).Options(r).Get(key)
	mac, ok := parseSiteAddress(key, text)
	if ok {
		return mac
	}
	if mac, ok = parseSiteAddress(key, southGlobal(r).Options(r).Get(key)); !ok {
		mac, _ = lots.Get(r, key)
	}
	if text != "" {
		problems.Report(r, nb.NBGlobalColumns.Options.Column, northGlobal(r).UUID(),
			"%s is %q, not a unicast value like %s, which is used instead", key, text, formatSiteAddress(key, mac))
	}
	return mac
}

func parseSiteAddress(key, text string) (address.MAC, bool) {
	if key == macPrefixKey && strings.Count(text, ":") == 2 {
		text += ":00:00:00"
	}
	mac, err := address.ParseMAC(text)
	if key == macPrefixKey {
		clear(mac[3:])
	}
	return mac, err == nil && mac[0]&1 == 0
}

func formatSiteAddress(key string, mac address.MAC) string {
	if key == macPrefixKey {
		return mac.String()[:len("00:00:00")]
	}
	return mac.String()
}
