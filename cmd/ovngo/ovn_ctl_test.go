package main

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

const ovnCtl = "/usr/share/ovn/scripts/ovn-ctl "

var stockNames = []string{"ovsdb-server", "ovn-northd", "ovn-controller"}

// newOvnCtlSite has the directory "links" first in PATH, and stops what ovn-ctl has started.
func newOvnCtlSite(t *testing.T, linked ...string) *sandbox {
	s := newSite(t)
	s.check(os.Mkdir(s.path("links"), 0o755))
	for _, name := range linked {
		s.check(os.Symlink(binary, s.path("links/"+name)))
	}
	s.Cleanup(func() {
		for _, name := range []string{"ovn-controller", "ovn-northd", "ovnnb_db", "ovnsb_db"} {
			s.end(name+".pid", syscall.SIGTERM)
		}
	})
	s.env = append(s.env, "PATH="+s.path("links")+":"+os.Getenv("PATH"))
	return s
}

const listSwitches = "ovn-nbctl --bare --columns=name list Logical_Switch"

func TestOvnCtlRunsLinksToTheProgram(t *testing.T) {
	t.Parallel()
	s := newOvnCtlSite(t, stockNames...)
	s.run(ovnCtl + "start_northd --ovn-northd-n-threads=4")
	s.contains(s.run("ovn-appctl -t", s.path("ovnnb_db.ctl"), "version"), "(ovngo)")
	s.run("ovn-nbctl --wait=sb ls-add blue")
	s.prints("running/active", ovnCtl+"status_ovnnb")
	s.contains(s.run(ovnCtl+"status_northd"), "is running")
	s.contains(s.run(ovnCtl+"start_northd"), "already running")
	s.run(ovnCtl + "restart_northd")
	s.run("ovn-nbctl --wait=sb lsp-add blue vm1")
	s.prints("vm1", "ovn-sbctl --bare --columns=logical_port list Port_Binding")

	s.startLocalDatabase("ovn-remote=unix:" + s.path("ovnsb_db.sock"))
	s.run(ovnCtl + "start_controller")
	s.contains(s.run("ovn-appctl -t ovn-controller version"), "(ovngo)")
	chassis := s.run("ovn-sbctl wait-until Chassis hv1 -- get Chassis hv1 _uuid")
	s.contains(s.run(ovnCtl+"restart_controller"), "Exiting ovn-controller")
	s.awaitPrints("connected", "ovn-appctl -t ovn-controller connection-status")
	s.prints(chassis, "ovn-sbctl get Chassis hv1 _uuid")
	s.run(ovnCtl + "stop_controller")
	s.prints("", "ovn-sbctl list Chassis")
}

// ovn-ctl converts, replaces and recreates database files behind the server's back.
func TestOvnCtlCostsNoData(t *testing.T) {
	t.Parallel()
	s := newOvnCtlSite(t, "ovsdb-server")
	s.run(ovnCtl + "start_nb_ovsdb")
	s.run("ovn-nbctl ls-add blue")
	s.run(ovnCtl + "stop_nb_ovsdb")
	schema, err := os.ReadFile("/usr/share/ovn/ovn-nb.ovsschema")
	s.check(err)
	s.check(os.WriteFile(s.path("newer.ovsschema"), []byte(strings.Replace(string(schema), `"version": "`, `"version": "1`, 1)), 0o600))

	// An upgrade of the package converts the stale file.
	if output, _ := s.try(ovnCtl + "start_nb_ovsdb --db-nb-schema=" + s.path("newer.ovsschema")); s.holder("ovnnb_db.pid") != 0 {
		t.Fatalf("a changed file is served:\n%s", output)
	}
	s.contains(s.read("ovsdb-server-nb.log"), "has changed since it was imported")

	// The script makes an empty file where one is missing, or fails to convert.
	s.check(os.Remove(s.path("ovnnb_db.db")))
	s.run(ovnCtl + "start_nb_ovsdb")
	s.prints("blue", listSwitches)
	s.run(ovnCtl + "stop_nb_ovsdb")

	// Without the link, the stock server has only the stale file. The store outlasts that too.
	s.check(os.Remove(s.path("links/ovsdb-server")))
	s.run(ovnCtl + "start_nb_ovsdb")
	s.prints("", listSwitches)
	s.run(ovnCtl + "stop_nb_ovsdb")
	s.run("ovngo db export --data-dir ovnnb_db.db.ovngo nb ovnnb_db.db")
	s.run(ovnCtl + "start_nb_ovsdb")
	s.prints("blue", listSwitches)
}

func TestOvnCtlCannotDisplaceANode(t *testing.T) {
	t.Parallel()
	s := newOvnCtlSite(t)
	s.run("ovsdb-tool create ovnnb_db.db /usr/share/ovn/ovn-nb.ovsschema")
	node := s.start("ovngo central")
	s.run("ovn-nbctl --wait=sb ls-add blue")
	output, _ := s.try(ovnCtl + "start_northd")
	for _, name := range []string{"ovnnb_db", "ovnsb_db", "ovn-northd"} {
		if pid := s.holder(name + ".pid"); pid != node.cmd.Process.Pid {
			t.Errorf("%s.pid is held by %d, after\n%s", name, pid, output)
		}
	}
	s.run("ovn-nbctl --wait=sb lsp-add blue vm1")

	// The script would convert an export to its own schema.
	s.refuses("give --schema", "ovngo db export nb ovnnb_db.db")
	s.run("ovngo db export --schema /usr/share/ovn/ovn-nb.ovsschema nb ovnnb_db.db")
	s.run(ovnCtl + "stop_northd")
	if status := node.wait(); status != 0 {
		t.Errorf("the node ended with status %d", status)
	}
	s.run(ovnCtl + "start_nb_ovsdb")
	s.prints("blue", listSwitches)
}
