package controller

import (
	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
)

// The Open vSwitch database, as rules see it.
var (
	system     = newSingle[vswitch.System]("system")
	bridge     = newSingle[vswitch.Bridge]("bridge")
	settings   = engine.NewInput[string, string](program, "settings")
	bridgeIDs  = engine.NewInput[string, string](program, "bridge external_ids")
	interfaces = engine.NewInput[string, vswitch.Interface](program, "interfaces")

	// The bridges besides the integration bridge, and their interfaces.
	otherBridges    = engine.NewInput[string, vswitch.Bridge](program, "other bridges")
	otherInterfaces = engine.NewInput[string, vswitch.Interface](program, "other interfaces")

	qosRows    = engine.NewInput[string, vswitch.QoS](program, "QoS rows")
	queueRows  = engine.NewInput[vswitch.QueueKey, vswitch.Queue](program, "queues")
	mirrorRows = engine.NewInput[string, vswitch.Mirror](program, "local mirrors")
	taps       = engine.NewInput[vswitch.Tap, struct{}](program, "taps")

	// switchLost is set while ovs-vswitchd does not answer, and so what it last wrote is stale.
	switchLost = newSingle[bool]("switch lost")
)

func (c *core) applyLocal(u vswitch.Update) {
	system.set(c.engine, u.System)
	bridge.set(c.engine, u.Bridge)
	applyChanges(c.engine, settings, u.Settings)
	applyChanges(c.engine, bridgeIDs, u.BridgeIDs)
	applyChanges(c.engine, interfaces, u.Interfaces)
	applyChanges(c.engine, otherBridges, u.OtherBridges)
	applyChanges(c.engine, otherInterfaces, u.OtherInterfaces)
	applyChanges(c.engine, qosRows, u.QoS)
	applyChanges(c.engine, queueRows, u.Queues)
	applyChanges(c.engine, mirrorRows, u.Mirrors)
	applyChanges(c.engine, taps, u.Taps)
}
