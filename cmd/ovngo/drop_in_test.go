package main

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
)

func (s *sandbox) awaitPrints(want, line string, extra ...string) {
	s.Helper()
	s.await(fmt.Sprintf("%s %q to print %q", line, extra, want), func() bool {
		output, _ := s.try(line, extra...)
		return output == want
	})
}

// serveStock runs a stock server of NAME.db on NAME.sock, with NAME.pid and NAME.ctl.
func (s *sandbox) serveStock(name string, flags ...string) {
	s.Helper()
	s.detach(name+".pid", fmt.Sprintf("/usr/sbin/ovsdb-server %[1]s.db --remote=punix:%[1]s.sock --unixctl=%[1]s.ctl --pidfile=%[1]s.pid --detach --no-chdir -vconsole:off", name), flags...)
}

// startLocalDatabase is Open vSwitch without a switch, which is enough for a chassis to register.
func (s *sandbox) startLocalDatabase(settings ...string) {
	s.Helper()
	s.run("ovsdb-tool create db.db /usr/share/openvswitch/vswitch.ovsschema")
	s.serveStock("db")
	s.run("ovs-vsctl --no-wait init")
	s.setLocal(append(settings, "system-id=hv1", "ovn-encap-type=geneve", "ovn-encap-ip=127.0.0.1", "ovn-bridge-datapath-type=netdev")...)
}

func (s *sandbox) setLocal(settings ...string) {
	s.Helper()
	var args []string
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		args = append(args, fmt.Sprintf("external_ids:%s=%q", key, value))
	}
	s.run("ovs-vsctl --no-wait set Open_vSwitch .", args...)
}

const listChassis = "ovn-sbctl --bare --columns=name list Chassis"

func TestControllerTakesItsNameAndDatabaseAsTheStockOneDoes(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.start("ovngo central")
	s.startLocalDatabase("ovn-remote=unix:" + s.path("ovnsb_db.sock"))
	s.run("ovs-appctl -t", s.path("db.ctl"), "ovsdb-server/add-remote", "ptcp:0:127.0.0.1")
	var port string
	s.await("a TCP port", func() bool {
		ports := s.tcpPortsOf(s.holder("db.pid"))
		port = strings.Join(ports, "")
		return len(ports) == 1
	})
	registers := func(name, args string) {
		controller := s.start("ovngo ovn-controller --pidfile " + args)
		s.awaitPrints(name, listChassis)
		s.prints("", "ovn-appctl -t ovn-controller exit")
		if status := controller.wait(); status != 0 || s.exists("ovn-controller.pid") {
			t.Errorf("after exit: status %d, or the pid file is left", status)
		}
		s.prints("", listChassis)
	}
	registers("hv1", "tcp:127.0.0.1:"+port)
	s.check(os.WriteFile(s.path("system-id-override"), []byte("from-file\n"), 0o600))
	registers("from-file", "unix:db.sock")
	registers("from-flag", "-n from-flag")

	s.refuses("unix:FILE or tcp:HOST:PORT", "ovngo ovn-controller -vconsole:off db.sock")
	s.refuses("the only argument", "ovngo ovn-controller unix:a unix:b")
	s.refuses("use --syslog-method", "ovngo ovn-controller --syslog-target=127.0.0.1:514")
}

func TestExitEndsOnlyThatRoleOfANode(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.startLocalDatabase()
	node := s.start("ovngo all-in-one")
	s.awaitPrints("hv1", listChassis)
	s.prints("connected", "ovn-appctl -t ovn-controller connection-status")
	s.prints("connected", "ovn-appctl -t ovn-northd sb-connection-status")
	for _, program := range []string{"ovn-controller", "ovn-northd"} {
		s.prints("", "ovn-appctl -t "+program+" exit")
		node.awaitOutput(program + " was told to exit")
		if s.exists(program + ".pid") {
			t.Errorf("%s.pid is left", program)
		}
	}
	s.prints("", listChassis)
	s.start("ovngo ovn-northd --pidfile")
	s.run("ovn-nbctl --wait=sb ls-add blue")
	s.prints("", "ovn-appctl -t", s.path("ovnnb_db.ctl"), "exit")
	if status := node.wait(); status != 0 {
		t.Errorf("the node ended with status %d", status)
	}
}

// Each command that the stock daemon lists is there, but for those of its libraries.
func TestEveryStockCommandIsOffered(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.start("ovngo central --no-northd")
	s.startLocalDatabase("ovn-remote=unix:" + s.path("ovnsb_db.sock"))
	for _, program := range []string{"ovn-northd", "ovn-controller"} {
		appctl := "ovn-appctl -t " + program + " "
		s.detach(program+".pid", program+" --pidfile --detach -vconsole:off")
		stock := strings.Split(s.run(appctl+"list-commands"), "\n")[1:]
		s.end(program+".pid", syscall.SIGKILL)
		s.start("ovngo " + program + " --pidfile")
		ours := s.run(appctl + "list-commands")
		for _, line := range stock {
			if name := strings.Fields(line)[0]; !strings.Contains(ours, "\n  "+name+" ") && !strings.HasPrefix(name, "dpctl/") {
				t.Errorf("%s lacks %s", program, name)
			}
		}
		s.contains(s.run(appctl+"coverage/show"), "rule_runs")
		s.prints("", appctl+"inc-engine/clear-stats")
		s.prints("", appctl+"stopwatch/reset")
		for command, want := range map[string]string{
			"inc-engine/show-stats none": `no rule named "none"`, "coverage/read-counter none": `no counter named "none"`,
			"stopwatch/show none": "the only stopwatch", "inc-engine/compute-log-timeout soon": "not a number",
		} {
			if output, err := s.try(appctl + command); err == nil || !strings.Contains(output, want) {
				t.Errorf("%s: %v, %q; want an error with %q", command, err, output, want)
			}
		}
	}
	s.awaitPrints("Status: active", "ovn-appctl -t ovn-northd status")
	s.awaitPrints("hv1", listChassis)
	s.contains(s.run("ovn-appctl -t ovn-northd debug/chassis-features-list"), "mac-binding-timestamp: true")
}

func TestBothFormsFollowAStockCluster(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	const members = "unix:s1.sock,unix:s2.sock,unix:s3.sock"
	s.run("ovsdb-tool create ovnnb_db.db /usr/share/ovn/ovn-nb.ovsschema")
	s.serveStock("ovnnb_db")
	s.run("ovn-nbctl init")
	s.run("ovsdb-tool create-cluster s1.db /usr/share/ovn/ovn-sb.ovsschema unix:s1.raft")
	s.serveStock("s1")
	for _, name := range []string{"s2", "s3"} {
		s.run("ovsdb-tool join-cluster", name+".db", "OVN_Southbound", "unix:"+name+".raft", "unix:s1.raft")
		s.serveStock(name)
		s.run("ovsdb-client wait unix:" + name + ".sock OVN_Southbound connected")
	}
	s.startLocalDatabase("ovn-remote=" + members)
	s.start("ovngo ovn-northd --pidfile --ovnsb-db=" + members)
	s.start("ovngo ovn-controller --pidfile")
	s.run("ovn-nbctl --wait=sb ls-add blue")
	s.run("ovn-sbctl --db=" + members + " wait-until Chassis hv1")

	s.end("s1.pid", syscall.SIGKILL)
	s.run("ovn-nbctl --wait=sb lsp-add blue vm1")
	s.setLocal("hostname=renamed")
	s.awaitPrints("", "ovn-sbctl --db="+members+" wait-until Chassis hv1 hostname=renamed -- wait-until Port_Binding vm1")
	s.refuses("belongs to a cluster of 3 servers", "ovngo ovsdb-server -vconsole:off s1.db")
}

func TestAClusterRestoredFromOlderFilesNeedsAReset(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("ovsdb-tool create ovnnb_db.db /usr/share/ovn/ovn-nb.ovsschema")
	s.serveStock("ovnnb_db")
	s.run("ovn-nbctl init")
	s.run("ovsdb-tool create-cluster ovnsb_db.db /usr/share/ovn/ovn-sb.ovsschema unix:sb.raft")
	s.run("cp ovnsb_db.db older.db")
	s.serveStock("ovnsb_db")
	northd := s.start("ovngo ovn-northd --pidfile")
	for i := range 5 {
		s.run(fmt.Sprint("ovn-nbctl --wait=sb ls-add net", i))
	}
	s.end("ovnsb_db.pid", syscall.SIGKILL)
	s.run("mv older.db ovnsb_db.db")
	s.serveStock("ovnsb_db")
	northd.awaitOutput("behind one seen before")
	s.prints("not connected", "ovn-appctl -t ovn-northd sb-connection-status")
	s.prints("connected", "ovn-appctl -t ovn-northd nb-connection-status")
	s.prints("", "ovn-appctl -t ovn-northd sb-cluster-state-reset")
	s.run("ovn-sbctl wait-until Datapath_Binding net4")
	s.prints("Status: active", "ovn-appctl -t ovn-northd status")
}
