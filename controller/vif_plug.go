package controller

import (
	"context"
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"

	"ovngo/controller/internal/packet"
	"ovngo/controller/internal/tuntap"
	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// A port with vif-plug-type=tap gets its interface from the chassis that it
// requests. The device comes before its row in Open vSwitch, and goes before
// it, so a crash between the two never leaves a device that no row names.
const (
	optionPlugType = "vif-plug-type"
	optionPlugMTU  = "vif-plug-mtu-request"
	optionTapName  = "vif-plug:tap:name"
	tapProvider    = "tap"

	minMTU, maxMTU = 68, 65521 // of a tap device
)

var (
	plugPorts = engine.NewSet[sb.PortBinding](program, "ports to plug")

	// deviceClaims has the ports that want each device, and deviceNames also has those that none wants any more.
	deviceClaims   = engine.NewIndex[string, sb.PortBinding](program, "claims to tap devices")
	deviceNames    = engine.NewSet[string](program, "tap devices")
	deviceOrders   = engine.NewOutput[string, tuntap.Order](program, "orders for tap devices")
	deviceOutcomes = engine.NewInput[string, tuntap.Outcome](program, "outcomes for tap devices")
)

func init() {
	plugPorts.Each(claimDevice)
	interfaces.Each(noteDevice)
	deviceNames.Each(keepDevice)
}

// deviceWorker returns the task that makes the devices. The kernel takes tens
// of milliseconds to remove one, for which neither flows nor packets should wait.
func deviceWorker(w *wiring) func(context.Context) {
	fed := make(chan struct{}, 1)
	orders, outcomes := packet.NewFeed[string, tuntap.Order](fed), findings(w, deviceOutcomes)
	fill(w, orders, deviceOrders, false)
	return func(ctx context.Context) { tuntap.Run(ctx, fed, orders, outcomes) }
}

func reportPlug(r *engine.Run, port sb.PortBinding, format string, args ...any) {
	reportPort(r, port, sb.PortBindingColumns.Options.Column, "it is not plugged: %s", fmt.Sprintf(format, args...))
}

func claimDevice(r *engine.Run, port sb.PortBinding) {
	if role := requestedRole(r, port); role == roleOpen || role == roleExcluded {
		return
	}
	name := port.Options(r).Get(optionTapName)
	if name == "" {
		name = fmt.Sprintf("tap%.6x", sha256.Sum256([]byte(port.LogicalPort(r))))
	}
	switch provider := port.Options(r).Get(optionPlugType); {
	case provider != tapProvider:
		reportPlug(r, port, "%s=%q is not implemented; only %s is", optionPlugType, provider, tapProvider)
	case !tuntap.IsName(name):
		reportPlug(r, port, "%s=%q cannot name a network device", optionTapName, name)
	case !isPluggedByOthers(r, port):
		deviceClaims.Add(r, name, port)
		deviceNames.Add(r, name)
	}
}

func isPluggedByOthers(r *engine.Run, port sb.PortBinding) bool {
	for _, name := range plugged.Sorted(r, port.LogicalPort(r), strings.Compare) {
		if i, _ := interfaces.Get(r, name); i.Plug.Provider != tapProvider {
			reportPlug(r, port, "it already has the interface %q", name)
			return true
		}
	}
	return false
}

func noteDevice(r *engine.Run, name string) {
	if i, _ := interfaces.Get(r, name); i.Plug.Provider == tapProvider {
		deviceNames.Add(r, name)
		soughtPorts.Add(r, i.LogicalPort)
	}
}

func keepDevice(r *engine.Run, name string) {
	if !started.get(r) || !hasBridge.Get(r, only{}) {
		return
	}
	i, exists := interfaces.Get(r, name)
	port := deviceOwner(r, name, i.LogicalPort)
	if exists && i.Plug.Provider != tapProvider || otherInterfaces.Has(r, name) {
		reportPlug(r, port, "Open vSwitch has another interface named %q", name)
		return
	}
	order := tuntap.Order{Absent: port.IsZero(), Listed: exists}
	deviceOrders.Put(r, name, order)
	switch outcome, known := deviceOutcomes.Get(r, name); {
	case !known || outcome.Order != order:
	case order.Absent && outcome.Failure != "":
		reportLocal(r, "Interface", "name", i.UUID, "cannot remove the tap device %q: %s", name, outcome.Failure)
	case order.Absent:
		localEdits.Add(r, vswitch.RemovePort{UUID: i.PortUUID})
	case outcome.Failure != "":
		reportPlug(r, port, "tap device %q: %s", name, outcome.Failure)
	case outcome.Missing:
		localEdits.Add(r, vswitch.RemovePort{UUID: i.PortUUID, Await: true})
	case exists || system.get(r).Applied: // or ovs-vswitchd might take the new row for the one just removed
		plugDevice(r, name, i, port)
	}
}

// deviceOwner leaves a device with the port that has it, if several ask for its name.
func deviceOwner(r *engine.Run, name, holder string) (owner sb.PortBinding) {
	rivals := deviceClaims.Sorted(r, name, func(a, b sb.PortBinding) int { return strings.Compare(a.LogicalPort(r), b.LogicalPort(r)) })
	for _, port := range rivals {
		if owner.IsZero() || port.LogicalPort(r) == holder {
			owner = port
		}
	}
	for _, port := range rivals {
		if port != owner {
			reportPlug(r, port, "port %q has the device %q", owner.LogicalPort(r), name)
		}
	}
	return owner
}

func plugDevice(r *engine.Run, name string, i vswitch.Interface, port sb.PortBinding) {
	edit := vswitch.SetPlug{
		Name: name, Interface: i.UUID, LogicalPort: port.LogicalPort(r), Version: port.Options(r).Get("iface-id-ver"),
		Plug: vswitch.Plug{Provider: tapProvider},
	}
	text := port.Options(r).Get(optionPlugMTU)
	switch mtu, err := strconv.Atoi(text); {
	case err == nil && mtu >= minMTU && mtu <= maxMTU:
		edit.Plug.MTU = mtu
	case text != "":
		reportPort(r, port, sb.PortBindingColumns.Options.Column, "%s=%q is not a number from %d to %d, so it is ignored", optionPlugMTU, text, minMTU, maxMTU)
	}
	if i.Plug != edit.Plug || i.LogicalPort != edit.LogicalPort || i.Version != edit.Version {
		localEdits.Add(r, edit)
	}
}
