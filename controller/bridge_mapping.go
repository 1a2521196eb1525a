package controller

import (
	"cmp"
	"strings"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// A localnet or l2gateway port is a pair of patch ports, between the
// integration bridge and the bridge of its physical network.
var (
	networkBridges = engine.NewIndex[string, string](program, "bridge mappings")
	joinedPorts    = engine.NewSet[sb.PortBinding](program, "ports on physical networks")
	wantedPatches  = engine.NewIndex[string, patchEnd](program, "wanted patch ports") // by name
)

type patchEnd struct {
	bridge string // its name, or empty for the integration bridge
	patch  vswitch.Patch
}

func init() {
	system.each(readBridgeMappings)
	joinedPorts.Each(wantPatches)
	joinedPorts.Each(attachPatch)
	wantedPatches.Each(keepPatch)
	interfaces.Each(pruneInnerPatch)
	otherInterfaces.Each(pruneOuterPatch)
}

// parseMappings reads NETWORK:VALUE,... It also returns the entries that have no
// such form, or repeat a network.
func parseMappings(text string) (values map[string]string, bad []string) {
	values = map[string]string{}
	for entry := range strings.SplitSeq(text, ",") {
		entry = strings.TrimSpace(entry)
		switch network, value, _ := strings.Cut(entry, ":"); {
		case entry == "":
		case network == "" || value == "" || values[network] != "":
			bad = append(bad, entry)
		default:
			values[network] = value
		}
	}
	return values, bad
}

func readMappings(r *engine.Run, key, form string) map[string]string {
	values, bad := parseMappings(setting(r, key))
	for _, entry := range bad {
		reportSetting(r, "%s: %q is left out: write %s, once for each network", key, entry, form)
	}
	return values
}

func readBridgeMappings(r *engine.Run, _ only) {
	kind := func(b vswitch.Bridge) string { return cmp.Or(b.DatapathType, "system") }
	for network, name := range readMappings(r, keyBridgeMappings, "NETWORK:BRIDGE") {
		far, exists := otherBridges.Get(r, name)
		switch own := bridge.get(r); {
		case name == own.Name:
			reportSetting(r, "%s: network %q cannot be on the integration bridge", keyBridgeMappings, network)
			continue
		case !exists:
			reportSetting(r, "%s: bridge %q of network %q does not exist: make it with ovs-vsctl add-br", keyBridgeMappings, name, network)
			continue
		case own.UUID != "" && kind(far) != kind(own):
			reportSetting(r, "%s: no packet can cross to bridge %q, whose datapath_type is %q and not %q", keyBridgeMappings, name, kind(far), kind(own))
		}
		networkBridges.Add(r, network, name)
	}
}

func networkOf(r *engine.Run, port sb.PortBinding) string { return port.Options(r).Get("network_name") }

// networkBridge returns the name of the bridge that has a port's physical network.
func networkBridge(r *engine.Run, port sb.PortBinding) (string, bool) {
	return networkBridges.Only(r, networkOf(r, port))
}

func reportUnmapped(r *engine.Run, port sb.PortBinding) {
	reportPort(r, port, sb.PortBindingColumns.Options.Column,
		"network_name=%q has no bridge on this chassis: map it to one in %s", networkOf(r, port), keyBridgeMappings)
}

// patchNames returns the names of a port's two ends. Management systems rely on them.
func patchNames(r *engine.Run, port sb.PortBinding) (inner, outer string) {
	own, name := bridge.get(r).Name, port.LogicalPort(r)
	return "patch-" + own + "-to-" + name, "patch-" + name + "-to-" + own
}

func wantPatches(r *engine.Run, port sb.PortBinding) {
	kind := vswitch.LocalnetPatch
	if port.Type(r) == typeL2Gateway {
		kind = vswitch.L2GatewayPatch
	}
	inner, outer := patchNames(r, port)
	far, _ := networkBridge(r, port)
	if inner == outer {
		reportPort(r, port, sb.PortBindingColumns.LogicalPort.Column, "its two patch ports would have one name: rename it")
		return
	}
	wantedPatches.Add(r, inner, patchEnd{"", vswitch.Patch{Kind: kind, LogicalPort: port.LogicalPort(r), Peer: outer}})
	wantedPatches.Add(r, outer, patchEnd{far, vswitch.Patch{Kind: kind, LogicalPort: port.LogicalPort(r), Peer: inner}})
}

// existingPatch returns the interface with a name, on any bridge.
func existingPatch(r *engine.Run, name string) (vswitch.Interface, patchEnd, bool) {
	if i, ok := interfaces.Get(r, name); ok {
		return i, patchEnd{"", i.Patch}, true
	}
	i, ok := otherInterfaces.Get(r, name)
	return i, patchEnd{i.Bridge, i.Patch}, ok
}

func bridgeUUID(r *engine.Run, name string) string {
	if name == "" {
		return bridge.get(r).UUID
	}
	b, _ := otherBridges.Get(r, name)
	return b.UUID
}

func keepPatch(r *engine.Run, name string, wanted patchEnd) {
	_, isUnique := wantedPatches.Only(r, name)
	switch i, end, exists := existingPatch(r, name); {
	case !isUnique || exists && i.Patch.Kind == "":
		reportLocal(r, "Interface", "name", i.UUID, "port %q needs a patch port called %q, but that name is taken", wanted.patch.LogicalPort, name)
		return
	case !exists:
		// ovs-vswitchd must first see the removal of an earlier port of that name, or the pair can stay unjoined.
		if hasBridge.Get(r, only{}) && system.get(r).Applied {
			localEdits.Add(r, vswitch.AddPatch{Bridge: bridgeUUID(r, wanted.bridge), Name: name, Patch: wanted.patch})
		}
	case end != wanted: // it is pruned first
	case i.OFPort < 0:
		reportLocal(r, "Interface", "ofport", i.UUID, "patch port %q does not work: %s", name, failure(i))
		return
	case i.OFPort > 0:
		return
	}
	unfinished.Add(r, only{})
}

func pruneInnerPatch(r *engine.Run, name string) {
	if i, _ := interfaces.Get(r, name); i.Patch.Kind != "" && started.get(r) && !wantedPatches.Has(r, name, patchEnd{"", i.Patch}) {
		localEdits.Add(r, vswitch.RemovePort{UUID: i.PortUUID, Await: true})
	}
}

// pruneOuterPatch spares the patch ports that lead to another controller's integration bridge.
func pruneOuterPatch(r *engine.Run, name string) {
	i, _ := otherInterfaces.Get(r, name)
	if i.Patch.Kind == "" || !started.get(r) || wantedPatches.Has(r, name, patchEnd{i.Bridge, i.Patch}) {
		return
	}
	if strings.HasSuffix(name, "-to-"+bridge.get(r).Name) || wantedPatches.Any(r, name) {
		localEdits.Add(r, vswitch.RemovePort{UUID: i.PortUUID, Bridge: bridgeUUID(r, i.Bridge), Await: true})
	}
}

func attachPatch(r *engine.Run, port sb.PortBinding) {
	inner, _ := patchNames(r, port)
	if i, _ := interfaces.Get(r, inner); i.OFPort > 0 && i.Patch.LogicalPort == port.LogicalPort(r) {
		tag, _ := port.Tag(r)
		attachments.Add(r, port, attachment{openflow.Port(i.OFPort), uint16(tag), vlanType(r, port)})
	}
}

func vlanType(r *engine.Run, port sb.PortBinding) uint16 {
	switch text := port.Options(r).Get("ethtype"); strings.ToLower(text) {
	case "802.1ad", "802.11ad": // the second is how 23.03 spells it
		return ethTypeServiceVLAN
	case "", "802.1q", "802.11q":
	default:
		reportPort(r, port, sb.PortBindingColumns.Options.Column, "ethtype=%q is neither 802.1q nor 802.1ad, and counts as 802.1q", text)
	}
	return ethTypeVLAN
}
