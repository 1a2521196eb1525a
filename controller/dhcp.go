package controller

import (
	"cmp"

	"ovngo/controller/internal/packet"
	"ovngo/internal/dhcp"
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// northd says in two tables which options its flows may name.
var dhcpDefinitions = engine.NewIndex[dhcpName, dhcp.Definition](program, "DHCP options")

type dhcpName struct {
	version *dhcp.Version
	name    string
}

func init() {
	engine.Rows(program, sb.DHCPOptionsTable).Each(defineDHCPv4Option)
	engine.Rows(program, sb.DHCPv6OptionsTable).Each(defineDHCPv6Option)
	addService(func(*wiring) packet.Service { return packet.DHCPServer{} })
}

func defineDHCPv4Option(r *engine.Run, row sb.DHCPOptions) {
	defineDHCPOption(r, dhcp.V4, row.Name(r), row.Code(r), row.Type(r))
}

func defineDHCPv6Option(r *engine.Run, row sb.DHCPv6Options) {
	defineDHCPOption(r, dhcp.V6, row.Name(r), row.Code(r), row.Type(r))
}

func defineDHCPOption(r *engine.Run, v *dhcp.Version, name string, code int64, kind string) {
	dhcpDefinitions.Add(r, dhcpName{v, name}, dhcp.Definition{Name: name, Code: uint16(code), Type: dhcp.Type(kind)})
}

func (x *resolver) DHCPOption(v *dhcp.Version, name string) (dhcp.Definition, bool) {
	d, count := dhcpDefinitions.Least(x.run, dhcpName{v, name}, func(a, b dhcp.Definition) int {
		return cmp.Or(cmp.Compare(a.Code, b.Code), cmp.Compare(a.Type, b.Type))
	})
	return d, count > 0
}

func (x *resolver) SkipOption(err error) {
	problems.Report(x.run, sb.LogicalFlowColumns.Actions.Column, x.flow.UUID(), "the flow is installed without %v", err)
}
