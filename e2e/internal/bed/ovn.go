package bed

import (
	"errors"
	"fmt"
	"strings"
)

// The sockets of the two databases, in the central host's run directory.
const (
	NBSocket = "ovnnb_db.sock"
	SBSocket = "ovnsb_db.sock"
)

// SB's ports. The first is always open, with no access control.
const (
	sbPort     = "6642"
	sbTLSPort  = "6645"
	sbListener = "ptcp:" + sbPort
)

// AddChassis makes a host with Open vSwitch and a controller, and waits for its
// tunnels. The first of a zone also gets the central parts.
func (b *Bed) AddChassis(name string) error {
	h, err := b.AddHost(name)
	if err != nil {
		return err
	}
	if err := errors.Join(h.issueCertificate(), h.StartOVS()); err != nil {
		return err
	}
	if h == h.central {
		err = h.startFirstChassis()
	} else {
		err = h.startController(b.Mix.usesRBAC())
	}
	if err != nil {
		return err
	}
	return b.Await(Patience, b.meshed)
}

func (h *Host) startFirstChassis() (err error) {
	mix := h.bed.Mix
	if !mix.allInOne() {
		err = h.StartCentral()
	} else if err = h.configureController(); err == nil {
		err = h.StartOvngo("all-in-one", "--sb-remote", sbListener)
	}
	if err == nil && mix.usesRBAC() {
		err = h.offerRole()
	}
	if err == nil && !mix.allInOne() {
		err = h.startController(mix.usesRBAC())
	}
	return err
}

// StartOvngo runs ovngo with the given arguments as the host's daemon "ovngo",
// which plays the parts that its subcommand stands for.
func (h *Host) StartOvngo(args ...string) error {
	line := strings.Join(args, " ")
	plays := func(role string) bool {
		return args[0] == role || strings.Contains(line, "--role "+role) ||
			args[0] == "all-in-one" && (!strings.Contains(line, "--role") || strings.Contains(line, "--role all"))
	}
	var parts []string
	var ready func() error
	if plays("central") {
		parts, ready = append(parts, "database"), h.serving(NBSocket, SBSocket)
	}
	if args[0] == "ovn-northd" || plays("central") && !strings.Contains(line, "--no-northd") {
		parts = append(parts, "northd")
	}
	if plays("chassis") {
		parts = append(parts, h.Name+"/controller")
	}
	_, err := h.launch("ovngo", parts, ready, append([]string{"ovngo"}, args...)...)
	return err
}

// StartCentral starts the mix's databases and northd, and waits for northd's
// first sync: a stock controller that starts before it can hang.
func (h *Host) StartCentral() error {
	if err := h.startDatabases(); err != nil {
		return err
	}
	if err := h.startNorthd(); err != nil {
		return err
	}
	// Left to themselves, ovn-nbctl and northd would race to insert NB_Global.
	if _, err := h.Run("ovn-sbctl", "wait-until", "SB_Global", "."); err != nil {
		return err
	}
	_, err := h.Run("ovn-nbctl", "--wait=sb", "sync")
	return err
}

func (h *Host) startDatabases() error {
	switch mix := h.bed.Mix; {
	case mix.Database == Ovngo && mix.Northd == Ovngo:
		return h.StartOvngo("central", "--sb-remote", sbListener)
	case mix.Database == Ovngo:
		return h.StartOvngo("central", "--sb-remote", sbListener, "--no-northd")
	}
	if err := h.launchOVSDB("ovnnb_db", "database", "/usr/share/ovn/ovn-nb.ovsschema", followTables("OVN_Northbound", "NB_Global")...); err != nil {
		return err
	}
	return h.launchOVSDB("ovnsb_db", "database", "/usr/share/ovn/ovn-sb.ovsschema",
		append(followTables("OVN_Southbound", "SB_Global"), "--remote="+sbListener)...)
}

// followTables makes a stock server follow its Connection and SSL tables, as ovn-ctl does.
func followTables(database, global string) []string {
	flags := []string{"--remote=db:" + database + "," + global + ",connections"}
	for _, column := range []string{"private_key", "certificate", "ca_cert", "ssl_protocols", "ssl_ciphers"} {
		flags = append(flags, "--"+strings.ReplaceAll(column, "_", "-")+"=db:"+database+",SSL,"+column)
	}
	return flags
}

func (h *Host) startNorthd() error {
	remotes := []string{"--ovnnb-db=unix:" + h.Socket(NBSocket), "--ovnsb-db=unix:" + h.Socket(SBSocket)}
	switch mix := h.bed.Mix; {
	case mix.Northd == Stock:
		_, err := h.launch("ovn-northd", []string{"northd"}, nil, stockDaemon("ovn-northd", append(remotes, "--pidfile")...)...)
		return err
	case mix.Database == Stock:
		return h.StartOvngo(append([]string{"ovn-northd", "--pidfile"}, remotes...)...)
	}
	return nil
}

// StartController starts the controller that the mix deals to this host, on plain TCP.
func (h *Host) StartController() error { return h.startController(false) }

func (h *Host) startController(rbac bool) error {
	method, port, flags := "tcp", sbPort, []string(nil)
	if rbac {
		method, port, flags = "ssl", sbTLSPort, h.tlsFlags()
	}
	if err := h.configureController(fmt.Sprintf(`external_ids:ovn-remote="%s:%v:%s"`, method, h.central.mgmtIP(), port)); err != nil {
		return err
	}
	if h.HasOurController() {
		return h.StartOvngo(append([]string{"chassis"}, flags...)...)
	}
	argv := stockDaemon("ovn-controller", append(flags, "--pidfile", "unix:"+h.Socket("db.sock"))...)
	_, err := h.launch("ovn-controller", []string{h.Name + "/controller"}, nil, argv...)
	return err
}

// HasOurController reports whether the mix deals this host ovngo's controller.
func (h *Host) HasOurController() bool {
	origins := h.bed.Mix.Controllers
	return origins[int(h.number-1)%len(origins)] == Ovngo
}

// Datapath is the type that the bed's bridges need.
func (b *Bed) Datapath() string {
	if b.Dummy {
		return "dummy"
	}
	if Kernel {
		return "system"
	}
	return "netdev"
}

func (h *Host) configureController(settings ...string) error {
	h.isChassis = true
	_, err := h.Run(append([]string{
		"ovs-vsctl", "--no-wait", "set", "Open_vSwitch", ".",
		"external_ids:system-id=" + h.Name,
		"external_ids:ovn-encap-type=geneve",
		"external_ids:ovn-encap-ip=" + h.tunnelIP().String(),
		"external_ids:ovn-bridge-datapath-type=" + h.bed.Datapath(),
	}, settings...)...)
	return err
}

// meshed holds when each chassis is registered and has a tunnel to each other of its zone.
func (b *Bed) meshed() error {
	for _, h := range b.hosts {
		if !h.isChassis {
			continue
		}
		if _, err := h.central.Run("ovn-sbctl", "wait-until", "Chassis_Private", h.Name); err != nil {
			return err
		}
		tunnels, err := h.Run("ovs-vsctl", "--bare", "--columns=options", "find", "Interface", "type=geneve", "ofport>0")
		if err != nil {
			return err
		}
		for _, peer := range b.hosts {
			options := strings.ReplaceAll(tunnels.Stdout, "\n", " ")
			if peer != h && peer.isChassis && peer.central == h.central && !strings.Contains(options, fmt.Sprintf("remote_ip=%v ", peer.tunnelIP())) {
				return fmt.Errorf("%s has no tunnel to %s", h.Name, peer.Name)
			}
		}
	}
	return nil
}
