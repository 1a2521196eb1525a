package setting

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

var update = flag.Bool("update", false, "write docs/features.md")

func TestMisspelt(t *testing.T) {
	for key, want := range map[string]string{
		"router-port": "", "router_port": "router-port", "Network_Name": "network_name", "ntework_name": "network_name",
		"requsted-chasis": "requested-chassis", "qos_max_rte": "qos_max_rate", "ethtyp": "ethtype",
		"my-own-key": "", "network": "", "": "", strings.Repeat("x", 1<<20): "",
	} {
		if got, _ := Misspelt(nb.LogicalSwitchPortColumns.Options.Column, key); got != want {
			t.Errorf("%.20q is taken for %q, want %q", key, got, want)
		}
	}
	if got, ok := Misspelt(nb.DHCPOptionsColumns.Options.Column, "T3"); ok {
		t.Errorf("a short key is taken for %q", got)
	}
}

func TestMisspeltForChassis(t *testing.T) {
	for key, want := range map[string]string{
		"ovn-encap-tpye": "ovn-encap-type", "ovn-encap-df-default": "ovn-encap-df_default", "ovn_remote": "ovn-remote",
		"ovn-encap-ip": "", "ovn-encap-ip-a": "", "host_name": "", "ovn-nb": "", "rundir": "",
	} {
		if got, _ := MisspeltForChassis(key); got != want {
			t.Errorf("%q is taken for %q, want %q", key, got, want)
		}
	}
}

func TestUsedBy(t *testing.T) {
	settings, err := parse(nb.Schema, "# T\n[ACL]\nlog missing\naction=pass missing\noptions:a missing\noptions:b missing default=0\n")
	if err != nil {
		t.Fatal(err)
	}
	c := &nb.ACLColumns
	options := func(key, value string) ovsdb.Value { return c.Options.To(map[string]string{key: value}) }
	for _, test := range []struct {
		value ovsdb.Value
		want  string
	}{
		{c.Log.To(false), ""}, {c.Log.To(true), "log"}, {c.Action.To("drop"), ""}, {c.Action.To("pass"), "action=pass"},
		{options("a", "False"), ""}, {options("a", "0"), "options:a"}, {options("b", "0"), ""}, {options("b", "false"), "options:b"},
	} {
		got := ""
		for _, s := range settings {
			if s.Column == test.value.Column && s.UsedBy(test.value.Datum) {
				got += s.String()
			}
		}
		if got != test.want {
			t.Errorf("%s uses %q, want %q", test.value.Datum, got, test.want)
		}
	}
}

func TestBadLinesAreRefused(t *testing.T) {
	for _, text := range []string{"log works", "[Nothing]\nlog works", "[ACL]\nlag works", "[ACL]\nlog", "[ACL]\nlog fine", "[ACL]\nlog works with=x"} {
		if _, err := parse(nb.Schema, text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

// Clients take a column's presence as proof that it works.
func TestEveryColumnIsListedOnce(t *testing.T) {
	listed, names := map[*ovsdb.Column]bool{}, map[string]bool{}
	for _, s := range all {
		name := s.Column.Table().Name() + " " + s.String()
		if names[name] {
			t.Errorf("%s is listed twice", name)
		}
		listed[s.Column], names[name] = true, true
	}
	for _, table := range nb.Schema.Tables() {
		for _, c := range table.Columns() {
			if !listed[c] && !slices.Contains([]string{"external_ids", "options"}, c.Name()) {
				t.Errorf("%s %s is not listed", table.Name(), c.Name())
			}
		}
	}
}

const introduction = `# Features

Every setting that ovngo knows, with the scenario that proves it. ovn-nb(5) and ovn-controller(8) say what each
means. This page is generated from ` + "`internal/setting/topics`" + ` by ` + "`go test ./internal/setting -update`" + `.

- A setting that is **reported** is stored and has no effect. A row that uses it raises a problem in the log.
- One that **needs no effect** tunes the internals of stock OVN.
- An unknown option key is the client's own business, unless it is a slip or two away from a known one. That raises a
  problem too.
`

func TestFeaturesReference(t *testing.T) {
	page, topic := introduction, ""
	for rest := all; len(rest) > 0; {
		first := rest[0]
		if first.Topic != topic {
			topic = first.Topic
			page += "\n## " + topic + "\n\n| Table | Settings | State |\n|---|---|---|\n"
		}
		var names []string
		rest = slices.DeleteFunc(slices.Clone(rest), func(s Setting) bool {
			alike := s.Topic == topic && s.Column.Table() == first.Column.Table() && s.State == first.State && s.Scenario == first.Scenario
			if alike {
				names = append(names, "`"+s.String()+"`")
			}
			return alike
		})
		page += fmt.Sprintf("| %s | %s | %s |\n", first.Column.Table().Name(), strings.Join(names, ", "), stateOf(t, first))
	}
	const path = "../../docs/features.md"
	if *update {
		if err := os.WriteFile(path, []byte(page), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := os.ReadFile(path); err != nil || string(stored) != page {
		t.Errorf("docs/features.md is out of date (%v): run go test ./internal/setting -update", err)
	}
}

func stateOf(t *testing.T, s Setting) string {
	if s.State != Works {
		return map[State]string{Missing: "reported", Inert: "needs no effect"}[s.State]
	}
	path := "e2e/scenarios/" + s.Scenario + ".txt"
	if strings.HasSuffix(s.Scenario, "_test.go") {
		path = s.Scenario
	}
	if _, err := os.Stat("../../" + path); err != nil {
		t.Errorf("%s %s works, but nothing proves it: %v", s.Column.Table().Name(), s, err)
	}
	return fmt.Sprintf("works: [%s](../%s)", s.Scenario, path)
}
