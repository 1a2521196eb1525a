package controller

import (
	"slices"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// With activation-strategy=rarp an additional chassis keeps a port shut until
// the guest sends RARP there, as a hypervisor does when a migration ends. The
// port opens at once, and the binding's options then tell the CMS and a restarted controller.
const (
	optionActivation = "activation-strategy"
	optionActivated  = "additional-chassis-activated"

	ethTypeRARP  = 0x8035
	shutPriority = 1000
)

var (
	watchedDestinations = engine.NewOutput[packet.Destination, struct{}](program, "watched destinations")
	heardDestinations   = engine.NewInput[packet.Destination, struct{}](program, "heard destinations")
)

func init() {
	additionalPorts.Each(awaitActivation)
	additionalPorts.Each(shutInactivePort)
	addService(func(w *wiring) packet.Service {
		return packet.NewActivator(feed(w, watchedDestinations), findings(w, heardDestinations))
	})
}

func usesRARP(r *engine.Run, port sb.PortBinding) bool {
	return port.Options(r).Get(optionActivation) == "rarp"
}

func destinationOf(r *engine.Run, port sb.PortBinding) packet.Destination {
	return packet.Destination{Datapath: uint32(port.Datapath(r).TunnelKey(r)), Port: keyOf(r, port)}
}

func activatedAt(r *engine.Run, port sb.PortBinding) []string {
	return splitList(port.Options(r).Get(optionActivated))
}

func awaitActivation(r *engine.Run, port sb.PortBinding) {
	if !isVIF(r, port) || !usesRARP(r, port) {
		return
	}
	watchedDestinations.Put(r, destinationOf(r, port), struct{}{})
	name, names := setting(r, keySystemID), activatedAt(r, port)
	// northd would take out the name of a chassis that it has not requested.
	isRequested := slices.Contains(port.RequestedAdditionalChassis(r).Slice(), thisChassis(r))
	if heardDestinations.Has(r, destinationOf(r, port)) && isRequested && !slices.Contains(names, name) {
		sbWrites.Add(r, noteActivation{port, strings.Join(append(names, name), ",")})
	}
}

// shutInactivePort shuts a container along with its parent.
func shutInactivePort(r *engine.Run, port sb.PortBinding) {
	vif := port
	if !isVIF(r, port) {
		vif = parentOf(r, port)
	}
	if !usesRARP(r, vif) || heardDestinations.Has(r, destinationOf(r, vif)) || slices.Contains(activatedAt(r, vif), setting(r, keySystemID)) {
		return
	}
	d, isActive := activeDatapath(r, port.Datapath(r))
	a, isAttached := attachments.Only(r, port)
	if !isActive || !isAttached {
		return
	}
	var drop openflow.Actions
	f, key := flowsOf(r, port), keyOf(r, port)
	f.add(layout.TableCheckLoopback, shutPriority, d.towards(key), drop)
	f.add(layout.TablePhysicalToLogical, shutPriority, arrivingOn(a.ofport), drop)
	if port == vif {
		f.add(layout.TablePhysicalToLogical, shutPriority+10, arrivingOn(a.ofport).WithUint(openflow.EthType, ethTypeRARP), openflow.Concat(
			set(layout.Datapath, d.key), set(layout.InPort, key),
			openflow.Controller(openflow.ControllerSpec{Userdata: layout.OpcodeActivate.Userdata()}), enterBy(r, d, port)))
	}
}

type noteActivation struct {
	port  sb.PortBinding
	names string
}

func (w noteActivation) addTo(t *ovsdb.Transaction, _ int64) {
	setKeys(t, w.port.UUID(), sb.PortBindingColumns.Options.To(map[string]string{optionActivated: w.names}))
}
