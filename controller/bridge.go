package controller

import (
	"cmp"
	"slices"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
)

func init() {
	bridge.each(keepBridge)
	started.each(linkTables)
}

// keepBridge creates the integration bridge, and keeps it from forwarding by itself.
func keepBridge(r *engine.Run, _ only) {
	b, wanted := bridge.get(r), setting(r, keyDatapathType)
	if types := system.get(r).DatapathTypes; wanted != "" && !offers(types, wanted) {
		reportSetting(r, "%s=%q is not among the datapaths of this Open vSwitch: %s", keyDatapathType, wanted, types)
	}
	switch {
	case strings.ContainsAny(b.Name, `/\`):
		reportSetting(r, "ovn-bridge=%q: a bridge's name cannot contain a slash", b.Name)
	case !hasBridge.Get(r, only{}):
		localEdits.Add(r, vswitch.CreateBridge{Name: b.Name, DatapathType: cmp.Or(wanted, defaultDatapathType(r))})
	case !b.Secure || wanted != "" && wanted != b.DatapathType:
		localEdits.Add(r, vswitch.ConfigureBridge{DatapathType: cmp.Or(wanted, b.DatapathType)})
	default:
		return
	}
	unfinished.Add(r, only{})
}

func defaultDatapathType(r *engine.Run) string {
	if thisHost.get(r).kernelDatapath && offers(system.get(r).DatapathTypes, "system") {
		return "system"
	}
	return "netdev"
}

// offers reports whether a list from ovs-vswitchd has a type, or is not yet known.
func offers(types, name string) bool {
	return types == "" || slices.Contains(strings.Split(types, ","), name)
}

// setBridgeID asks for a key of the bridge's external_ids. An empty value asks for none.
func setBridgeID(r *engine.Run, edit vswitch.SetBridgeID) {
	if stored, _ := bridgeIDs.Get(r, edit.Key); stored != edit.Value && hasBridge.Get(r, only{}) {
		localEdits.Add(r, edit)
	}
}

var hasBridge = engine.NewMemo(program, func(r *engine.Run, _ only) bool { return bridge.get(r).UUID != "" })

// linkTables adds the flows that lead from one physical table to the next.
func linkTables(r *engine.Run, _ only) {
	var (
		all  openflow.Match
		drop openflow.Actions
		f    = flowsOf(r, ovsdb.UUID{})
	)
	f.add(layout.TablePhysicalToLogical, 0, all, drop)
	f.add(layout.TableOutput, 0, all, openflow.Resubmit(layout.TableRemoteOutput))
	f.add(layout.TableRemoteOutput, 150, flagged(all, layout.FlagLocalOnly, true), openflow.Resubmit(layout.TableLocalOutput))
	f.add(layout.TableRemoteOutput, 150, flagged(all, layout.FlagLocalport, true), openflow.Resubmit(layout.TableLocalOutput))
	f.add(layout.TableRemoteOutput, 0, all, openflow.Resubmit(layout.TableLocalOutput))
	f.add(layout.TableLocalOutput, 0, all, drop)
	f.add(layout.TableCheckLoopback, 0, all, clearLogicalRegisters.Then(openflow.Resubmit(layout.TableEgress)))
	f.add(layout.TableSaveInPort, 0, all, openflow.Resubmit(layout.TableLogicalToPhysical))
	f.add(layout.TableLogicalToPhysical, 0, all, drop)
}

// clearLogicalRegisters starts a pipeline as it would start on another chassis.
var clearLogicalRegisters = func() (actions openflow.Actions) {
	for n := range layout.LogicalRegisters {
		actions = actions.Then(set(openflow.Reg(n), 0))
	}
	return actions
}()
