package bed

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"

	"ovngo/e2e/internal/rpc"
)

// maxHosts is what the /24 networks between hosts hold.
const maxHosts = 254

// A Host is a machine: a network namespace, and directories of its own that
// the OVS_* and OVN_* variables name to every program that runs there.
type Host struct {
	*Namespace
	Name string
	Dir  string

	bed       *Bed
	number    byte  // from 1; the last byte of its addresses
	central   *Host // of its zone
	vswitchd  *Daemon
	isChassis bool
}

// AddHost makes a machine that runs nothing yet.
func (b *Bed) AddHost(name string) (*Host, error) {
	if _, err := b.Place(name); err == nil {
		return nil, fmt.Errorf("the name %q is taken", name)
	}
	if len(b.hosts) == maxHosts {
		return nil, fmt.Errorf("a bed has at most %d hosts", maxHosts)
	}
	// The kernel sees every frame that Open vSwitch reads, and must not answer.
	namespace, err := newNamespace(map[string]string{"ipv6/conf/default/disable_ipv6": "1", "ipv4/conf/all/arp_ignore": "1"})
	if err != nil {
		return nil, err
	}
	h := &Host{Namespace: namespace, Name: name, Dir: filepath.Join(b.dir, name), bed: b, number: byte(len(b.hosts) + 1)}
	if b.zone == nil {
		b.zone = h
	}
	h.central, b.hosts = b.zone, append(b.hosts, h)
	for _, product := range []string{"OVS", "OVN"} {
		for kind, dir := range map[string]string{"RUN": "run", "DB": "db", "LOG": "log", "SYSCONF": "etc"} {
			h.env = append(h.env, product+"_"+kind+"DIR="+h.path(dir))
			err = errors.Join(err, os.MkdirAll(h.path(dir), 0o755))
		}
	}
	return h, errors.Join(err, h.joinHub("mgmt"), h.joinHub("uplink"), h.raise("mgmt", netip.PrefixFrom(h.mgmtIP(), 24)))
}

// Host finds a host by name.
func (b *Bed) Host(name string) (*Host, error) {
	for _, h := range b.hosts {
		if h.Name == name {
			return h, nil
		}
	}
	return nil, fmt.Errorf("no host %q", name)
}

// Central is the host of the databases and northd, in the zone in use.
func (b *Bed) Central() (*Host, error) {
	if b.zone == nil {
		return nil, errors.New("there is no chassis or host yet")
	}
	return b.zone, nil
}

// Place finds the namespace of a host or guest.
func (b *Bed) Place(name string) (*Namespace, error) {
	if h, err := b.Host(name); err == nil {
		return h.Namespace, nil
	}
	if g, err := b.Guest(name); err == nil {
		return g.Namespace, nil
	}
	return nil, fmt.Errorf("no host or guest %q", name)
}

func (h *Host) path(name string) string { return filepath.Join(h.Dir, name) }
func (h *Host) mgmtIP() netip.Addr      { return netip.AddrFrom4([4]byte{172, 16, 0, h.number}) }
func (h *Host) tunnelIP() netip.Addr    { return netip.AddrFrom4([4]byte{172, 17, 0, h.number}) }
func (h *Host) tunnelMAC() string       { return fmt.Sprintf("02:ee:00:00:00:%02x", h.number) }

// Socket is the path of a socket in the host's run directory.
func (h *Host) Socket(name string) string { return h.path("run/" + name) }

func (h *Host) joinHub(name string) error {
	hub, far := h.bed.hub, fmt.Sprint(name, h.number)
	if err := h.wire(name, hub, far); err != nil {
		return err
	}
	port, err := hub.links.LinkByName(far)
	if err != nil {
		return err
	}
	bridge, err := hub.links.LinkByName("hub")
	if err != nil {
		return err
	}
	return hub.links.LinkSetMaster(port, bridge)
}

// serving returns a wait for the given sockets to accept connections.
func (h *Host) serving(sockets ...string) func() error {
	return func() error {
		return h.bed.Await(Patience, func() error {
			for _, name := range sockets {
				conn, err := rpc.Dial(h.Socket(name), Patience)
				if err != nil {
					return err
				}
				conn.Close()
			}
			return nil
		})
	}
}

// launchOVSDB starts a stock ovsdb-server on a new database, serving NAME.sock.
func (h *Host) launchOVSDB(name, part, schema string, args ...string) error {
	file := h.path("db/" + name + ".db")
	if _, err := h.Run("ovsdb-tool", "create", file, schema); err != nil {
		return err
	}
	args = append(args, file, "--remote=punix:"+h.Socket(name+".sock"), "--unixctl="+h.Socket(name+".ctl"))
	_, err := h.launch(name, []string{part}, h.serving(name+".sock"), stockDaemon("ovsdb-server", args...)...)
	return err
}

// StartOVS starts Open vSwitch with no OVN setting.
func (h *Host) StartOVS() error {
	part := h.Name + "/ovs"
	if err := h.launchOVSDB("db", part, "/usr/share/openvswitch/vswitch.ovsschema"); err != nil {
		return err
	}
	setup := []string{
		"ovs-vsctl", "--no-wait", "init",
		"--", "set", "Open_vSwitch", ".", "other_config:n-handler-threads=1", "other_config:n-revalidator-threads=1",
	}
	argv := stockDaemon("ovs-vswitchd", "--pidfile", "-vofproto_dpif:warn", "-vofproto_dpif_upcall:warn", "-vdpif_netdev:warn")
	if !Kernel {
		argv = append(argv, "--disable-system")
	}
	if h.bed.Dummy {
		argv = append(argv, "--enable-dummy")
	} else {
		setup = append(setup, "--", "add-br", "br-phy", "--", "add-port", "br-phy", "uplink",
			"--", "set", "Bridge", "br-phy", "datapath_type="+h.bed.Datapath(), `other_config:hwaddr="`+h.tunnelMAC()+`"`)
	}
	if _, err := h.Run(setup...); err != nil {
		return err
	}
	var err error
	h.vswitchd, err = h.launch("vswitchd", []string{part}, h.raiseUnderlay, argv...)
	return err
}

func (h *Host) raiseUnderlay() error {
	if h.bed.Dummy {
		return h.bed.Await(Patience, func() error { return h.appctl("version") })
	}
	address := netip.PrefixFrom(h.tunnelIP(), 24)
	if err := h.bed.Await(Patience, func() error { return h.appctl("fdb/flush", "br-phy") }); err != nil {
		return err
	}
	if err := h.raise("br-phy", address); err != nil {
		return err
	}
	err := h.bed.Await(Patience, func() error { return h.appctl("ovs/route/add", address.Masked().String(), "br-phy") })
	for _, peer := range h.bed.hosts {
		if peer != h && peer.vswitchd != nil && peer.vswitchd.Running() {
			err = errors.Join(err, h.meet(peer), peer.meet(h))
		}
	}
	return err
}

// meet spares the first tunnelled packet, which the userspace datapath would
// drop while it resolved the peer's address.
func (h *Host) meet(peer *Host) error {
	return h.appctl("tnl/neigh/set", "br-phy", peer.tunnelIP().String(), peer.tunnelMAC())
}

// appctl sends a command to ovs-vswitchd without the cost of a process.
func (h *Host) appctl(command string, args ...string) error {
	pid := h.bed.parts[h.Name+"/vswitchd"][0].PID()
	conn, err := rpc.Dial(h.Socket(fmt.Sprintf("ovs-vswitchd.%d.ctl", pid)), Patience)
	if err != nil {
		return err
	}
	defer conn.Close()
	params, err := json.Marshal(append([]string{}, args...))
	if err == nil {
		_, err = conn.Call(command, params)
	}
	return err
}
