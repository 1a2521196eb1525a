// Package vswitch follows and edits the database of the local Open vSwitch,
// reduced to what a controller needs: the settings, the bridges, and the
// interfaces on them.
package vswitch

// DefaultBridge is the integration bridge unless ovn-bridge names another.
const DefaultBridge = "br-int"

// The keys of external_ids that this package reads or writes.
const (
	keySystemID    = "system-id"
	keyHostname    = "hostname"
	keyBridge      = "ovn-bridge"
	keyPort        = "iface-id"
	keyPortVersion = "iface-id-ver"
	keyEncapIP     = "encap-ip"
	keyInstalled   = "ovn-installed"
	keyInstalledAt = "ovn-installed-ts"
	keyClaimed     = "ovngo-claimed"
	keyTunnel      = "ovn-chassis-id"
	keyMirror      = "mirror-id"
	keyEgress      = "ovn-egress-iface"

	// LocalnetPatch and L2GatewayPatch mark the patch ports that serve logical ports of those types.
	LocalnetPatch  = "ovn-localnet-port"
	L2GatewayPatch = "ovn-l2gateway-port"
)

// System is the one row of the Open_vSwitch table.
type System struct {
	UUID           string
	InterfaceTypes string // separated by commas
	DatapathTypes  string // likewise; empty until ovs-vswitchd has run
	Applied        bool   // ovs-vswitchd has acted on every change that asked it to say so
	Keys           Keys
}

// Bridge is a bridge. An integration bridge that does not exist has only a name.
type Bridge struct {
	Name, UUID   string
	DatapathType string
	Secure       bool // it forwards by its flows alone: fail mode secure, and no in-band control
	Running      bool // ovs-vswitchd has set it up
}

// Interface is an interface of a bridge.
type Interface struct {
	Bridge   string // its name
	UUID     string
	PortUUID string // of the Port row that holds it
	OFPort   int    // 0 until ovs-vswitchd has seen it, and -1 if it failed
	Error    string

	LogicalPort, Version string // iface-id and iface-id-ver
	EncapIP              string // the address of this chassis to which others should send its packets
	Marks                Marks
	Plug                 Plug // zero unless a controller added it

	Tunnel Tunnel // zero unless the port is marked as a controller's tunnel
	BFD    BFD
	BFDUp  bool // its BFD session is enabled and up

	Patch Patch // zero unless the port is marked as a controller's patch port

	MirrorID string // mirror-id
	Sink     Sink   // zero unless the interface is marked as a mirror's tunnel

	Policing Policing
	Policed  bool // a controller set that

	Egress    bool   // ovn-egress-iface, without which the next two are zero
	QoS       string // the UUID of its port's
	LinkSpeed int    // in bit/s, or zero if unknown
}

// Patch is the configuration of one end of a patch between two bridges.
type Patch struct {
	Kind        string // LocalnetPatch or L2GatewayPatch
	LogicalPort string
	Peer        string // empty unless the interface is of type patch
}

// BFD is the configuration of a tunnel's liveness check. Empty timers take the defaults of Open vSwitch.
type BFD struct {
	Enabled                        bool
	CheckKey                       bool // packets from guests, which have a tunnel key, are not taken for BFD
	MinRx, DecayMinRx, MinTx, Mult string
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
	LocalIP, TOS, DontFragment       string

	RemoteName, IPsecEncapsulation, IPsecForceEncaps string // for ovs-monitor-ipsec
}

// options maps the keys of the interface's options to their fields.
func (t *Tunnel) options() map[string]*string {
	return map[string]*string{
		"remote_ip": &t.RemoteIP, "key": &t.Key, "csum": &t.Checksum, "dst_port": &t.DstPort,
		"local_ip": &t.LocalIP, "tos": &t.TOS, "df_default": &t.DontFragment,
		"remote_name": &t.RemoteName, "ipsec_encapsulation": &t.IPsecEncapsulation, "ipsec_forceencaps": &t.IPsecForceEncaps,
	}
}

// An Update is the state of the database, with its maps given as differences
// from the last Update. A nil value is a key that has gone.
type Update struct {
	System     System
	Bridge     Bridge
	Settings   map[string]*string    // external_ids of the Open_vSwitch table, with the overrides
	BridgeIDs  map[string]*string    // external_ids of the bridge
	Interfaces map[string]*Interface // of the integration bridge, by name

	OtherBridges    map[string]*Bridge    // by name
	OtherInterfaces map[string]*Interface // of those, by name

	QoS     map[string]*QoS // by UUID
	Queues  map[QueueKey]*Queue
	Mirrors map[string]*Mirror // by UUID
	Taps    map[Tap]*struct{}
}

func (u Update) changes() int {
	return len(u.Settings) + len(u.BridgeIDs) + len(u.Interfaces) + len(u.OtherBridges) + len(u.OtherInterfaces) +
		len(u.QoS) + len(u.Queues) + len(u.Mirrors) + len(u.Taps)
}

func difference[K, V comparable](before, after map[K]V) map[K]*V {
	changes := map[K]*V{}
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
