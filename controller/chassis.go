package controller

import (
	"net/netip"
	"strconv"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// keyChassis, on the bridge, is the name under which this host last registered.
const keyChassis = "ovngo-chassis"

var (
	chassisRows   = engine.Rows(program, sb.ChassisTable)
	chassisByName = engine.By(program, sb.ChassisColumns.Name)
	privateByName = engine.By(program, sb.ChassisPrivateColumns.Name)
	encapsByIP    = engine.By(program, sb.EncapColumns.IP)
	encapOwners   = engine.Owners(program, sb.ChassisColumns.Encaps)

	self = engine.NewMemo(program, findSelf)
)

func init() { started.each(registerChassis) }

// thisChassis returns this host's row, or zero while it has none.
func thisChassis(r *engine.Run) sb.Chassis { return self.Get(r, only{}) }

func findSelf(r *engine.Run, _ only) sb.Chassis {
	row, _ := chassisByName.Only(r, setting(r, keySystemID))
	return row
}

func formerName(r *engine.Run) string {
	name, _ := bridgeIDs.Get(r, keyChassis)
	return name
}

// An identity is what a chassis says about itself.
type identity struct {
	name, hostname string
	address        netip.Addr
	checksum       bool

	datapathType, interfaceTypes, cmsOptions string
	bridgeMappings, macMappings              string
}

// otherConfig returns the keys of other_config that the controller owns. A
// northd gives up a feature everywhere if one chassis lacks its flag.
func (id identity) otherConfig() map[string]string {
	return map[string]string{
		"ct-no-masked-label":    "true",
		"fdb-timestamp":         "true",
		"mac-binding-timestamp": "true",
		"ovn-ct-lb-related":     "true",
		"ovngo-later-settings":  "true",
		"port-up-notif":         "true",
		"is-interconn":          "false",
		"datapath-type":         id.datapathType,
		"iface-types":           id.interfaceTypes,
		keyCMSOptions:           id.cmsOptions,
		keyBridgeMappings:       id.bridgeMappings,
		keyMACMappings:          id.macMappings,
	}
}

func ownIdentity(r *engine.Run) (identity, bool) {
	address, hasAddress := encapAddress(r)
	id := identity{
		name: setting(r, keySystemID), hostname: hostname(r), address: address, checksum: encapChecksum(r),
		datapathType: bridge.get(r).DatapathType, interfaceTypes: system.get(r).InterfaceTypes,
		cmsOptions: setting(r, keyCMSOptions), bridgeMappings: setting(r, keyBridgeMappings), macMappings: setting(r, keyMACMappings),
	}
	return id, usesGeneve(r) && hasAddress && id.name != ""
}

// registerChassis keeps this host's rows in Chassis, Encap and Chassis_Private.
func registerChassis(r *engine.Run, _ only) {
	id, ok := ownIdentity(r)
	if !ok {
		return
	}
	w := register{identity: id, chassis: thisChassis(r)}
	w.private, _ = privateByName.Only(r, id.name)
	encap, owner := encapAt(r, id.address)
	switch {
	case owner.IsZero():
	case owner == w.chassis:
		if encap.ChassisName(r) == id.name { // access control lets no chassis change that column
			w.encap = encap
		}
	case owner.Name(r) == formerName(r):
		w.former = owner
		w.formerPrivate, _ = privateByName.Only(r, owner.Name(r))
	default:
		reportSetting(r, "chassis %q already has the tunnel address %s: change %s, or remove that chassis with ovn-sbctl chassis-del",
			owner.Name(r), id.address, keyEncapIP)
		return
	}
	if !w.isDone(r) {
		sbWrites.Add(r, w)
		return
	}
	setBridgeID(r, vswitch.SetBridgeID{Key: keyChassis, Value: id.name})
}

// encapAt returns the Geneve encapsulation at an address, of which there is at
// most one, and its chassis.
func encapAt(r *engine.Run, address netip.Addr) (sb.Encap, sb.Chassis) {
	for encap := range encapsByIP.All(r, address.String()) {
		if encap.Type(r) == geneve {
			owner, _ := encapOwners.Only(r, encap)
			return encap, owner
		}
	}
	return sb.Encap{}, sb.Chassis{}
}

// register writes a chassis's rows, and inserts those that are zero.
type register struct {
	identity
	chassis sb.Chassis
	private sb.ChassisPrivate
	encap   sb.Encap

	// The rows of this host under its last name, if they hold the address.
	former        sb.Chassis
	formerPrivate sb.ChassisPrivate
}

func (w register) isDone(r *engine.Run) bool {
	if w.chassis.IsZero() || w.private.IsZero() || w.encap.IsZero() {
		return false
	}
	stored := w.chassis.OtherConfig(r)
	for key, value := range w.otherConfig() {
		if got, ok := stored.Lookup(key); !ok || got != value {
			return false
		}
	}
	return w.chassis.Hostname(r) == w.hostname && w.chassis.Encaps(r).Len() == 1 && w.private.Chassis(r) == w.chassis &&
		w.encap.Options(r).Get("csum") == strconv.FormatBool(w.checksum)
}

func (w register) addTo(t *ovsdb.Transaction, _ int64) {
	if !w.former.IsZero() {
		t.Delete(sb.ChassisTable.Table, w.former.UUID())
		t.Delete(sb.ChassisPrivateTable.Table, w.formerPrivate.UUID())
	}
	e, c, p := &sb.EncapColumns, &sb.ChassisColumns, &sb.ChassisPrivateColumns

	checksum := e.Options.To(map[string]string{"csum": strconv.FormatBool(w.checksum)})
	if w.encap.IsZero() {
		w.encap = insert(t, sb.EncapTable, e.Type.To(geneve), e.IP.To(w.address.String()), e.ChassisName.To(w.name), checksum)
	} else {
		setKeys(t, w.encap.UUID(), checksum)
	}

	config := c.OtherConfig.To(w.otherConfig())
	if w.chassis.IsZero() {
		w.chassis = insert(t, sb.ChassisTable, c.Name.To(w.name), c.Hostname.To(w.hostname), c.Encaps.To(w.encap), config)
	} else {
		t.Update(sb.ChassisTable.Table, w.chassis.UUID(), c.Hostname.To(w.hostname), c.Encaps.To(w.encap))
		setKeys(t, w.chassis.UUID(), config)
	}

	if w.private.IsZero() {
		insert(t, sb.ChassisPrivateTable, p.Name.To(w.name), p.Chassis.To(w.chassis))
	} else {
		t.Update(sb.ChassisPrivateTable.Table, w.private.UUID(), p.Chassis.To(w.chassis))
	}
}

func insert[R ovsdb.RowID](t *ovsdb.Transaction, table ovsdb.TableOf[R], values ...ovsdb.Value) R {
	id := ovsdb.NewUUID()
	t.Insert(ovsdb.NewRow(table.Table, id, values...))
	return R(id)
}

// setKeys writes some keys of a map, and leaves the others alone.
func setKeys(t *ovsdb.Transaction, row ovsdb.UUID, pairs ovsdb.Value) {
	var keys []ovsdb.Atom
	for key := range pairs.Datum.All() {
		keys = append(keys, key)
	}
	t.Mutate(pairs.Column, row, ovsdb.NewSet(keys...), pairs.Datum)
}
