package controller

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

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
	zones          string // separated by commas

	checksum, monitorAll, zoneGateway bool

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
		"is-interconn":          strconv.FormatBool(id.zoneGateway),
		"datapath-type":         id.datapathType,
		"iface-types":           id.interfaceTypes,
		keyMonitorAll:           strconv.FormatBool(id.monitorAll),
		keyCMSOptions:           id.cmsOptions,
		keyBridgeMappings:       id.bridgeMappings,
		keyMACMappings:          id.macMappings,
	}
}

func ownIdentity(r *engine.Run) identity {
	return identity{
		name: setting(r, keySystemID), hostname: hostname(r), zones: strings.Join(ownZones.Get(r, only{}), ","),
		checksum: boolSetting(r, keyEncapCsum, true), monitorAll: boolSetting(r, keyMonitorAll, false), zoneGateway: isZoneGateway(r),
		datapathType: bridge.get(r).DatapathType, interfaceTypes: system.get(r).InterfaceTypes,
		cmsOptions: setting(r, keyCMSOptions), bridgeMappings: setting(r, keyBridgeMappings), macMappings: setting(r, keyMACMappings),
	}
}

// registerChassis keeps this host's rows in Chassis, Encap and Chassis_Private.
func registerChassis(r *engine.Run, _ only) {
	w := register{identity: ownIdentity(r), chassis: thisChassis(r)}
	w.private, _ = privateByName.Only(r, w.name)
	if !w.chassis.IsZero() && w.chassis.Hostname(r) != w.hostname {
		sbWrites.Add(r, setHostname{w.chassis, w.hostname})
	}
	addresses := ownAddresses.Get(r, only{})
	for _, kind := range ownTypes.Get(r, only{}) {
		for _, address := range addresses {
			if !w.offer(r, kind, address) {
				return
			}
		}
	}
	switch {
	case w.name == "" || w.count == 0:
	case !w.isDone(r):
		sbWrites.Add(r, w)
	default:
		setBridgeID(r, vswitch.SetBridgeID{Key: keyChassis, Value: w.name})
	}
}

// encapAt returns the encapsulation of a type at an address, of which there is
// at most one, and its chassis.
func encapAt(r *engine.Run, kind encapsulation, address netip.Addr) (sb.Encap, sb.Chassis) {
	for encap := range encapsByIP.All(r, address.String()) {
		if encap.Type(r) == string(kind) {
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
	encaps  [len(encapsulations) * maxEncapAddresses]ownEncap
	count   int // of those

	// The rows of this host under its last name, if they hold one of the addresses.
	former        sb.Chassis
	formerPrivate sb.ChassisPrivate
}

type ownEncap struct {
	kind    encapsulation
	address netip.Addr
	row     sb.Encap
}

// offer adds an encapsulation, unless another chassis has it.
func (w *register) offer(r *engine.Run, kind encapsulation, address netip.Addr) bool {
	own := ownEncap{kind: kind, address: address}
	switch encap, owner := encapAt(r, kind, address); {
	case owner.IsZero():
	case owner == w.chassis:
		if encap.ChassisName(r) == w.name { // access control lets no chassis change that column
			own.row = encap
		}
	case owner.Name(r) == formerName(r):
		w.former = owner
		w.formerPrivate, _ = privateByName.Only(r, owner.Name(r))
	default:
		reportSetting(r, "chassis %q already has the tunnel address %s: change %s, or remove that chassis with ovn-sbctl chassis-del",
			owner.Name(r), address, keyEncapIP)
		return false
	}
	w.encaps[w.count] = own
	w.count++
	return true
}

func (w register) isDone(r *engine.Run) bool {
	if w.chassis.IsZero() || w.private.IsZero() {
		return false
	}
	for _, own := range w.encaps[:w.count] {
		if own.row.IsZero() || own.row.Options(r).Get("csum") != strconv.FormatBool(w.checksum) {
			return false
		}
	}
	stored := w.chassis.OtherConfig(r)
	for key, value := range w.otherConfig() {
		if got, ok := stored.Lookup(key); !ok || got != value {
			return false
		}
	}
	return w.chassis.Encaps(r).Len() == w.count && w.private.Chassis(r) == w.chassis &&
		slices.Equal(w.chassis.TransportZones(r).Slice(), splitList(w.zones))
}

func (w register) addTo(t *ovsdb.Transaction, _ int64) {
	if !w.former.IsZero() {
		t.Delete(sb.ChassisTable.Table, w.former.UUID())
		t.Delete(sb.ChassisPrivateTable.Table, w.formerPrivate.UUID())
	}
	c, p := &sb.ChassisColumns, &sb.ChassisPrivateColumns

	config := c.OtherConfig.To(w.otherConfig())
	values := []ovsdb.Value{c.Encaps.To(w.addEncaps(t)...), c.TransportZones.To(splitList(w.zones)...)}
	if w.chassis.IsZero() {
		w.chassis = insert(t, sb.ChassisTable, append(values, c.Name.To(w.name), c.Hostname.To(w.hostname), config)...)
	} else {
		t.Update(sb.ChassisTable.Table, w.chassis.UUID(), values...)
		setKeys(t, w.chassis.UUID(), config)
	}

	if w.private.IsZero() {
		insert(t, sb.ChassisPrivateTable, p.Name.To(w.name), p.Chassis.To(w.chassis))
	} else {
		t.Update(sb.ChassisPrivateTable.Table, w.private.UUID(), p.Chassis.To(w.chassis))
	}
}

func (w register) addEncaps(t *ovsdb.Transaction) (rows []sb.Encap) {
	e := &sb.EncapColumns
	checksum := e.Options.To(map[string]string{"csum": strconv.FormatBool(w.checksum)})
	for _, own := range w.encaps[:w.count] {
		if own.row.IsZero() {
			own.row = insert(t, sb.EncapTable, e.Type.To(string(own.kind)), e.IP.To(own.address.String()), e.ChassisName.To(w.name), checksum)
		} else {
			setKeys(t, own.row.UUID(), checksum)
		}
		rows = append(rows, own.row)
	}
	return rows
}

// setHostname stands apart from register: the access rules of the stock 23.03
// northd refuse any update that names that column.
type setHostname struct {
	chassis  sb.Chassis
	hostname string
}

func (w setHostname) addTo(t *ovsdb.Transaction, _ int64) {
	t.Update(sb.ChassisTable.Table, w.chassis.UUID(), sb.ChassisColumns.Hostname.To(w.hostname))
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
