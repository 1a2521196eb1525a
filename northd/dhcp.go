package northd

import (
	"net/netip"
	"slices"

	"ovngo/internal/dhcp"
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// dhcpProtocol is what differs between DHCPv4 and DHCPv6.
type dhcpProtocol struct {
	*dhcp.Version
	family                 *family
	column                 ovsdb.RefColumn[nb.LogicalSwitchPort, nb.DHCPOptions]
	meter                  string
	clientPort, serverPort int
	allServers             netip.Addr
	addressOption          string
	server                 field.IP
	// switches are those with a port that is served.
	switches group
}

var (
	dhcpv4 = &dhcpProtocol{
		dhcp.V4, ipv4, switchPortColumns.DHCPv4Options, "dhcpv4-opts", 68, 67, netip.MustParseAddr("255.255.255.255"),
		"offerip", register.DHCPServer4, groupFor(ovsdb.UUID{}, "DHCPv4 switches"),
	}
	dhcpv6 = &dhcpProtocol{
		dhcp.V6, ipv6, switchPortColumns.DHCPv6Options, "dhcpv6-opts", 546, 547, netip.MustParseAddr("ff02::1:2"),
		"ia_addr", register.DHCPServer6, groupFor(ovsdb.UUID{}, "DHCPv6 switches"),
	}
)

func init() {
	for _, d := range []*dhcpProtocol{dhcpv4, dhcpv6} {
		engine.Referrers(program, d.column).Each(d.serve)
		once.Each(d.sendAnswers)
	}
}

// serve gives a port one flow for each of its Ethernet addresses. The flow
// leaves the server's addresses in registers, so that all ports share the one
// that sends the answer.
func (d *dhcpProtocol) serve(r *engine.Run, options nb.DHCPOptions, row nb.LogicalSwitchPort) {
	p, placed := switchPortOf(r, row)
	subnet := dhcpSubnets.Get(r, options)
	if !placed || !subnet.cidr.IsValid() {
		return
	}
	if familyOf(subnet.cidr.Addr()) != d.family {
		problems.Report(r, d.column.Column, row.UUID(), "port %q gets no %s: %s is of the other IP version", p.name, d.Name, subnet.cidr)
		return
	}
	flows, from := p.flows(r).onlyAt(p.name), field.InPort.Is(p.name)
	if p.is(r, externalPort) {
		if !p.on.bridged(r) {
			return
		}
		flows, from = p.flows(r), p.on.fromLocalnet(r).And(match.Resident(p.name))
	}
	// The source address is not matched, so that a client with a stale one is told so.
	request := match.And(d.family.dst.Is(d.allServers, subnet.server), field.UDPSrc.Is(d.clientPort), field.UDPDst.Is(d.serverPort))
	var served []address.MAC
	for ip, mac := range p.addresses(r).ips() {
		if !subnet.cidr.Contains(ip) || slices.Contains(served, mac) {
			continue
		}
		served = append(served, mac)
		d.switches.include(r, p.on.datapath)
		flows.punt(d.meter, stage.ServiceLookup, 100, match.And(from, field.EthSrc.Is(mac), request),
			register.DHCPServerMAC.Set(subnet.mac), d.server.Set(subnet.server),
			action.AnswerDHCP(register.DHCPAnswered, d.Version, d.optionsFor(r, p, subnet, ip)), action.Next)
	}
	if served == nil {
		problems.Report(r, d.column.Column, row.UUID(), "port %q gets no %s: it has no address in %s", p.name, d.Name, subnet.cidr)
	}
}

// optionsFor adds to a subnet's options those of one port.
func (d *dhcpProtocol) optionsFor(r *engine.Run, p switchPort, subnet dhcpSubnet, ip netip.Addr) (options []dhcp.Option) {
	if !subnet.stateless {
		offered, _ := d.Parse(d.addressOption, ip.String()) // it is of the right family
		options = append(options, offered)
	}
	for _, o := range subnet.options {
		if o.Type != dhcp.Domain || canSendFQDN(r, p) {
			options = append(options, o)
		}
	}
	text := p.row.Options(r).Get("hostname")
	if d.Version != dhcp.V4 || text == "" {
		return options
	}
	hostname, err := d.Parse("hostname", text)
	if err != nil {
		p.reportOption(r, "hostname", "%q is left out: %v", text, err)
		return options
	}
	return append(slices.DeleteFunc(options, func(o dhcp.Option) bool { return o.Name == hostname.Name }), hostname)
}

// sendAnswers leaves ip4.dst as the controller has chosen it.
func (d *dhcpProtocol) sendAnswers(r *engine.Run, _ struct{}) {
	flows, f := d.switches.flows(r), d.family
	turn := action.Join(field.EthDst.Copy(field.EthSrc), field.EthSrc.Copy(register.DHCPServerMAC))
	if f == ipv6 {
		turn = action.Join(turn, f.dst.Copy(f.src))
	}
	flows.add(stage.ServiceReply, 100, match.And(register.DHCPAnswered.On, f.packets, match.UDP),
		turn, f.src.Copy(d.server), field.UDPSrc.Set(d.serverPort), field.UDPDst.Set(d.clientPort), sendBack)
	flows.letAnswersPass(match.And(f.packets, field.UDPSrc.Is(d.serverPort), field.UDPDst.Is(d.clientPort)))
}
