package controller

import (
	"math"
	"strconv"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// zonePrefix heads the keys of the bridge's external_ids that keep each
// conntrack zone with its owner across restarts, also those of a stock controller.
const zonePrefix = "ct-zone-"

var (
	zoneOwners  = engine.NewSet[string](program, "zone owners")
	zoneNumbers = engine.NewAllocator[zone, only](program, "zones") // for an owner, or for a number that is requested

	// requestedZones has the numbers that routers ask for with snat-ct-zone.
	requestedZones = engine.NewIndex[string, uint16](program, "requested zones")
	reservedZones  = engine.NewSet[uint16](program, "reserved zones")

	// zones is watched for new ones, which have to be emptied.
	zones = engine.NewSet[zone](program, "given zones")
)

type zone struct {
	owner  string
	number uint16
}

func init() {
	attachments.Keys().Each(wantPortZone)
	localDatapaths.Each(wantDatapathZones)
	reservedZones.Each(reserveZone)
	zoneOwners.Each(claimZone)
	zoneOwners.Each(noteZone)
	zones.Each(saveZone)
	bridgeIDs.Each(forgetZone)
}

func dnatOwner(row sb.DatapathBinding) string { return row.String() + "_dnat" }
func snatOwner(row sb.DatapathBinding) string { return row.String() + "_snat" }

func wantPortZone(r *engine.Run, port sb.PortBinding) {
	if _, ok := activeDatapath(r, port.Datapath(r)); ok {
		zoneOwners.Add(r, port.LogicalPort(r))
	}
}

func wantDatapathZones(r *engine.Run, row sb.DatapathBinding) {
	if _, ok := activeDatapath(r, row); !ok {
		return
	}
	zoneOwners.Add(r, dnatOwner(row))
	zoneOwners.Add(r, snatOwner(row))
	text := row.ExternalIDs(r).Get("snat-ct-zone")
	switch number, err := strconv.ParseUint(text, 10, 16); {
	case err == nil:
		requestedZones.Add(r, snatOwner(row), uint16(number))
		reservedZones.Add(r, uint16(number))
	case text != "":
		problems.Report(r, sb.DatapathBindingColumns.ExternalIDs.Column, row.UUID(), "snat-ct-zone=%q is not a number from 0 to %d", text, math.MaxUint16)
	}
}

// storedZone returns the number that the bridge keeps for an owner, or zero.
func storedZone(r *engine.Run, owner string) uint16 {
	text, _ := bridgeIDs.Get(r, zonePrefix+owner)
	number, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return 0
	}
	return uint16(number)
}

func reserveZone(r *engine.Run, number uint16) {
	if n := int(number); n != 0 {
		zoneNumbers.Claim(r, zone{number: number}, engine.Claim[only]{Min: n, Max: n, Stored: n})
	}
}

// claimZone leaves zone 0 to the host's own firewall. An owner whose number a
// router has requested moves to another.
func claimZone(r *engine.Run, owner string) {
	if requestedZones.Any(r, owner) {
		return
	}
	stored := storedZone(r, owner)
	claim := engine.Claim[only]{Min: 1, Max: math.MaxUint16, Stored: int(stored)}
	switch {
	case stored == 0 || !reservedZones.Has(r, stored):
	case stored < math.MaxUint16/2:
		claim.Min = claim.Stored + 1
	default:
		claim.Max = claim.Stored - 1
	}
	zoneNumbers.Claim(r, zone{owner: owner}, claim)
}

func noteZone(r *engine.Run, owner string) {
	if number, ok := requestedZones.Only(r, owner); ok {
		saveZone(r, zone{owner, number}) // never emptied: it is requested in order to be shared
		return
	}
	if number, ok := zoneNumbers.Get(r, zone{owner: owner}); ok {
		zones.Add(r, zone{owner, uint16(number)})
		return
	}
	reportLocal(r, "Bridge", "external_ids", bridge.get(r).UUID, "all %d conntrack zones are in use, so %q shares zone 0", math.MaxUint16, owner)
}

func saveZone(r *engine.Run, z zone) {
	setBridgeID(r, vswitch.SetBridgeID{Key: zonePrefix + z.owner, Value: strconv.Itoa(int(z.number))})
}

func forgetZone(r *engine.Run, key string) {
	if owner, ok := strings.CutPrefix(key, zonePrefix); ok && !zoneOwners.Has(r, owner) && started.get(r) {
		setBridgeID(r, vswitch.SetBridgeID{Key: key})
	}
}

func zoneOf(r *engine.Run, owner string) uint32 {
	number, _ := zoneNumbers.Get(r, zone{owner: owner})
	return uint32(number)
}

func portZone(r *engine.Run, port sb.PortBinding) uint32 { return zoneOf(r, port.LogicalPort(r)) }

// datapathZones loads a datapath's two NAT zones.
func datapathZones(r *engine.Run, d datapath) openflow.Actions { return natZones.Get(r, d.row) }

var natZones = engine.NewMemo(program, loadNATZones)

func loadNATZones(r *engine.Run, row sb.DatapathBinding) openflow.Actions {
	snat := zoneOf(r, snatOwner(row))
	if number, ok := requestedZones.Only(r, snatOwner(row)); ok {
		snat = uint32(number)
	}
	return set(layout.DNATZone, zoneOf(r, dnatOwner(row))).Then(set(layout.SNATZone, snat))
}
