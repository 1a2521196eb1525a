package controller

import (
	"cmp"
	"net/netip"
	"strings"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
)

// Keys of the Open_vSwitch table's external_ids (ovn-controller(8)).
const (
	keySystemID     = "system-id"
	keyHostname     = "hostname"
	keyRemote       = "ovn-remote"
	keyEncapType    = "ovn-encap-type"
	keyEncapIP      = "ovn-encap-ip"
	keyEncapCsum    = "ovn-encap-csum"
	keyDatapathType = "ovn-bridge-datapath-type"
	keyCMSOptions   = "ovn-cms-options"

	keyBridgeMappings = "ovn-bridge-mappings"
	keyMACMappings    = "ovn-chassis-mac-mappings"
)

// unimplementedSettings has the settings of ovn-controller(8) that have no
// effect here, each with the value that asks for none.
var unimplementedSettings = map[string]string{
	"ovn-enable-lflow-cache":          "",
	"ovn-encap-df_default":            "",
	"ovn-encap-tos":                   "none",
	"ovn-is-interconn":                "false",
	"ovn-limit-lflow-cache":           "",
	"ovn-match-northd-version":        "false",
	"ovn-memlimit-lflow-cache-kb":     "",
	"ovn-monitor-all":                 "false",
	"ovn-ofctrl-wait-before-clear":    "0",
	"ovn-openflow-probe-interval":     "0",
	"ovn-remote-probe-interval":       "",
	"ovn-set-local-ip":                "false",
	"ovn-transport-zones":             "",
	"ovn-trim-limit-lflow-cache":      "",
	"ovn-trim-timeout-ms":             "",
	"ovn-trim-wmark-perc-lflow-cache": "",
}

func init() {
	settings.Each(reportUnimplementedSetting)
	system.each(nameSystem)
	system.each(checkRemote)
}

func setting(r *engine.Run, key string) string {
	value, _ := settings.Get(r, key)
	return value
}

func reportSetting(r *engine.Run, format string, args ...any) {
	reportLocal(r, "Open_vSwitch", "external_ids", system.get(r).UUID, format, args...)
}

func reportUnimplementedSetting(r *engine.Run, key string) {
	if neutral, ok := unimplementedSettings[key]; ok {
		if value := setting(r, key); value != "" && value != neutral {
			reportSetting(r, "%s=%q is not implemented, and has no effect", key, value)
		}
	}
}

// nameSystem gives a host that has no system-id its last one, or else a new one.
func nameSystem(r *engine.Run, _ only) {
	if setting(r, keySystemID) == "" {
		localEdits.Add(r, vswitch.NameSystem{Name: formerName(r)})
	}
}

// dialFailure is why the present ovn-remote cannot be used.
var dialFailure = newSingle[string]("dial failure")

func checkRemote(r *engine.Run, _ only) {
	switch remote, inProcess := setting(r, keyRemote), thisHost.get(r).hasSouthbound; {
	case inProcess && remote != "":
		reportSetting(r, "%s=%q has no effect, because this process holds the Southbound database", keyRemote, remote)
	case !inProcess && remote == "":
		reportSetting(r, "%s is not set: name the Southbound database there, or with --ovn-remote", keyRemote)
	case dialFailure.get(r) != "":
		reportSetting(r, "%s=%q: %s", keyRemote, remote, dialFailure.get(r))
	}
}

func hostname(r *engine.Run) string { return cmp.Or(setting(r, keyHostname), thisHost.get(r).name) }

// usesGeneve reports whether ovn-encap-type allows the one encapsulation that is implemented.
func usesGeneve(r *engine.Run) (ok bool) {
	for name := range strings.SplitSeq(cmp.Or(setting(r, keyEncapType), geneve), ",") {
		if name = strings.TrimSpace(name); name == geneve {
			ok = true
		} else {
			reportSetting(r, "%s %q is not implemented: use %s", keyEncapType, name, geneve)
		}
	}
	return ok
}

// encapAddress returns the address at which other chassis reach this one. Only
// the chassis that holds the Southbound database may leave it unsaid, since it
// may well be the only one.
func encapAddress(r *engine.Run) (netip.Addr, bool) {
	text := setting(r, keyEncapIP)
	if h := thisHost.get(r); text == "" && h.hasSouthbound {
		return h.address, true
	}
	if text == "" {
		reportSetting(r, "%s is not set: give this host's tunnel address there, or with --encap-ip", keyEncapIP)
		return netip.Addr{}, false
	}
	first, rest, _ := strings.Cut(text, ",")
	if rest != "" {
		reportSetting(r, "%s=%q: only the first address is used", keyEncapIP, text)
	}
	address, ok := parseAddress(strings.TrimSpace(first))
	if !ok {
		reportSetting(r, "%s=%q is not an IP address", keyEncapIP, text)
	}
	return address, ok
}

func encapChecksum(r *engine.Run) bool {
	text := setting(r, keyEncapCsum)
	if text != "" && text != "true" && text != "false" {
		reportSetting(r, "%s=%q is neither true nor false, and counts as true", keyEncapCsum, text)
	}
	return text != "false"
}

func parseAddress(text string) (netip.Addr, bool) {
	address, err := netip.ParseAddr(text)
	return address, err == nil && address.Zone() == ""
}
