package controller

import (
	"cmp"
	"net/netip"
	"strings"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	catalog "ovngo/internal/setting"
)

// Keys of the Open_vSwitch table's external_ids (ovn-controller(8)).
const (
	keySystemID     = "system-id"
	keyHostname     = "hostname"
	keyRemote       = "ovn-remote"
	keyMonitorAll   = "ovn-monitor-all"
	keyDatapathType = "ovn-bridge-datapath-type"
	keyCMSOptions   = "ovn-cms-options"

	keyBridgeMappings = "ovn-bridge-mappings"
	keyMACMappings    = "ovn-chassis-mac-mappings"
)

func init() {
	settings.Each(checkSetting)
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

// checkSetting reports a key that asks for something in vain.
func checkSetting(r *engine.Run, key string) {
	if meant, ok := catalog.MisspeltForChassis(key); ok {
		reportSetting(r, "the key %q has no effect; did you mean %q?", key, meant)
	}
	for _, s := range catalog.OpenVSwitch {
		if s.Key != key || s.State != catalog.Missing {
			continue
		}
		if value := setting(r, key); value != "" && !strings.EqualFold(value, s.Default) {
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
		reportSetting(r, "%s=%q has no effect, because this process holds the Southbound database, or has joined its cluster", keyRemote, remote)
	case !inProcess && remote == "":
		reportSetting(r, "%s is not set: name the Southbound database there, or with --ovn-remote", keyRemote)
	case dialFailure.get(r) != "":
		reportSetting(r, "%s=%q: %s", keyRemote, remote, dialFailure.get(r))
	}
}

func hostname(r *engine.Run) string { return cmp.Or(setting(r, keyHostname), thisHost.get(r).name) }

func boolSetting(r *engine.Run, key string, unset bool) bool {
	switch text := setting(r, key); {
	case strings.EqualFold(text, "true"):
		return true
	case strings.EqualFold(text, "false"):
		return false
	case text != "":
		reportSetting(r, "%s=%q is neither true nor false, and counts as %t", key, text, unset)
	}
	return unset
}

// splitList returns the entries between commas that are not blank.
func splitList(text string) (entries []string) {
	for entry := range strings.SplitSeq(text, ",") {
		if entry = strings.TrimSpace(entry); entry != "" {
			entries = append(entries, entry)
		}
	}
	return entries
}

func parseAddress(text string) (netip.Addr, bool) {
	address, err := netip.ParseAddr(text)
	return address, err == nil && address.Zone() == ""
}
