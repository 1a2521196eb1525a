package main

import (
	"os"
	"syscall"
	"testing"
)

const (
	listBindings = "ovn-sbctl --format=csv --columns=_uuid,logical_port,tunnel_key,datapath list Port_Binding vm1 vm2"
	listPorts    = "ovn-nbctl --format=csv --columns=_uuid,name,addresses list Logical_Switch_Port vm1 vm2"
)

// startStock runs the stock servers on nb.db and sb.db, and the stock northd.
func (s *sandbox) startStock() (stop func()) {
	for _, db := range []string{"nb", "sb"} {
		s.detach(db+".pid", "ovsdb-server --detach --no-chdir -vconsole:off", db+".db", "--pidfile="+db+".pid", "--remote=punix:ovn"+db+"_db.sock")
	}
	s.detach("ovn-northd.pid", "ovn-northd --detach --pidfile -vconsole:off")
	return func() {
		for _, pidFile := range []string{"ovn-northd.pid", "nb.pid", "sb.pid"} {
			s.end(pidFile, syscall.SIGTERM)
		}
	}
}

func TestFromStockAndBackKeepsUUIDsAndKeys(t *testing.T) {
	s := newSite(t)
	s.run("ovsdb-tool create nb.db /usr/share/ovn/ovn-nb.ovsschema")
	s.run("ovsdb-tool create sb.db /usr/share/ovn/ovn-sb.ovsschema")
	stopStock := s.startStock()
	// The keys that remain are not those that a fresh start would choose.
	for _, command := range []string{"ls-add blue", "lsp-add blue gone", "lsp-add blue vm2", "lsp-add blue vm1", "lsp-del gone"} {
		s.run("ovn-nbctl --wait=sb " + command)
	}
	ports, bindings := s.run(listPorts), s.run(listBindings)
	stopStock()

	s.contains(s.run("ovngo db import --dry-run nb.db sb.db"), "OVN_Northbound", "OVN_Southbound", "nothing was written")
	if s.exists("ovngo") {
		t.Error("a dry run made the data directory")
	}
	s.run("ovngo db import nb.db sb.db")
	s.refuses("give --overwrite", "ovngo db import nb.db")
	s.run("ovngo db import --overwrite nb.db")
	node := s.start("ovngo central")
	s.run("ovn-nbctl --wait=sb lsp-add blue vm3")
	s.prints(ports, listPorts)
	s.prints(bindings, listBindings)
	s.refuses("is in use", "ovngo db import --overwrite nb.db")
	s.refuses("leave out --data-dir", "ovngo db export --data-dir ovngo nb nb.db")

	s.run("ovngo db export --schema /usr/share/ovn/ovn-nb.ovsschema nb nb.db")
	node.stop()
	s.run("ovngo db export --schema /usr/share/ovn/ovn-sb.ovsschema --data-dir ovngo sb sb.db")
	s.prints("no", "ovsdb-tool needs-conversion sb.db /usr/share/ovn/ovn-sb.ovsschema")
	s.startStock()
	s.run("ovn-nbctl --wait=sb lsp-set-enabled vm3 disabled")
	s.prints(ports, listPorts)
	s.prints(bindings, listBindings)
}

func TestExportIsABackup(t *testing.T) {
	s := newSite(t)
	node := s.start("ovngo central")
	s.run("ovn-nbctl --wait=sb ls-add blue")
	s.run("ovngo db export nb backup.db")
	node.stop()
	s.run("ovngo db import --data-dir restored backup.db")
	s.start("ovngo central --data-dir restored")
	s.prints("blue", "ovn-nbctl --bare --columns=name list Logical_Switch")
}

func TestUnimportedStockFileIsMentioned(t *testing.T) {
	s := newSite(t)
	s.run("ovsdb-tool create ovnnb_db.db /usr/share/ovn/ovn-nb.ovsschema")
	s.contains(s.start("ovngo central").output(), "|WARN|starting with an empty database", "ovngo db import", s.path("ovnnb_db.db"))
}

func TestTransferRefusalsChangeNothing(t *testing.T) {
	s := newSite(t)
	s.check(os.Mkdir(s.path("home"), 0o700))
	s.check(os.WriteFile(s.path("home/notes"), []byte("not a database\n"), 0o600))
	for line, want := range map[string]string{
		"import":             "name the files to import",
		"import home/notes":  "home/notes",
		"import absent.db":   "absent.db",
		"import -":           "standard input cannot be imported",
		"export nb -":        "cannot go to standard output",
		"export nb":          "name a database and a file",
		"export nb out.db":   "no node is running at",
		"export Shop out.db": "say where it is with --db or --data-dir",
		"export --db unix:absent.sock Shop out.db":  "absent.sock",
		"export --data-dir absent nb out.db":        "absent is not an ovngo data directory",
		"export --data-dir home nb out.db":          "home is not an ovngo data directory",
		"export --data-dir d --db unix:s nb out.db": "do not apply",
		"restore": `unknown command "restore"`,
	} {
		s.refuses(want, "ovngo db "+line)
	}
	s.prints(".\n./home\n./home/notes", "find")
}
