package vswitch

import "github.com/ovn-kubernetes/libovsdb/ovsdb"

// keyPlugged marks an interface that a controller has added, with the provider's type.
const keyPlugged = "ovn-plugged"

// Plug is how a controller has set up an interface that it added itself.
type Plug struct {
	Provider string
	MTU      int // zero for the device's own
}

func (row *interfaceRow) plug() Plug {
	if provider := row.ExternalIDs[keyPlugged]; provider != "" {
		return Plug{provider, orZero(row.MTURequest)}
	}
	return Plug{}
}

// SetPlug adds a device to the integration bridge for a logical port, or changes the interface that it has there.
type SetPlug struct {
	Name                 string
	Interface            string // its UUID, or empty for a new one
	LogicalPort, Version string
	Plug                 Plug
}

func (e SetPlug) addTo(t *transaction) {
	ids := map[string]string{keyPlugged: e.Plug.Provider, keyPort: e.LogicalPort, keyPortVersion: e.Version}
	columns := ovsdb.Row{"mtu_request": ovsdb.OvsSet{GoSet: []any{}}}
	if e.Plug.MTU != 0 {
		columns["mtu_request"] = e.Plug.MTU
	}
	if e.Interface != "" {
		t.update(interfaceTable, row(e.Interface), columns)
		t.mutate(interfaceTable, row(e.Interface), replace("external_ids", ids)...)
		return
	}
	columns["external_ids"] = pairs(withoutEmpty(ids))
	t.mutate(bridgeTable, row(t.bridge.UUID), insert("ports", t.insertPort(e.Name, nil, columns)))
}
