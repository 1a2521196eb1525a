package compile

import (
	"context"
	"encoding/csv"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"ovngo/internal/lang"
	"ovngo/openflow"
)

// A lab runs stock programs with a run directory of their own.
type lab struct {
	*testing.T
	dir string
}

func newLab(t *testing.T) lab {
	dir, err := os.MkdirTemp("", "compile") // t.TempDir is too long for a socket's path
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return lab{t, dir}
}

func (l lab) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir = l.dir
	cmd.Env = []string{"OVS_RUNDIR=" + l.dir, "OVN_RUNDIR=" + l.dir, "OVS_SYSCONFDIR=" + l.dir}
	return cmd
}

func (l lab) run(args ...string) string {
	ctx, cancel := context.WithTimeout(l.Context(), time.Minute)
	defer cancel()
	var stderr strings.Builder
	cmd := l.command(ctx, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	require.NoError(l, err, "%q: %s", args, &stderr)
	return string(out)
}

func (l lab) start(args ...string) {
	cmd := l.command(l.Context(), args...)
	require.NoError(l, cmd.Start())
	l.Cleanup(func() { _ = cmd.Wait() })
}

func (l lab) database(schema, socket string) {
	l.run("ovsdb-tool", "create", socket+".db", schema)
	l.start("ovsdb-server", "--remote=punix:"+socket, socket+".db")
	require.Eventually(l, func() bool {
		return l.command(l.Context(), "ovsdb-client", "list-dbs", "unix:"+socket).Run() == nil
	}, time.Minute, 10*time.Millisecond)
}

// install requires that a real switch accepts the flows.
func (l lab) install(flows []openflow.Flow, groups ...openflow.Group) *openflow.Switch {
	l.database("/usr/share/openvswitch/vswitch.ovsschema", "db.sock")
	l.start("ovs-vswitchd", "--enable-dummy=override", "--disable-system", "--disable-system-route")
	l.run("ovs-vsctl", "init", "--", "add-br", "br", "--", "set-fail-mode", "br", "secure")
	sw, err := openflow.NewSwitch(openflow.SwitchConfig{Target: "unix:" + filepath.Join(l.dir, "br.mgmt")})
	require.NoError(l, err)
	go sw.Run(l.Context())
	for _, f := range flows {
		sw.SetFlow(f)
	}
	for _, g := range groups {
		sw.SetGroup(g)
	}
	sw.SetMeter(openflow.Meter{ID: theMeter, Bands: openflow.NewBands(openflow.Band{Rate: 100})})
	sw.Commit(1)
	require.Eventually(l, func() bool { return sw.Status().Confirmed == 1 }, time.Minute, 10*time.Millisecond)
	for _, refusal := range sw.Status().Refused {
		l.Error(refusal)
	}
	return sw
}

// flatten gives every match of f the actions, as if no term were a conjunction.
func flatten(t *testing.T, f Flow, priority int) (flows []openflow.Flow) {
	for _, term := range f.Terms {
		for _, c := range term.Clauses {
			for _, m := range members(t, c) {
				flows = append(flows, openflow.Flow{Table: f.Table, Priority: uint16(priority), Match: m, Actions: f.Actions})
			}
		}
	}
	return flows
}

// everyPort resolves any name.
type everyPort struct{ world }

func (*everyPort) PortKey(string) (uint32, bool) { return 1, true }
func (*everyPort) IsResident(string) bool        { return true }

var network = [][]string{
	{"ls-add", "s"}, {"lr-add", "r"},
	{"lrp-add", "r", "rs", "02:00:00:00:01:01", "10.0.1.1/24", "fd00:1::1/64"},
	{"lrp-add", "r", "rt", "02:00:00:00:02:01", "10.0.2.1/24", "fd00:2::1/64"},
	{"lsp-add", "s", "sr"}, {"lsp-set-type", "sr", "router"}, {"lsp-set-addresses", "sr", "router"},
	{"lsp-set-options", "sr", "router-port=rs"},
	{"lsp-add", "s", "a"}, {"lsp-set-addresses", "a", "02:00:00:00:00:0a 10.0.1.10 fd00:1::10"},
	{"lsp-set-port-security", "a", "02:00:00:00:00:0a 10.0.1.10 fd00:1::10"},
	{"lsp-add", "s", "b"}, {"lsp-set-addresses", "b", "unknown"},
	{"set", "NB_Global", ".", "options:ignore_lsp_down=true"},
	{"acl-add", "s", "to-lport", "5", `outport == @ab && ip4.src == $few && tcp.dst == {80, 443}`, "allow-related"},
	{"--label=5", "acl-add", "s", "from-lport", "4", "udp", "allow-related"},
	{"acl-add", "s", "from-lport", "3", "udp.dst == 10", "allow-stateless"},
	{"acl-add", "s", "from-lport", "2", "sctp", "drop"},
	{"--apply-after-lb", "acl-add", "s", "from-lport", "1", "icmp", "reject"},
	{"acl-add", "s", "to-lport", "1", "ip", "reject"},
	{"lr-route-add", "r", "0.0.0.0/0", "10.0.2.99"}, {"lr-route-add", "r", "::/0", "fd00:2::99"},
	{"lr-route-add", "r", "9.0.0.0/8", "discard"},
	{"lrp-set-gateway-chassis", "rt", "gw"},
	{"lr-nat-add", "r", "snat", "10.0.2.50", "10.0.1.0/24"}, {"lr-nat-add", "r", "dnat_and_snat", "10.0.2.51", "10.0.1.10"},
}

func TestStockNorthdFlowsCompileAndInstall(t *testing.T) {
	l := newLab(t)
	l.database("/usr/share/ovn/ovn-nb.ovsschema", "ovnnb_db.sock")
	l.database("/usr/share/ovn/ovn-sb.ovsschema", "ovnsb_db.sock")
	l.run("ovn-nbctl", "init")
	l.start("ovn-northd")
	nbctl := []string{"ovn-nbctl", "--wait=sb"}
	for _, command := range network {
		nbctl = append(append(nbctl, "--"), command...)
	}
	l.run(nbctl...)
	rows, err := csv.NewReader(strings.NewReader(l.run("ovn-sbctl", "--format=csv", "--data=bare", "--no-headings",
		"--columns=pipeline,table_id,match,actions", "list", "Logical_Flow"))).ReadAll()
	require.NoError(t, err)
	require.Greater(t, len(rows), 250)

	flows, errs := PortSecurity(1, 1, []string{"02:00:00:00:00:0a 10.0.1.10/24 fd00:1::/64", "02:00:00:00:00:0b"})
	require.Empty(t, errs)
	for i, row := range rows {
		stage := lang.Stage{Pipeline: map[string]lang.Pipeline{"egress": lang.Egress}[row[0]]}
		stage.Table, err = strconv.Atoi(row[1])
		require.NoError(t, err)
		logical, err := Parse(stage, row[2], row[3])
		require.NoError(t, err, row)
		f, err := logical.Compile(Target{Datapath: 1}, &everyPort{})
		require.NoError(t, err, row)
		flows = append(flows, flatten(t, f, i)...)
	}
	l.install(flows)
}

// The switch refuses a field without its prerequisites, or a mask that it cannot take.
func TestSwitchAcceptsEverySymbolAndRandomMatches(t *testing.T) {
	var flows []openflow.Flow
	w := &world{sets: testSets}
	add := func(match, actions string) (valid bool) {
		logical, err := Parse(lang.Stage{}, match, actions)
		if err != nil {
			return false
		}
		f, err := logical.Compile(Target{}, w)
		require.NoError(t, err, "%s: %s", match, actions)
		some := flatten(t, f, len(flows)%65536)
		flows = append(flows, some[:min(len(some), 20)]...)
		return true
	}
	for s := range lang.Symbols() {
		if s.Field == lang.ICMP4FragMTU || s.Field == lang.ICMP6FragMTU {
			continue
		}
		require.True(t, add(s.Name+" == 1", "") || add(s.Name+` == "a"`, ""), s.Name)
		add(s.Name+" != 1", "")
		add("1", s.Name+" = 1;")
		add("1", "ct_commit { "+s.Name+" = 1; };")
		add("1", "xxreg0[0.."+strconv.Itoa(s.Width-1)+"] = "+s.Name+";")
		add("1", s.Name+" <-> "+s.Name+";")
	}
	g := generator{rand.New(rand.NewPCG(3, 1))}
	for range 200 {
		require.True(t, add(g.expression(3, false).text, "next;"))
	}
	newLab(t).install(flows)
}
