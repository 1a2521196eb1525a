package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestCentralServesTheStockToolsWithNoFlags(t *testing.T) {
	s := newSite(t)
	node := s.start("ovngo central")
	s.run("ovn-nbctl --wait=sb ls-add blue -- lsp-add blue vm1")
	s.prints("vm1", "ovn-sbctl --bare --columns=logical_port list Port_Binding")
	s.prints("OVN_Northbound\n_Server", "ovsdb-client list-dbs unix:ovnnb_db.sock")
	s.prints("OVN_Southbound\n_Server", "ovsdb-client list-dbs unix:ovnsb_db.sock")
	s.contains(s.run("ovn-appctl -t ovn-northd version"), "ovn-northd (ovngo)")
	s.prints("status: ok", "ovn-appctl -t", s.path("ovnsb_db.ctl"), "ovsdb-server/get-db-storage-status", "OVN_Southbound")
	if pid := s.holder("ovnnb_db.pid"); pid != node.cmd.Process.Pid {
		t.Errorf("ovnnb_db.pid is held by %d, not %d", pid, node.cmd.Process.Pid)
	}
	for _, name := range []string{"ovngo", "ovnnb_db.sock", "ovnsb_db.sock", "ovnnb_db.ctl", "ovngo.log"} {
		if info, err := os.Stat(s.path(name)); err != nil || info.Mode()&0o007 != 0 {
			t.Errorf("%s is not closed to other users: %v, %v", name, info, err)
		}
	}
	if ports := node.tcpPorts(); len(ports) > 0 {
		t.Errorf("listening on TCP ports %v unasked", ports)
	}

	node.stop()
	s.prints("ovngo\novngo.log", "ls -A")
	if log := s.read("ovngo.log"); log != node.output() || !regexp.MustCompile(`^(\S+Z\|\d{5}\|\w+\|INFO\|.*\n)+$`).MatchString(log) {
		t.Errorf("the log is not stderr's, or holds more than INFO lines:\n%s", log)
	}
	s.start("ovngo all-in-one --role central")
	s.prints("vm1", "ovn-nbctl --bare --columns=name list Logical_Switch_Port")
}

// tcpPorts lists the ports that the process listens on.
func (p *process) tcpPorts() []string { return p.tcpPortsOf(p.cmd.Process.Pid) }

func (s *sandbox) tcpPortsOf(pid int) (ports []string) {
	for _, match := range regexp.MustCompile(fmt.Sprintf(`:(\d+) .*pid=%d,`, pid)).FindAllStringSubmatch(s.run("ss -Hltnp"), -1) {
		ports = append(ports, match[1])
	}
	return ports
}

func (p *process) awaitTCPPort() string {
	p.await("one TCP port", func() bool { return len(p.tcpPorts()) == 1 })
	return p.tcpPorts()[0]
}

func TestRemoteFlagServesOnlyItsDatabase(t *testing.T) {
	s := newSite(t)
	node := s.start("ovngo central --sb-remote ptcp:0:127.0.0.1")
	s.prints("OVN_Southbound\n_Server", "ovsdb-client list-dbs tcp:127.0.0.1:"+node.awaitTCPPort())
}

func TestConnectionAndSSLTablesAreFollowed(t *testing.T) {
	s := newSite(t)
	s.run("ovs-pki --dir=pki --log=pki.log init")
	s.run("ovs-pki --dir=pki --log=pki.log req+sign peer switch")
	key, certificate, ca := s.path("peer-privkey.pem"), s.path("peer-cert.pem"), s.path("pki/switchca/cacert.pem")
	node := s.start("ovngo central")
	s.run("ovn-nbctl --wait=sb set-ssl", key, certificate, ca, "--", "set-connection", "pssl:0:127.0.0.1")
	s.prints("OVN_Northbound\n_Server", "ovsdb-client list-dbs ssl:127.0.0.1:"+node.awaitTCPPort(), "-p", key, "-c", certificate, "-C", ca)
	s.start("ovngo chassis --log-file= --ovn-remote ssl:127.0.0.1:"+node.awaitTCPPort(), "-p", key, "-c", certificate, "-C", ca)
	s.run("ovn-nbctl del-connection")
	s.await("the port to close", func() bool { return len(node.tcpPorts()) == 0 })
}

// Octavia takes a lock of one name in both databases, and ignores the events of one in which it waits.
func TestEachDatabaseHasItsOwnLocks(t *testing.T) {
	s := newSite(t)
	s.start("ovngo central")
	s.run("ovn-nbctl --wait=sb sync")
	for _, c := range []struct{ socket, lock, want string }{
		{"ovnnb_db.sock", "events", `{"locked":true}`},
		{"ovnsb_db.sock", "events", `{"locked":true}`},
		{"ovnnb_db.sock", "events", `{"locked":false}`},
		{"ovnsb_db.sock", "ovn_northd", `{"locked":false}`},
	} {
		var result json.RawMessage
		if s.call(c.socket, "lock", strconv.Quote(c.lock), &result); string(result) != c.want {
			t.Errorf("lock %s at %s: got %s, want %s", c.lock, c.socket, result, c.want)
		}
	}
}

// call makes one request on a new connection, which stays open until the test ends.
func (s *sandbox) call(socket, method, params string, result any) {
	conn, err := net.Dial("unix", s.path(socket))
	s.check(err)
	s.Cleanup(func() { _ = conn.Close() })
	fmt.Fprintf(conn, `{"id": 0, "method": %q, "params": [%s]}`, method, params)
	s.check(json.NewDecoder(conn).Decode(&struct{ Result any }{result}))
}

// monitorSwitches starts a monitor after a commit, and returns its reply.
func (s *sandbox) monitorSwitches(since string) (found bool, last, updates string) {
	var rows json.RawMessage
	params := fmt.Sprintf(`"OVN_Northbound", 0, {"Logical_Switch": {"columns": ["name"]}}, %q`, since)
	s.call("ovnnb_db.sock", "monitor_cond_since", params, &[]any{&found, &last, &rows})
	return found, last, string(rows)
}

func TestClientResumesAfterACleanRestartButNotAfterAKill(t *testing.T) {
	s := newSite(t)
	node := s.start("ovngo central")
	s.run("ovn-nbctl --wait=sb ls-add seen")
	_, last, _ := s.monitorSwitches("00000000-0000-0000-0000-000000000000")
	s.run("ovn-nbctl --wait=sb ls-add missed")
	node.stop()
	s.run("ovngo db export --data-dir ovngo nb backup.db") // opens the store, and must hand its history on

	node = s.start("ovngo central")
	if found, _, updates := s.monitorSwitches(last); !found || !strings.Contains(updates, "missed") || strings.Contains(updates, "seen") {
		t.Errorf("after a clean restart: found is %t, with %s", found, updates)
	}
	node.kill()
	s.start("ovngo central")
	if found, _, updates := s.monitorSwitches(last); found || !strings.Contains(updates, "missed") || !strings.Contains(updates, "seen") {
		t.Errorf("after a kill: found is %t, with %s", found, updates)
	}
}

func TestNorthdAloneServesACentralWithout(t *testing.T) {
	s := newSite(t)
	s.start("ovngo central --no-northd")
	s.prints(`[{"rows":[]}]`, "ovsdb-client query unix:ovnsb_db.sock", `["OVN_Southbound", {"op": "select", "table": "SB_Global", "where": []}]`)
	s.check(os.Symlink(binary, s.path("ovn-northd")))
	s.detach("ovn-northd.pid", "./ovn-northd --detach --pidfile -vconsole:off")
	s.run("ovn-nbctl --wait=sb ls-add blue -- lsp-add blue vm1")
	s.prints("vm1", "ovn-sbctl --bare --columns=logical_port list Port_Binding")
}

func TestChassisJoinsACentralElsewhere(t *testing.T) {
	central, s := newSite(t), newSite(t)
	central.start("ovngo central")
	chassis := s.start("ovngo chassis --system-id hv1 --encap-type geneve --encap-ip 192.0.2.1 --bridge br-test --datapath-type dummy",
		"--ovn-remote", "unix:"+central.path("ovnsb_db.sock"))
	// The controller has started first, and waits for Open vSwitch.
	s.run("ovsdb-tool create conf.db")
	s.detach("ovsdb-server.pid", "ovsdb-server conf.db --remote=punix:db.sock --detach --pidfile")
	s.run("ovs-vsctl --no-wait init")
	central.run("ovn-sbctl wait-until Chassis hv1")
	central.prints("geneve\n192.0.2.1", "ovn-sbctl --bare --columns=type,ip list Encap")
	s.run("ovs-vsctl wait-until Bridge br-test datapath_type=dummy")
	s.contains(s.run("ovn-appctl -t ovn-controller version"), "ovn-controller (ovngo)")
	chassis.stop()
}

func TestMistakesGetOneLineAndLeaveNothing(t *testing.T) {
	s := newSite(t)
	for line, want := range map[string]string{
		"all-in-one --role hub":                       `--role is all, central or chassis, not "hub"`,
		"all-in-one --role chassis --data-dir d":      "--data-dir does not apply to role chassis",
		"all-in-one --ovn-remote unix:sb":             "--ovn-remote does not apply to role all",
		"all-in-one --role central --system-id hv1":   "--system-id does not apply to role central",
		"central --encap-ip 192.0.2.1":                "--encap-ip does not apply to role central",
		"chassis --nb-remote punix:nb":                "--nb-remote does not apply to role chassis",
		"chassis --no-northd":                         "--no-northd does not apply to role chassis",
		"chassis --encap-ip 192.0.2":                  `--encap-ip: "192.0.2" is not an IP address`,
		"chassis --encap-type gre":                    `--encap-type: "gre" is not`,
		"chassis --ovn-remote nowhere":                "--ovn-remote: ",
		"chassis --ovn-remote ssl:127.0.0.1:1":        "needs a private key",
		"chassis --bridge=":                           "--bridge needs a value",
		"central --frobnicate":                        `unknown flag: --frobnicate; see "ovngo central --help"`,
		"central -vinfo:warn":                         "names two levels",
		"central --private-key absent.pem":            "absent.pem: no such file",
		"central --ca-cert a --bootstrap-ca-cert b":   "not both",
		"central --user nobody-by-this-name":          "unknown user",
		"ovn-northd --ovnsb-db nowhere -vconsole:off": "--ovnsb-db: ",
	} {
		s.refuses(want, "ovngo "+line)
	}
	s.prints("", "ls -A")
	s.refuses(`"pigeon:1"`, "ovngo central -vconsole:warn --nb-remote pigeon:1")
	s.prints("ovngo\novngo.log", "ls -A")
}

func TestDirectoriesInUse(t *testing.T) {
	s := newSite(t)
	node := s.start("ovngo central")
	s.refuses("the data directory "+s.path("ovngo")+" is in use by another ovngo: stop that one, or set --data-dir", "ovngo central")
	s.refuses(fmt.Sprintf("already running as pid %d", node.cmd.Process.Pid), "ovngo central --detach --data-dir other -vconsole:warn")
	s.run("ovn-nbctl --wait=sb ls-add unharmed")
}

func TestMissingPrivileges(t *testing.T) {
	s := newSite(t)
	s.check(os.Chmod(s.dir, 0o755))
	s.check(os.WriteFile(s.path("db.sock"), nil, 0o600))
	asNobody := "setpriv --reuid=65534 --regid=65534 --clear-groups " + binary
	s.refuses("no permission to write the log directory "+s.dir+": run as root, or set OVN_LOGDIR", asNobody+" all-in-one")
	s.refuses("no permission to write the data directory "+s.path("ovngo")+": run as root, or set --data-dir", asNobody+" central --log-file=")
	s.refuses("no permission to write the run directory "+s.dir+": run as root, or set OVN_RUNDIR", asNobody+" ovn-northd")
	s.refuses("no permission to use Open vSwitch", asNobody+" chassis --log-file=")
	s.refuses("run this command with sudo", asNobody+" lab --dir lab")
	s.refuses("run this command with sudo", asNobody+" lab --dir lab plug vm1")
}

func TestFullDiskFailsTheCommitAndEndsTheProcess(t *testing.T) {
	s := newSite(t)
	s.check(os.Mkdir(s.path("small"), 0o700))
	// The small file system exists only in the daemon's mount namespace.
	node := s.start("unshare --mount sh -c", `mount -t tmpfs -o size=12m,mode=700 tmpfs small && exec "$0" central --no-northd --data-dir small`, binary)
	filler := filepath.Join(fmt.Sprintf("/proc/%d/cwd", node.cmd.Process.Pid), "small/filler")
	if err := os.WriteFile(filler, make([]byte, 12<<20), 0o600); err == nil {
		t.Fatal("the disk did not fill")
	}
	var output string
	for i, err := 0, error(nil); err == nil; i++ {
		output, err = s.try("ovn-nbctl ls-add", fmt.Sprint(i, strings.Repeat("x", 100_000)))
	}
	s.contains(output, "I/O error", "no space left on device")
	if status := node.wait(); status != 1 {
		t.Errorf("exit status %d, want 1", status)
	}
	s.contains(node.output(), "ovngo: the store in small: ", "no space left on device")
}
