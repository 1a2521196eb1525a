package controller

import (
	"fmt"
	"strings"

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

	// presentByKey has the ports that packets enter and leave by on this
	// chassis: guests and patch ports.
	presentByKey = engine.NewIndex[portKey, sb.PortBinding](program, "present ports")
)

// A portKey is a port's tunnel key, with that of its datapath.
type portKey struct{ datapath, port uint32 }

// unimplementedPortOptions would change how a guest's packets are handled.
var unimplementedPortOptions = []string{"qos_min_rate", "qos_max_rate", "qos_burst", "activation-strategy", "vif-plug-type"}

func init() {
	guests.Each(connectGuest)
	guests.Each(secureGuest)
	guests.Each(checkGuest)
	portRows.Each(reachRemotePort)
}

func keyOf(r *engine.Run, port sb.PortBinding) uint32 { return uint32(port.TunnelKey(r)) }

// isVIF reports whether a port is one that an interface of its own carries.
func isVIF(r *engine.Run, port sb.PortBinding) bool {
	parent, _ := port.ParentPort(r)
	return port.Type(r) == "" && parent == ""
}

// isPresent reports whether packets can enter and leave by a port on this chassis.
func isPresent(r *engine.Run, port sb.PortBinding) bool {
	return isPatch(r, port) || guests.Any(r, port)
}

// isResident reports whether this chassis is the one that hosts a port.
func isResident(r *engine.Run, port sb.PortBinding) bool { return hosted.Any(r, port) }

// remoteChassis returns the other chassis that a port is bound to.
func remoteChassis(r *engine.Run, port sb.PortBinding) (sb.Chassis, bool) {
	chassis := port.Chassis(r)
	return chassis, !chassis.IsZero() && chassis != thisChassis(r) && !isPresent(r, port)
}

func reportPort(r *engine.Run, port sb.PortBinding, column *ovsdb.Column, format string, args ...any) {
	problems.Report(r, column, port.UUID(), "port %q: %s", port.LogicalPort(r), fmt.Sprintf(format, args...))
}

// connectGuest joins an interface to both pipelines of its datapath.
func connectGuest(r *engine.Run, port sb.PortBinding, g guest) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	zones := set(layout.PortZone, portZone(r, port)).Then(datapathZones(r, d))
	flowsOf(r, port).add(layout.TablePhysicalToLogical, 100, arrivingOn(g.ofport), zones.Then(
		set(layout.Datapath, d.key), set(layout.InPort, keyOf(r, port)), openflow.Resubmit(layout.TableIngress)))
	deliver(r, d, port, zones, openflow.Output(g.ofport))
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

func secureGuest(r *engine.Run, port sb.PortBinding, _ guest) { securePort(r, port) }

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

// checkGuest reports what a guest asks for in vain.
func checkGuest(r *engine.Run, port sb.PortBinding, _ guest) {
	c, options := &sb.PortBindingColumns, port.Options(r)
	for _, key := range unimplementedPortOptions {
		if options.Get(key) != "" {
			reportPort(r, port, c.Options.Column, "%s is not implemented", key)
		}
	}
	if strings.Contains(options.Get("requested-chassis"), ",") {
		reportPort(r, port, c.Options.Column, "binding to several chassis is not implemented; only the first of requested-chassis counts")
	}
	if port.MirrorRules(r).Len() > 0 {
		reportPort(r, port, c.MirrorRules.Column, "mirrors are not implemented")
	}
}

// reachRemotePort sends a port's packets to the chassis that has it, whatever
// its type. An unusual port that no other chassis has would be this one's job.
func reachRemotePort(r *engine.Run, port sb.PortBinding) {
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	if chassis, ok := remoteChassis(r, port); ok {
		if ofport := tunnelPorts.Get(r, chassis); ofport != 0 {
			key := keyOf(r, port)
			flowsOf(r, port).add(layout.TableRemoteOutput, 100, d.towards(key), encapsulate(d, key).Then(openflow.Output(ofport)))
		}
		return
	}
	switch kind := port.Type(r); {
	case isVIF(r, port), isPatch(r, port):
	case kind == "":
		reportPort(r, port, sb.PortBindingColumns.ParentPort.Column, "nested ports are not implemented")
	default:
		reportPort(r, port, sb.PortBindingColumns.Type.Column, "type %q is not implemented", kind)
	}
}
