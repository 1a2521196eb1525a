package bed

import (
	"errors"
	"fmt"
	"slices"
)

// A zone is a deployment with an NB, SB and northd of its own. All share the underlay.

// EnterZone makes a host's zone the one in use, which new hosts join. A host
// that does not exist becomes the first chassis of a new zone.
func (b *Bed) EnterZone(host string) error {
	if h, err := b.Host(host); err == nil {
		b.zone = h.central
		return nil
	}
	b.zone = nil
	return b.AddChassis(host)
}

// zones lists the central hosts.
func (b *Bed) zones() []*Host {
	return slices.DeleteFunc(slices.Clone(b.hosts), func(h *Host) bool { return h != h.central })
}

// The interconnection databases, with the ports on which they are served.
var interconnectionDatabases = []struct{ kind, port string }{{"nb", "6647"}, {"sb", "6648"}}

// Interconnect starts the two interconnection databases on the first host, by
// the mix's server, and a stock ovn-ic in each zone.
func (b *Bed) Interconnect() error {
	if len(b.zones()) < 2 {
		return errors.New("there are not two zones yet")
	}
	first := b.hosts[0]
	var remotes []string
	for _, db := range interconnectionDatabases {
		if err := first.serveFile("ovn_ic_"+db.kind+"_db", "/usr/share/ovn/ovn-ic-"+db.kind+".ovsschema", "ptcp:"+db.port); err != nil {
			return err
		}
		remotes = append(remotes, fmt.Sprintf("--ic-%s-db=tcp:%v:%s", db.kind, first.mgmtIP(), db.port))
		if _, err := first.Run("ovn-ic-"+db.kind+"ctl", "init"); err != nil {
			return err
		}
	}
	for _, central := range b.zones() {
		if _, err := central.launch("ovn-ic", []string{"ovn-ic"}, nil, stockDaemon("ovn-ic", remotes...)...); err != nil {
			return err
		}
	}
	return nil
}

// serveFile makes a database file, and serves it at NAME.sock and at a listener.
func (h *Host) serveFile(name, schema, listener string) error {
	const part = "ic-database"
	if h.bed.Mix.Database == Stock {
		return h.launchOVSDB(name, part, schema, "--remote="+listener)
	}
	file := h.path("db/" + name + ".db")
	if _, err := h.Run("ovsdb-tool", "create", file, schema); err != nil {
		return err
	}
	_, err := h.launch(name, []string{part}, h.serving(name+".sock"), "ovngo", "ovsdb-server", file,
		"--remote="+listener, "--remote=punix:"+h.Socket(name+".sock"), "--unixctl="+h.Socket(name+".ctl"))
	return err
}
