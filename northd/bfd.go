package northd

import (
	"encoding/binary"
	"math"
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// The ports of RFC 5881, 4. Each session has its own source port, which limits their number.
const (
	bfdPort                   = 3784
	firstBFDPort, lastBFDPort = 49152, 65535
	// A packet has 32 bits for an interval in microseconds.
	maxBFDMillis = math.MaxUint32 / 1000
)

const bfdAdminDown, bfdDown, bfdUp = "admin_down", "down", "up"

// bfdSession is a BFD row that has a port to run on. The zero value is one that has not.
type bfdSession struct {
	port routerPort
	peer netip.Addr
}

var (
	bfdColumns  = &nb.BFDColumns
	bfdStatuses = reconcile.Share(northbound, nb.BFDTable)
	bfdRows     = reconcile.Own(southbound, sb.BFDTable, sb.BFDTable.Columns()...)
	bfdPairing  = reconcile.Pair(bfdRows, storedBFD)
	bfdPorts    = engine.NewAllocator[nb.BFD, struct{}](program, "BFD source ports")

	bfdSessions = engine.NewMemo(program, readBFDSession)
	bfdReports  = engine.NewMemo(program, reportedBFDStatus)
	followedBFD = engine.NewSet[nb.BFD](program, "BFD sessions in use")
)

func init() {
	rows := engine.Rows(program, nb.BFDTable)
	rows.Each(claimBFDPort)
	rows.Each(publishBFD)
	rows.Each(carryBFD)
}

func watches(r *engine.Run, row nb.BFD, nextHop netip.Addr) bool {
	peer, err := address.ParseIP(row.DstIP(r))
	return err == nil && peer == nextHop
}

// followBFD starts a session, and reports whether it is up. In the state init
// the peer does not hear this router yet, and may never (RFC 5880, 6.2).
func followBFD(r *engine.Run, row nb.BFD) bool {
	followedBFD.Add(r, row)
	return bfdReports.Get(r, row) == bfdUp
}

func readBFDSession(r *engine.Run, row nb.BFD) bfdSession {
	peer, err := address.ParseIP(row.DstIP(r))
	if err != nil {
		problems.Report(r, bfdColumns.DstIP.Column, row.UUID(), "the BFD session cannot run: %v", err)
		return bfdSession{}
	}
	p, ok := routerPortFor(r, bfdColumns.LogicalPort, row)
	if !ok {
		return bfdSession{}
	}
	column := bfdColumns.LogicalPort.Column
	if _, ok := p.addressTowards(r, peer); !ok {
		problems.Report(r, column, row.UUID(), "the BFD session cannot run: port %q has no IPv4 address", p.name)
		return bfdSession{}
	}
	if !p.on.isGateway(r) && !p.isGateway(r) {
		problems.Report(r, column, row.UUID(),
			"no chassis runs the BFD session: %q is neither a port of a gateway router nor a distributed gateway port", p.name)
	}
	return bfdSession{p, peer}
}

// routerPortFor returns the port that a row names. One of a disabled router is no problem.
func routerPortFor[R ovsdb.RowID](r *engine.Run, column ovsdb.ScalarColumn[R, string], row R) (routerPort, bool) {
	name := column.Of(r, row)
	if !routerPortsByName.Any(r, name) {
		problems.Report(r, column.Column, ovsdb.UUID(row), "the row has no effect: there is no router port %q", name)
	}
	return routerPortNamed(r, name)
}

// chassis returns the one that runs the session now, if any.
func (s bfdSession) chassis(r *engine.Run) sb.Chassis {
	switch {
	case s == bfdSession{}:
	case s.port.on.isGateway(r):
		return s.port.binding.Chassis(r)
	case s.port.isGateway(r):
		return bindingOf(r, s.port.redirectName()).Chassis(r)
	}
	return sb.Chassis{}
}

func bfdKey(port, peer string) reconcile.Key { return reconcile.Key{Name: peer + " " + port} }

func storedBFD(r *engine.Run, row sb.BFD) reconcile.Key {
	return bfdKey(row.LogicalPort(r), row.DstIP(r))
}

func southboundBFD(r *engine.Run, row nb.BFD) sb.BFD {
	return bfdPairing.Row(r, bfdKey(row.LogicalPort(r), row.DstIP(r)))
}

// reportedBFDStatus believes a status only while there is a chassis to keep it true.
func reportedBFDStatus(r *engine.Run, row nb.BFD) string {
	if bfdSessions.Get(r, row).chassis(r).IsZero() {
		return bfdDown
	}
	if status := southboundBFD(r, row).Status(r); status != "" && status != bfdAdminDown {
		return status
	}
	return bfdDown
}

func claimBFDPort(r *engine.Run, row nb.BFD) {
	if bfdSessions.Get(r, row) != (bfdSession{}) {
		stored := southboundBFD(r, row).SrcPort(r)
		bfdPorts.Claim(r, row, engine.Claim[struct{}]{Min: firstBFDPort, Max: lastBFDPort, Stored: int(stored)})
	}
}

// publishBFD keeps a session administratively down until a route or policy follows it.
func publishBFD(r *engine.Run, row nb.BFD) {
	status := bfdAdminDown
	if followedBFD.Has(r, row) {
		status = bfdReports.Get(r, row)
	}
	bfdStatuses.Set(r, row, bfdColumns.Status.To(status))

	s := bfdSessions.Get(r, row)
	if s == (bfdSession{}) {
		return
	}
	sourcePort, ok := bfdPorts.Get(r, row)
	if !ok {
		problems.Report(r, bfdColumns.DstIP.Column, row.UUID(), "the BFD session cannot run: there can be only %d", lastBFDPort-firstBFDPort+1)
		return
	}
	stored, c := southboundBFD(r, row), &sb.BFDColumns
	bfdRows.Want(r, stored, c.LogicalPort.To(s.port.name), c.DstIP.To(row.DstIP(r)), c.Status.To(status),
		c.SrcPort.To(int64(sourcePort)), c.Disc.To(discriminator(stored.Disc(r), row, sourcePort)),
		c.MinTx.To(bfdNumber(r, bfdColumns.MinTx, row, 1000, maxBFDMillis)),
		c.MinRx.To(bfdNumber(r, bfdColumns.MinRx, row, 1000, maxBFDMillis)),
		c.DetectMult.To(bfdNumber(r, bfdColumns.DetectMult, row, 5, math.MaxUint8)),
		c.ChassisName.To(s.chassis(r).Name(r)), c.Options.From(row.Options(r)), c.ExternalIDs.From(row.ExternalIDs(r)))
}

// discriminator is unique by its port, and otherwise as random as the row's UUID (RFC 5880, 6.8.1).
func discriminator(stored int64, row nb.BFD, sourcePort int) int64 {
	if stored != 0 {
		return stored
	}
	return int64(binary.BigEndian.Uint16(row[:]))>>1<<16 | int64(sourcePort)
}

func bfdNumber(r *engine.Run, column ovsdb.OptionalColumn[nb.BFD, int64], row nb.BFD, unset, most int64) int64 {
	switch n, set := column.Of(r, row); {
	case !set:
		return unset
	case n < 0 || n > most:
		problems.Report(r, column.Column, row.UUID(), "%d is not a number from 0 to %d, so it is taken as %d", n, most, unset)
		return unset
	default:
		return n
	}
}

// carryBFD gives the peer's packets to the controller. That puts its own into the
// ingress pipeline, and they leave by the session's port whatever the routes
// and policies say, with the TTL of 255 that RFC 5881, 5 demands.
func carryBFD(r *engine.Run, row nb.BFD) {
	s := bfdSessions.Get(r, row)
	if s == (bfdSession{}) {
		return
	}
	p, f := s.port, familyOf(s.peer)
	flows, own := p.on.flows(r).because(row.UUID()), addressesOf(f.only(p.station(r).IPs))
	control := field.InPort.Is(p.name).And(field.UDPDst.Is(bfdPort))
	source, _ := p.addressTowards(r, s.peer)
	flows.punt("bfd", stage.Classify, 110, match.And(control, f.src.Is(s.peer), f.dst.Is(own...)), action.HandleBFD)
	sent := match.And(control, f.src.Is(own...), f.dst.Is(s.peer))
	flows.add(stage.Classify, 112, sent, goTo(stage.PolicyECMP))
	flows.add(stage.PolicyECMP, 110, sent, path{exit{p, source}, s.peer}.take(r))
}
