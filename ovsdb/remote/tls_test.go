package remote

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ovngo/ovsdb"
)

// A testPKI is a directory with the two authorities of ovs-pki: switchca and controllerca.
type testPKI struct {
	t   *testing.T
	dir string
}

func newPKI(t *testing.T) testPKI {
	p := testPKI{t, shortDir(t)}
	p.run("init")
	return p
}

func (p testPKI) run(args ...string) {
	p.t.Helper()
	run(p.t, p.dir, append([]string{"ovs-pki", "--batch", "--dir=" + p.dir + "/pki", "--log=" + p.dir + "/log"}, args...)...)
}

// issue makes a certificate that authority signs, for a holder who trusts switchca.
func (p testPKI) issue(name, authority string) TLSOptions {
	p.run("--unique", "req+sign", name, authority)
	return p.files(name)
}

func (p testPKI) files(name string) TLSOptions {
	return TLSOptions{
		PrivateKey: p.dir + "/" + name + "-privkey.pem", Certificate: p.dir + "/" + name + "-cert.pem",
		CACert: p.dir + "/pki/switchca/cacert.pem",
	}
}

func (p testPKI) issueExpired(name string) TLSOptions {
	p.run("req", name)
	run(p.t, p.dir+"/pki/switchca", "openssl", "ca", "-config", "ca.cnf", "-batch", "-in", p.dir+"/"+name+"-req.pem",
		"-out", p.files(name).Certificate, "-startdate", "200101000000Z", "-enddate", "200102000000Z")
	return p.files(name)
}

func flagsOf(o TLSOptions) []string {
	ca := "--ca-cert="
	if o.BootstrapCA {
		ca = "--bootstrap-ca-cert="
	}
	return []string{"--private-key=" + o.PrivateKey, "--certificate=" + o.Certificate, ca + o.CACert}
}

func (p testPKI) client(o TLSOptions, args ...string) (string, error) {
	return try(p.dir, append(append([]string{"ovsdb-client"}, flagsOf(o)...), args...)...)
}

func TestTLS(t *testing.T) {
	t.Parallel()
	pki := newPKI(t)
	central, chassis, stranger := pki.issue("central", "switch"), pki.issue("hv1", "switch"), pki.issue("stranger", "controller")
	listen := func(t *testing.T, options TLSOptions) (*testServer, string) {
		s := serve(t, shopSchema, ServerOptions{TLS: options})
		check(t, s.Listen("pssl:0:127.0.0.1"))
		return s, "ssl:" + s.Addr("pssl:0:127.0.0.1").String()
	}
	connects := func(o TLSOptions, remote string) bool {
		out, err := pki.client(o, "list-dbs", remote)
		return err == nil && strings.Contains(out, "Shop")
	}

	t.Run("only known and current certificates connect", func(t *testing.T) {
		s, remote := listen(t, central)
		if !connects(chassis, remote) || connects(stranger, remote) || connects(pki.issueExpired("old"), remote) {
			t.Error("the wrong clients connected")
		}
		s.book.await(t, "unknown authority")
		s.book.await(t, "has expired")
		contains(t, s.book.String(), `certificate \"stranger\"`, `certificate \"old\"`)
	})
	t.Run("our client checks the stock server", func(t *testing.T) {
		stock := serveStock(t, shopSchema, append(flagsOf(central), "--remote=pssl:0:127.0.0.1", "--log-file=log")...)
		var port string
		eventually(t, "the port", func() bool {
			_, rest, _ := strings.Cut(string(must(os.ReadFile(stock.dir+"/log"))), "listening on port ")
			port, _, _ = strings.Cut(rest, "\n")
			return port != ""
		})
		v, _ := openClient(t, "ssl:127.0.0.1:"+port, ClientOptions{TLS: chassis}, ovsdb.Subscription{})
		v.sync()
		wary := chassis
		wary.CACert = pki.dir + "/pki/controllerca/cacert.pem"
		_, book := openClient(t, "ssl:127.0.0.1:"+port, ClientOptions{TLS: wary}, ovsdb.Subscription{})
		book.await(t, "unknown authority")
	})
	t.Run("files saved on Windows are read", func(t *testing.T) {
		saved := central
		for _, path := range []*string{&saved.PrivateKey, &saved.Certificate, &saved.CACert} {
			text := string(must(os.ReadFile(*path)))
			*path = filepath.Join(t.TempDir(), "saved.pem")
			text = "\ufeff" + strings.ReplaceAll(text[strings.Index(text, "-----BEGIN"):], "\n", "\r\n")
			check(t, os.WriteFile(*path, []byte(text), 0o600))
		}
		if _, remote := listen(t, saved); !connects(chassis, remote) {
			t.Error("the client could not connect")
		}
	})
	t.Run("the server dials a client", func(t *testing.T) {
		output, _ := start(t, pki.dir, append(append([]string{"ovsdb-client", "-vconsole:info"}, flagsOf(chassis)...), "list-dbs", "pssl:0:127.0.0.1")...)
		output.await(t, "listening on port ")
		_, rest, _ := strings.Cut(output.String(), "listening on port ")
		check(t, serve(t, shopSchema, ServerOptions{TLS: central}).Listen("ssl:127.0.0.1:"+strings.Fields(rest)[0]))
		output.await(t, "Shop")
	})
	t.Run("clients bootstrap the CA", func(t *testing.T) {
		_, remote := listen(t, central)
		fresh := chassis
		fresh.CACert, fresh.BootstrapCA = filepath.Join(t.TempDir(), "ours.pem"), true
		v, book := openClient(t, remote, ClientOptions{TLS: fresh}, ovsdb.Subscription{})
		v.sync()
		book.await(t, "saved the peer's CA certificate")
		fresh.CACert = filepath.Join(t.TempDir(), "stock.pem")
		connects(fresh, remote)
		if fresh.BootstrapCA = false; !connects(fresh, remote) {
			t.Error("the stock client did not obtain the CA")
		}
	})
	t.Run("changed files are read again", func(t *testing.T) {
		live := central
		live.CACert = filepath.Join(t.TempDir(), "ca.pem")
		trusted := must(os.ReadFile(central.CACert))
		check(t, os.WriteFile(live.CACert, trusted, 0o600))
		s, remote := listen(t, live)
		check(t, os.WriteFile(live.CACert, []byte("half written"), 0o600))
		if !connects(chassis, remote) || connects(stranger, remote) {
			t.Error("a damaged file changed who can connect")
		}
		s.book.await(t, "keeping the previous ones")
		check(t, os.WriteFile(live.CACert, append(trusted, must(os.ReadFile(pki.dir+"/pki/controllerca/cacert.pem"))...), 0o600))
		if !connects(stranger, remote) {
			t.Error("the new CA is not trusted")
		}
		live.PrivateKey = chassis.PrivateKey
		if err := s.SetTLS(live); err == nil || !strings.Contains(err.Error(), "does not match") {
			t.Errorf("the wrong key gave %v", err)
		}
	})
}

func TestRBAC(t *testing.T) {
	t.Parallel()
	pki := newPKI(t)
	central, hv1, hv2 := pki.issue("central", "switch"), pki.issue("hv1", "switch"), pki.issue("hv2", "switch")
	const ssl = "db:OVN_Southbound,SSL,"
	s := serveSouth(t, ServerOptions{TLS: TLSOptions{
		PrivateKey: ssl + "private_key", Certificate: ssl + "certificate", CACert: ssl + "ca_cert",
		Protocols: ssl + "ssl_protocols", Ciphers: ssl + "ssl_ciphers",
	}})
	s.sbctl("set-ssl", central.PrivateKey, central.Certificate, central.CACert, "TLSv1,TLSv1.1,TLSv1.2", "HIGH:!aNULL:!MD5")
	connect(t, s.remote).call("transact", `"OVN_Southbound",{"op":"update","table":"SSL","where":[],"row":{"ssl_ciphersuites":"TLS_AES_256_GCM_SHA384"}}`)
	s.sbctl("set-connection", "role=ovn-controller", "pssl:0:127.0.0.1")
	remote := "ssl:127.0.0.1:" + s.status("bound_port")

	// Stock northd writes the rules, and a stock controller registers under them.
	north := serveStock(t, string(must(os.ReadFile("/usr/share/ovn/ovn-nb.ovsschema"))))
	_, stopNorthd := start(t, s.dir, "ovn-northd", "--ovnnb-db="+north.remote, "--ovnsb-db="+s.remote)
	run(t, s.dir, "ovn-nbctl", "--db="+north.remote, "--wait=sb", "ls-add", "blue", "--", "lsp-add", "blue", "p1")
	stopNorthd()
	local := serveStock(t, string(must(os.ReadFile("/usr/share/openvswitch/vswitch.ovsschema"))))
	run(t, local.dir, "ovs-vsctl", "--no-wait", "init", "--", "set", "Open_vSwitch", ".", "external_ids:system-id=hv1",
		"external_ids:ovn-remote="+remote, "external_ids:ovn-encap-type=geneve", "external_ids:ovn-encap-ip=127.0.0.1")
	_, stopController := start(t, local.dir, append(append([]string{"ovn-controller"}, flagsOf(hv1)...), local.remote)...)
	s.sbctl("wait-until", "Chassis_Private", "hv1")
	stopController()
	if strings.Contains(s.book.String(), "write denied") {
		t.Error("the stock controller was denied")
	}
	if n := strings.Count(s.book.String(), "ssl_ciphersuites has no effect"); n != 1 {
		t.Errorf("ssl_ciphersuites was reported %d times", n)
	}
	s.sbctl("add", "RBAC_Permission", strings.TrimSpace(s.sbctl("--bare", "--columns=_uuid", "find", "RBAC_Permission", "table=Port_Binding")),
		"update", `"external_ids:mine"`)

	const ofHV1, anyRow = `"table":"Chassis_Private","where":[["name","==","hv1"]]`, `"table":"Port_Binding","where":[]`
	for _, c := range []struct {
		who       TLSOptions
		operation string
		allowed   bool
	}{
		{hv1, `"op":"update",` + ofHV1 + `,"row":{"nb_cfg":7}`, true},
		{hv2, `"op":"update",` + ofHV1 + `,"row":{"nb_cfg":8}`, false},
		{hv2, `"op":"mutate",` + ofHV1 + `,"mutations":[["nb_cfg","+=",1]]`, false},
		{hv2, `"op":"update",` + ofHV1 + `,"row":{"name":"hv2"}`, false},
		{hv2, `"op":"delete",` + ofHV1, false},
		{hv2, `"op":"select",` + ofHV1, true},
		{hv2, `"op":"insert","table":"Chassis_Private","row":{"name":"hv3"}`, false},
		{hv2, `"op":"insert","table":"Chassis_Private","row":{"name":"hv2"}`, true},
		{hv2, `"op":"update",` + anyRow + `,"row":{"up":true}`, true},
		{hv2, `"op":"update",` + anyRow + `,"row":{"tunnel_key":9}`, false},
		{hv2, `"op":"mutate",` + anyRow + `,"mutations":[["external_ids","insert",["map",[["mine","1"]]]]]`, true},
		{hv2, `"op":"mutate",` + anyRow + `,"mutations":[["external_ids","insert",["map",[["other","1"]]]]]`, false},
		{hv2, `"op":"delete",` + anyRow, false},
		{hv1, `"op":"delete","table":"RBAC_Role","where":[]`, false},
		{hv1, `"op":"update","table":"Connection","where":[],"row":{"role":""}`, false},
	} {
		out, err := pki.client(c.who, "transact", remote, fmt.Sprintf(`["OVN_Southbound",{%s}]`, c.operation))
		if err != nil || strings.Contains(out, "error") == c.allowed || strings.Contains(out, "permission error") == c.allowed {
			t.Errorf("%s by %s: %v, %s", c.operation, filepath.Base(c.who.Certificate), err, out)
		}
	}
	contains(t, s.sbctl("get", "Chassis_Private", "hv1", "nb_cfg"), "7")

	// Without a certificate a role can write nothing, not even where any chassis may.
	s.sbctl("set-connection", "role=ovn-controller", "punix:"+s.dir+"/role.sock")
	eventually(t, "the socket", func() bool { return s.Addr("punix:"+s.dir+"/role.sock") != nil })
	p := connect(t, "unix:"+s.dir+"/role.sock")
	contains(t, text(p.call("transact", `"OVN_Southbound",{"op":"update",`+anyRow+`,"row":{"up":false}}`).Result), "permission error")
	contains(t, text(p.call("convert", `"OVN_Southbound",{}`).Error), "permission error")
}
