package bed

import "fmt"

const emulatorName = "ovs-vtep"

// AddVTEP makes a host that stands for a top-of-rack switch: Open vSwitch's VTEP
// emulator on a bridge of the host's name, and a stock ovn-controller-vtep.
// The emulator reads its database once a second, and Sync does not wait for it.
func (b *Bed) AddVTEP(name string) error {
	central, err := b.Central()
	if err != nil {
		return err
	}
	h, err := b.AddHost(name)
	if err != nil {
		return err
	}
	if err := h.StartOVS(); err != nil {
		return err
	}
	file := h.path("db/vtep.db")
	for _, argv := range [][]string{
		{"ovsdb-tool", "create", file, "/usr/share/openvswitch/vtep.ovsschema"},
		{"ovs-appctl", "-t", h.Socket("db.ctl"), "ovsdb-server/add-db", file},
		{"ovs-vsctl", "add-br", name, "--", "set", "Bridge", name, "datapath_type=" + b.Datapath()},
		{"vtep-ctl", "add-ps", name, "--", "set", "Physical_Switch", name, "tunnel_ips=" + h.tunnelIP().String()},
	} {
		if _, err := h.Run(argv...); err != nil {
			return err
		}
	}
	if _, err := h.launch(emulatorName, nil, nil, "/usr/bin/python3", "/usr/share/openvswitch/scripts/ovs-vtep", name); err != nil {
		return err
	}
	southbound := fmt.Sprintf("--ovnsb-db=tcp:%v:%s", central.mgmtIP(), sbPort)
	if _, err := h.launch("ovn-controller-vtep", nil, nil, stockDaemon("ovn-controller-vtep", southbound)...); err != nil {
		return err
	}
	_, err = central.Run("ovn-sbctl", "wait-until", "Chassis", name)
	return err
}

// Patch cables a guest of a VTEP to it, untagged, in one of the VTEP's logical switches.
func (g *Guest) Patch(logicalSwitch string) error {
	h := g.host
	if h == nil || h.bed.parts[h.Name+"/"+emulatorName] == nil {
		return fmt.Errorf("%s is not a guest of a VTEP", g.Name)
	}
	if _, err := h.Run("ovs-vsctl", "add-port", h.Name, g.vif()); err != nil {
		return err
	}
	if _, err := h.Run("vtep-ctl", "wait-until", "Physical_Port", g.vif()); err != nil {
		return err
	}
	_, err := h.Run("vtep-ctl", "--may-exist", "add-ls", logicalSwitch, "--", "bind-ls", h.Name, g.vif(), "0", logicalSwitch)
	return err
}
