package northd

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"ovngo/internal/dhcp"
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/address"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// maxDHCPOptions is the bytes of options that a reply has room for on a link of 1,500.
const maxDHCPOptions = 1200

// dhcpSubnet is what a row of DHCP_Options comes to. One that cannot be served has no cidr.
type dhcpSubnet struct {
	cidr      netip.Prefix
	mac       address.MAC
	server    netip.Addr
	stateless bool
	options   []dhcp.Option
}

var (
	dhcpColumns = &nb.DHCPOptionsColumns
	// dhcpSubnets reads only the rows that a port uses: clients keep empty ones for subnets without DHCP.
	dhcpSubnets = engine.NewMemoFunc(program, readDHCPSubnet, func(a, b dhcpSubnet) bool {
		return a.cidr == b.cidr && a.mac == b.mac && a.server == b.server && a.stateless == b.stateless && slices.Equal(a.options, b.options)
	})

	dhcpv4Definitions = reconcile.Own(southbound, sb.DHCPOptionsTable, sb.DHCPOptionsTable.Columns()...)
	dhcpv6Definitions = reconcile.Own(southbound, sb.DHCPv6OptionsTable, sb.DHCPv6OptionsTable.Columns()...)
	dhcpv4Pairing     = reconcile.Pair(dhcpv4Definitions, func(r *engine.Run, row sb.DHCPOptions) reconcile.Key {
		return reconcile.Key{Name: row.Name(r)}
	})
	dhcpv6Pairing = reconcile.Pair(dhcpv6Definitions, func(r *engine.Run, row sb.DHCPv6Options) reconcile.Key {
		return reconcile.Key{Name: row.Name(r)}
	})
)

func init() {
	program.Follow(nb.DHCPOptionsTable.Table)
	once.Each(defineDHCPOptions)
}

// defineDHCPOptions tells controllers the codes and types of the names that flows use.
func defineDHCPOptions(r *engine.Run, _ struct{}) {
	c := &sb.DHCPOptionsColumns
	for _, d := range dhcp.V4.Definitions {
		dhcpv4Definitions.Want(r, dhcpv4Pairing.Row(r, reconcile.Key{Name: d.Name}),
			c.Name.To(d.Name), c.Code.To(int64(d.Code)), c.Type.To(string(d.Type)))
	}
	for _, d := range dhcp.V6.Definitions {
		if d.Type != dhcp.Domain {
			defineDHCPv6Option(r, d)
		}
	}
}

func defineDHCPv6Option(r *engine.Run, d dhcp.Definition) {
	c := &sb.DHCPv6OptionsColumns
	dhcpv6Definitions.Want(r, dhcpv6Pairing.Row(r, reconcile.Key{Name: d.Name}),
		c.Name.To(d.Name), c.Code.To(int64(d.Code)), c.Type.To(string(d.Type)))
}

// canSendFQDN defines the option once a port's chassis can use it. A 23.03
// controller would skip the port's flow, and a 23.03 database, which is known by
// its lack of Datapath_Binding.type, would refuse the whole transaction.
func canSendFQDN(r *engine.Run, p switchPort) bool {
	chassis := p.binding.Chassis(r)
	if chassis.IsZero() {
		return false
	}
	cause := "the Southbound database's schema"
	if p.chassisLacks(r, newerController) {
		cause = fmt.Sprintf("chassis %q", chassis.Name(r))
	} else if _, current := p.on.binding.Type(r); current {
		fqdn, _ := dhcp.V6.Lookup("fqdn")
		defineDHCPv6Option(r, fqdn)
		return true
	}
	problems.Report(r, switchPortColumns.DHCPv6Options.Column, p.row.UUID(), "port %q does not get the option fqdn: %s is too old for it", p.name, cause)
	return false
}

func readDHCPSubnet(r *engine.Run, row nb.DHCPOptions) dhcpSubnet {
	cidr, err := address.ParsePrefix(row.CIDR(r))
	if err != nil {
		problems.Report(r, dhcpColumns.CIDR.Column, row.UUID(), "no port is served: %v", err)
		return dhcpSubnet{}
	}
	s := dhcpSubnet{cidr: cidr.Masked()}
	if cidr.Addr().Is4() {
		err = s.readIPv4(r, row)
	} else {
		err = s.readIPv6(r, row)
	}
	if err != nil {
		problems.Report(r, dhcpColumns.Options.Column, row.UUID(), "no port is served in %s: %v", s.cidr, err)
		return dhcpSubnet{}
	}
	return s
}

func (s *dhcpSubnet) readIPv4(r *engine.Run, row nb.DHCPOptions) (err error) {
	if s.mac, err = address.ParseMAC(row.Options(r).Get("server_mac")); err != nil {
		return fmt.Errorf("server_mac: %w", err)
	}
	if err := s.readOptions(r, row, dhcp.V4, []string{"server_id", "lease_time"}, "server_mac", "offerip"); err != nil {
		return err
	}
	s.server, _ = netip.ParseAddr(s.options[0].Value()) // it has been checked
	if !slices.ContainsFunc(s.options, func(o dhcp.Option) bool { return o.Code == dhcp.Netmask }) {
		ones := netip.PrefixFrom(netip.AddrFrom4([4]byte{255, 255, 255, 255}), s.cidr.Bits()).Masked().Addr()
		netmask, _ := dhcp.V4.Parse("netmask", ones.String())
		s.options = append(s.options, netmask)
	}
	return nil
}

func (s *dhcpSubnet) readIPv6(r *engine.Run, row nb.DHCPOptions) error {
	s.stateless = boolOption(r, dhcpColumns.Options, row, "dhcpv6_stateless", false)
	if err := s.readOptions(r, row, dhcp.V6, []string{"server_id"}, "dhcpv6_stateless", "ia_addr"); err != nil {
		return err
	}
	s.mac, _ = address.ParseMAC(s.options[0].Value()) // it has been checked
	s.server = s.mac.LinkLocal().Addr()
	return nil
}

// readOptions takes the required options first, and reports and leaves out any
// other that is bad. One key is a setting and no option; another is northd's to fill.
func (s *dhcpSubnet) readOptions(r *engine.Run, row nb.DHCPOptions, v *dhcp.Version, required []string, setting, offered string) error {
	stored, size := row.Options(r), 0
	for _, name := range required {
		if stored.Get(name) == "" {
			return fmt.Errorf("the option %s is missing", name)
		}
		o, err := v.Parse(name, stored.Get(name))
		if err != nil {
			return fmt.Errorf("%s is %q: %w", name, stored.Get(name), err)
		}
		s.options, size = append(s.options, o), size+o.Size()
	}
	for name, text := range stored.All() {
		if name == setting || slices.Contains(required, name) || text == "" || text == "{}" {
			continue
		}
		o, err := v.Parse(name, text)
		switch {
		case name == offered:
			err = errors.New("the address comes from each port")
		case err == nil && size+o.Size() > maxDHCPOptions:
			err = fmt.Errorf("a reply has room for %d bytes of options", maxDHCPOptions)
		}
		if err != nil {
			problems.Report(r, dhcpColumns.Options.Column, row.UUID(), "option %q = %q is left out: %v", name, text, err)
			continue
		}
		s.options, size = append(s.options, o), size+o.Size()
	}
	return nil
}
