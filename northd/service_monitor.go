package northd

import (
	"cmp"
	"fmt"
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// monitor is a backend that its chassis probes, for however many VIPs.
type monitor struct {
	port     string
	backend  netip.AddrPort
	protocol string
}

var (
	monitors = engine.NewIndex[monitor, probing](program, "monitored backends")
	serving  = engine.NewSet[monitor](program, "serving backends")

	monitoredSwitches = groupFor(ovsdb.UUID{}, "switches with monitored backends")

	monitorColumns = &sb.ServiceMonitorColumns
	// Managers take the deletion of a row for a failure of its backend, so rows are adopted and changed in place.
	monitorRows = reconcile.Own(southbound, sb.ServiceMonitorTable,
		monitorColumns.Type.Column, monitorColumns.LogicalPort.Column, monitorColumns.IP.Column, monitorColumns.Port.Column,
		monitorColumns.Protocol.Column, monitorColumns.SrcMAC.Column, monitorColumns.SrcIP.Column,
		monitorColumns.ChassisName.Column, monitorColumns.Options.Column)
	monitorPairing = reconcile.Pair(monitorRows, storedMonitor)
	monitorStatus  = reconcile.Share(southbound, sb.ServiceMonitorTable)
)

func init() {
	monitors.Keys().Each(keepMonitor)
	once.Each(takeProbeAnswers)
}

func (m monitor) key() reconcile.Key {
	return reconcile.Key{Name: fmt.Sprintf("%s %s %s", m.protocol, m.backend, m.port)}
}

func storedMonitor(r *engine.Run, row sb.ServiceMonitor) reconcile.Key {
	ip, _ := netip.ParseAddr(row.IP(r)) // the zero address pairs with nothing
	protocol, _ := row.Protocol(r)
	return monitor{row.LogicalPort(r), netip.AddrPortFrom(ip, uint16(row.Port(r))), cmp.Or(protocol, "tcp")}.key()
}

// keepMonitor marks a backend offline while its port is down, as no chassis probes it then.
func keepMonitor(r *engine.Run, m monitor) {
	p, ok := switchPortNamed(r, m.port)
	if !ok {
		return
	}
	how, _ := monitors.Least(r, m, compareProbings)
	row, c, mac := monitorPairing.Row(r, m.key()), monitorColumns, serviceMonitorMAC(r)
	monitorRows.Want(r, row, c.Type.To("load-balancer"), c.LogicalPort.To(m.port), c.IP.To(m.backend.Addr().String()),
		c.Port.To(int64(m.backend.Port())), c.Protocol.To(m.protocol), c.SrcMAC.To(mac.String()), c.SrcIP.To(how.source.String()),
		c.ChassisName.To(p.binding.Chassis(r).Name(r)), c.Options.To(how.options(r)))
	switch status, known := row.Status(r); {
	case !p.up(r):
		monitorStatus.Set(r, row, c.Status.To("offline"))
	case !known || status == "online":
		serving.Add(r, m)
	}
	monitoredSwitches.include(r, p.on.datapath)
	p.on.flows(r).answer(how.source, 110, asksFor(how.source), answer(how.source, mac, false))
}

// takeProbeAnswers lets probes and their answers past the ACLs, so no port may pose as the prober.
func takeProbeAnswers(r *engine.Run, _ struct{}) {
	flows := monitoredSwitches.flows(r)
	if flows.run == nil {
		return
	}
	probe, reply := field.EthSrc.Is(serviceMonitorMAC(r)), field.EthDst.Is(serviceMonitorMAC(r))
	flows.add(stage.Admit, 110, probe, action.Drop)
	flows.bypassACLsOut(probe)
	flows.bypassACLsIn(reply)
	flows.punt("svc-monitor", stage.Forward, 110, reply, action.TakeProbeAnswer(field.InPort))
}
