// Package vswitch follows and edits the database of the local Open vSwitch,
// reduced to what a controller needs: the settings, the integration bridge, and
// the interfaces on it.
package vswitch

// DefaultBridge is the integration bridge unless ovn-bridge names another.
const DefaultBridge = "br-int"

// The keys of external_ids that this package reads or writes.
const (
	keyBridge      = "ovn-bridge"
	keyPort        = "iface-id"
	keyPortVersion = "iface-id-ver"
	keyInstalled   = "ovn-installed"
	keyInstalledAt = "ovn-installed-ts"
	keyClaimed     = "ovngo-claimed"
	keyTunnel      = "ovn-chassis-id"
)

// System is the one row of the Open_vSwitch table.
type System struct {
	UUID           string
	InterfaceTypes string // separated by commas
	DatapathTypes  string // likewise; empty until ovs-vswitchd has run
	Applied        bool   // ovs-vswitchd has acted on every change that asked it to say so
}

// Bridge is the integration bridge. One that does not exist has only a name.
type Bridge struct {
	Name, UUID   string
	DatapathType string
	Secure       bool // it forwards by its flows alone: fail mode secure, and no in-band control
	Running      bool // ovs-vswitchd has set it up
}

// Interface is an interface of the integration bridge.
type Interface struct {
	UUID     string
	PortUUID string // of the Port row that holds it
	OFPort   int    // 0 until ovs-vswitchd has seen it, and -1 if it failed
	Error    string

	LogicalPort, Version string // iface-id and iface-id-ver
	Marks                Marks

	Tunnel Tunnel // zero unless the port is marked as a controller's tunnel
}

// Marks are what a controller notes on a guest's interface.
type Marks struct {
	Installed bool   // ovn-installed: the port's flows are in place
	Claimed   string // the binding that the interface has held
}

// Tunnel is the configuration of a tunnel port.
type Tunnel struct {
	ID                               string // CHASSIS@ADDRESS
	Type                             string
	RemoteIP, Key, Checksum, DstPort string
}

// An Update is the state of the database, with its maps given as differences
// from the last Update. A nil value is a key that has gone.
type Update struct {
	System     System
	Bridge     Bridge
	Settings   map[string]*string    // external_ids of the Open_vSwitch table, with the overrides
	BridgeIDs  map[string]*string    // external_ids of the bridge
	Interfaces map[string]*Interface // by name
}

type state struct {
	system     System
	bridge     Bridge
	settings   map[string]string
	bridgeIDs  map[string]string
	interfaces map[string]Interface
}

// since returns what has changed, and whether anything has.
func (s state) since(old state) (Update, bool) {
	u := Update{
		System: s.system, Bridge: s.bridge,
		Settings:   difference(old.settings, s.settings),
		BridgeIDs:  difference(old.bridgeIDs, s.bridgeIDs),
		Interfaces: difference(old.interfaces, s.interfaces),
	}
	return u, s.system != old.system || s.bridge != old.bridge || len(u.Settings)+len(u.BridgeIDs)+len(u.Interfaces) > 0
}

func difference[V comparable](before, after map[string]V) map[string]*V {
	changes := map[string]*V{}
	for key, value := range after {
		if old, ok := before[key]; !ok || old != value {
			changes[key] = new(value)
		}
	}
	for key := range before {
		if _, ok := after[key]; !ok {
			changes[key] = nil
		}
	}
	return changes
}
