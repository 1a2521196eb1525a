package compile

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

func zoneIn(register openflow.Field) openflow.Subfield { return register.Sub(0, 16) }

// zone is where connections are tracked: by port on a switch, and by datapath on
// a router.
func (e *encoder) zone() openflow.Subfield {
	if e.IsSwitch {
		return zoneIn(layout.PortZone)
	}
	return zoneIn(layout.DNATZone)
}

func (e *encoder) ctNext(n lang.Next) openflow.Actions {
	return openflow.CT(openflow.CTSpec{ZoneField: e.zone(), Recirculate: true, Table: layout.Table(n.To)})
}

// ctCommit asks for source NAT with no address. That changes nothing unless the
// connection's tuple collides with a translated one, and then it changes the port.
func (e *encoder) ctCommit(n lang.Nested) openflow.Actions {
	exec := openflow.NAT(openflow.NATSpec{Kind: openflow.NATSource}).Then(e.list(n.Body))
	return openflow.CT(openflow.CTSpec{Commit: true, ZoneField: e.zone(), Exec: exec})
}

func (e *encoder) ctApplyNAT(n lang.Next) openflow.Actions {
	return openflow.CT(openflow.CTSpec{
		Commit: n.Op == lang.OpCTCommitNAT, ZoneField: e.zone(),
		Recirculate: true, Table: layout.Table(n.To), Exec: openflow.NAT(openflow.NATSpec{}),
	})
}

func nat(kind openflow.NATKind, zone openflow.Field) encodeFunc {
	return on(func(_ *encoder, n lang.NAT) openflow.Actions {
		var spec openflow.NATSpec
		if n.Addr.IsValid() {
			spec = openflow.NATSpec{Kind: kind, AddrMin: n.Addr, PortMin: n.MinPort, PortMax: n.MaxPort}
		}
		return openflow.CT(openflow.CTSpec{
			Commit: n.Addr.IsValid(), ZoneField: zoneIn(zone),
			Recirculate: true, Table: layout.Table(n.To), Exec: openflow.NAT(spec),
		})
	})
}
