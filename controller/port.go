package controller

import (
	"fmt"

	"ovngo/controller/internal/compile"
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	portRows    = engine.Rows(program, sb.PortBindingTable)
	portsByName = engine.By(program, sb.PortBindingColumns.LogicalPort)

	// presentByKey has the ports that packets enter and leave by on this chassis.
	presentByKey = engine.NewIndex[portKey, sb.PortBinding](program, "present ports")

	// The ports of the types that have rules of their own.
	patchPorts     = engine.NewSet[sb.PortBinding](program, "patch ports") // with l3gateway ports
	containerPorts = engine.NewSet[sb.PortBinding](program, "container ports")
	localnetPorts  = engine.NewSet[sb.PortBinding](program, "localnet ports")
	l2gatewayPorts = engine.NewSet[sb.PortBinding](program, "l2gateway ports")
	failoverPorts  = engine.NewSet[sb.PortBinding](program, "failover ports") // chassisredirect and external
)

// The values of Port_Binding.type.
const (
	typePlain     = ""
	typePatch     = "patch"
	typeL3Gateway = "l3gateway"
	typeRedirect  = "chassisredirect"
	typeLocalnet  = "localnet"
	typeLocalport = "localport"
	typeL2Gateway = "l2gateway"
	typeExternal  = "external"
	typeVirtual   = "virtual"
	typeVTEP      = "vtep"
	typeRemote    = "remote"
)

// A portKey is a port's tunnel key, with that of its datapath.
type portKey struct{ datapath, port uint32 }

func init() { portRows.Each(sortPort) }

func sortPort(r *engine.Run, port sb.PortBinding) {
	switch kind := port.Type(r); kind {
	case typePlain:
		if !isVIF(r, port) {
			containerPorts.Add(r, port)
		} else if port.Options(r).Get(optionPlugType) != "" {
			plugPorts.Add(r, port)
		}
	case typePatch, typeL3Gateway:
		patchPorts.Add(r, port)
	case typeLocalnet:
		localnetPorts.Add(r, port)
	case typeL2Gateway:
		l2gatewayPorts.Add(r, port)
	case typeRedirect, typeExternal:
		failoverPorts.Add(r, port)
	case typeVTEP:
		vtepPorts.Add(r, port)
	case typeRemote:
		foreignPorts.Add(r, port)
	case typeLocalport, typeVirtual:
	default: // packets are tunnelled to it if another chassis has it
		if port.Chassis(r).IsZero() && localDatapaths.Has(r, port.Datapath(r)) {
			reportPort(r, port, sb.PortBindingColumns.Type.Column, "type %q is not implemented", kind)
		}
	}
}

func keyOf(r *engine.Run, port sb.PortBinding) uint32 { return uint32(port.TunnelKey(r)) }

// isVIF reports whether a port is one that an interface of its own carries.
func isVIF(r *engine.Run, port sb.PortBinding) bool {
	parent, _ := port.ParentPort(r)
	return port.Type(r) == typePlain && parent == ""
}

// isPresent reports whether the pipelines of this chassis can meet a port.
func isPresent(r *engine.Run, port sb.PortBinding) bool {
	return isPatch(r, port) || attachments.Any(r, port) || isResident(r, port)
}

// isResident reports whether this chassis is the one that hosts a port. It does
// not wait for the Southbound database to say so, which lets a gateway fail
// over while that is away.
func isResident(r *engine.Run, port sb.PortBinding) bool {
	switch port.Type(r) {
	case typeLocalport:
		return false
	case typeVirtual:
		return isBoundHere(r, port)
	}
	return hosted.Any(r, port) && !additionalPorts.Has(r, port)
}

// isBoundHere reports whether the Southbound database places a port on this chassis.
func isBoundHere(r *engine.Run, port sb.PortBinding) bool {
	chassis := port.Chassis(r)
	return !chassis.IsZero() && chassis == thisChassis(r)
}

// remoteChassis returns a port's main chassis, if that is another.
func remoteChassis(r *engine.Run, port sb.PortBinding) (sb.Chassis, bool) {
	chassis := port.Chassis(r)
	return chassis, !chassis.IsZero() && chassis != thisChassis(r) && (!isPresent(r, port) || additionalPorts.Has(r, port))
}

func reportPort(r *engine.Run, port sb.PortBinding, column *ovsdb.Column, format string, args ...any) {
	problems.Report(r, column, port.UUID(), "port %q: %s", port.LogicalPort(r), fmt.Sprintf(format, args...))
}

// deliver takes the packets for a present port through the egress pipeline, and then runs leave.
func deliver(r *engine.Run, d datapath, port sb.PortBinding, zones, leave openflow.Actions) {
	f, key := flowsOf(r, port), keyOf(r, port)
	presentByKey.Add(r, portKey{d.key, key}, port)
	outbound := d.towards(key)
	f.add(layout.TableLocalOutput, 100, outbound, zones.Then(openflow.Resubmit(layout.TableCheckLoopback)))
	f.add(layout.TableCheckLoopback, 100, flagged(outbound.WithUint(layout.InPort, uint64(key)), layout.FlagLoopback, false), openflow.Actions{})
	f.add(layout.TableSaveInPort, 100, flagged(outbound, layout.FlagLoopback, true), allowLoopback)
	f.add(layout.TableLogicalToPhysical, 100, outbound, leave)
}

// allowLoopback hides the OpenFlow input port, to which a switch would not send.
var allowLoopback = openflow.Concat(
	openflow.Push(openflow.InPort.All()),
	set(openflow.InPort, uint32(openflow.PortNone)),
	openflow.Resubmit(layout.TableLogicalToPhysical),
	openflow.Pop(openflow.InPort.All()))

// securePort fills the tables that check_in_port_sec and check_out_port_sec consult.
func securePort(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	checks, errs := compile.PortSecurity(d.key, keyOf(r, port), port.PortSecurity(r).Slice())
	for _, err := range errs {
		reportPort(r, port, sb.PortBindingColumns.PortSecurity.Column, "%v", err)
	}
	for _, check := range checks {
		flowsOf(r, port).add(check.Table, check.Priority, check.Match, check.Actions)
	}
}
