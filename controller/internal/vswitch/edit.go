package vswitch

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/google/uuid"
	"github.com/ovn-kubernetes/libovsdb/ovsdb"
)

// An Edit is one change to the database. Edits compare with ==.
type Edit interface{ addTo(*transaction) }

// NameSystem sets system-id unless it is set. An empty Name stands for a random UUID.
type NameSystem struct{ Name string }

func (e NameSystem) addTo(t *transaction) {
	if e.Name == "" {
		e.Name = uuid.NewString()
	}
	t.mutate(systemTable, everyRow,
		remove("external_ids", pairs(map[string]string{"system-id": ""})),
		insert("external_ids", pairs(map[string]string{"system-id": e.Name})))
}

// CreateBridge makes a secure bridge.
type CreateBridge struct{ Name, DatapathType string }

func (e CreateBridge) addTo(t *transaction) {
	// Without an address of its own a bridge borrows that of a port, and changes
	// its identity as guests come and go.
	address := make(net.HardwareAddr, 6)
	_, _ = rand.Read(address) // it cannot fail
	address[0] = address[0]&^1 | 2
	bridge := t.insert(bridgeTable, ovsdb.Row{
		"name": e.Name, "datapath_type": e.DatapathType, "fail_mode": "secure",
		"other_config": pairs(map[string]string{"disable-in-band": "true", "hwaddr": address.String()}),
		"ports":        t.insertPort(e.Name, nil, ovsdb.Row{"type": "internal"}),
	})
	t.mutate(systemTable, everyRow, insert("bridges", bridge))
}

// ConfigureBridge makes the integration bridge secure and sets its datapath
// type. System.Applied is false until ovs-vswitchd has acted on it.
type ConfigureBridge struct{ DatapathType string }

func (e ConfigureBridge) addTo(t *transaction) {
	bridge := row(t.bridge.UUID)
	t.update(bridgeTable, bridge, ovsdb.Row{"fail_mode": "secure", "datapath_type": e.DatapathType})
	t.mutate(bridgeTable, bridge, replace("other_config", map[string]string{"disable-in-band": "true"})...)
	t.awaitSwitch()
}

func (t *transaction) awaitSwitch() {
	t.askWhenApplied()
}

// askWhenApplied makes System.Applied false until ovs-vswitchd has acted on the transaction.
func (t *transaction) askWhenApplied() {
	t.mutate(systemTable, everyRow, ovsdb.Mutation{Column: "next_cfg", Mutator: ovsdb.MutateOperationAdd, Value: 1})
}

// SetBridgeID sets a key of the integration bridge's external_ids, or removes
// it if Value is empty. With Stamp, KEY-ts gets the time in milliseconds.
type SetBridgeID struct {
	Key, Value string
	Stamp      bool
}

func (e SetBridgeID) addTo(t *transaction) {
	t.bridgeIDs[e.Key] = e.Value
	if e.Stamp {
		t.bridgeIDs[e.Key+"-ts"] = t.timestamp()
	}
}

// SetInstalled sets or removes an interface's ovn-installed and its timestamp.
type SetInstalled struct {
	Interface string // its UUID
	Installed bool
}

func (e SetInstalled) addTo(t *transaction) {
	ids := map[string]string{keyInstalled: "", keyInstalledAt: ""}
	if e.Installed {
		ids[keyInstalled], ids[keyInstalledAt] = strconv.FormatBool(true), t.timestamp()
	}
	t.mutate(interfaceTable, row(e.Interface), replace("external_ids", ids)...)
}

// SetClaimed sets an interface's Marks.Claimed.
type SetClaimed struct{ Interface, Claimed string }

func (e SetClaimed) addTo(t *transaction) {
	t.mutate(interfaceTable, row(e.Interface), replace("external_ids", map[string]string{keyClaimed: e.Claimed})...)
}

// AddTunnel adds a tunnel port to the integration bridge, under the first free
// name of the form ovn-CHASSIS-N.
type AddTunnel struct {
	Chassis string
	Tunnel  Tunnel
}

// tunnelStem is how much of a chassis's name goes into its tunnel's, which has
// to fit the 15 bytes of a network device's.
const tunnelStem = 6

func (e AddTunnel) addTo(t *transaction) {
	stem := strings.ToValidUTF8(e.Chassis[:min(len(e.Chassis), tunnelStem)], "")
	taken := t.names()
	name := ""
	for n := 0; name == "" || taken[name]; n++ {
		name = fmt.Sprintf("ovn-%s-%x", stem, n)
	}
	taken[name] = true
	port := t.insertPort(name, map[string]string{keyTunnel: e.Tunnel.ID}, e.Tunnel.columns())
	t.mutate(bridgeTable, row(t.bridge.UUID), insert("ports", port))
}

// ConfigureTunnel changes a tunnel in place.
type ConfigureTunnel struct {
	Interface string // its UUID
	Tunnel    Tunnel
}

func (e ConfigureTunnel) addTo(t *transaction) {
	t.update(interfaceTable, row(e.Interface), e.Tunnel.columns())
}

func (t Tunnel) columns() ovsdb.Row {
	options := map[string]string{}
	for key, field := range t.options() {
		options[key] = *field
	}
	return ovsdb.Row{"type": t.Type, "options": pairs(withoutEmpty(options))}
}

// SetBFD replaces the BFD settings of an interface.
type SetBFD struct {
	Interface string // its UUID
	BFD       BFD
}

func (e SetBFD) addTo(t *transaction) {
	var settings map[string]string
	if b := e.BFD; b.Enabled {
		settings = withoutEmpty(map[string]string{
			"enable": "true", "check_tnl_key": strconv.FormatBool(b.CheckKey),
			"min_rx": b.MinRx, "decay_min_rx": b.DecayMinRx, "min_tx": b.MinTx, "mult": b.Mult,
		})
	}
	t.update(interfaceTable, row(e.Interface), ovsdb.Row{"bfd": pairs(settings)})
}

// AddPatch adds one end of a patch to a bridge.
type AddPatch struct {
	Bridge string // its UUID
	Name   string
	Patch  Patch
}

func (e AddPatch) addTo(t *transaction) {
	port := t.insertPort(e.Name, map[string]string{e.Patch.Kind: e.Patch.LogicalPort},
		ovsdb.Row{"type": "patch", "options": pairs(map[string]string{"peer": e.Patch.Peer})})
	t.mutate(bridgeTable, row(e.Bridge), insert("ports", port))
}

// RemovePort takes a port off its bridge.
type RemovePort struct {
	UUID   string
	Bridge string // its UUID, or empty for the integration bridge
	Await  bool   // System.Applied is to be false until ovs-vswitchd has acted on it
}

func (e RemovePort) addTo(t *transaction) {
	t.mutate(bridgeTable, row(cmp.Or(e.Bridge, t.bridge.UUID)), remove("ports", ovsdb.UUID{GoUUID: e.UUID}))
	if e.Await {
		t.awaitSwitch()
	}
}
