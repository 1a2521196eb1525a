package transfer

import (
	"strings"
	"testing"

	"ovngo/schema/nb"
)

// The schemas in testdata are written from the summaries in ovn-nb(5) of those releases.
const (
	nb25 = "testdata/nb-2.5.ovsschema"
	nb26 = "testdata/nb-2.6.ovsschema"
)

// upgraded imports rows of an edited schema, each given as "Table @id {columns}".
// It returns the report, and an ovn-nbctl that shows the result.
func (b bench) upgraded(schema string, edits []string, rows ...string) (report string, nbctl func(string) string) {
	b.Helper()
	for i := 0; i < len(edits); i += 2 {
		b.wantText(schema, edits[i])
	}
	transaction := `["OVN_Northbound"`
	for _, row := range rows {
		words := strings.SplitN(row, " ", 3)
		transaction += `,{"op":"insert","table":"` + words[0] + `","uuid":"` + words[1] + `","row":` + words[2] + `}`
	}
	r := b.importFiles(b.create("old.db", b.write("schema", strings.NewReplacer(edits...).Replace(schema)), transaction+"]"))[0]
	server := b.serve(b.export("nb", "").Path)
	tidy := func(text string) string { return strings.ReplaceAll(text, idPrefix, "@") }
	return tidy(strings.Join(append(r.Notes, r.Losses...), "\n")), func(command string) string {
		out := b.run("ovn-nbctl", append([]string{"--db=" + server.remote}, strings.Fields(strings.ReplaceAll(command, "@", idPrefix))...)...)
		return tidy(strings.Join(strings.Fields(out), " "))
	}
}

func TestNorthbound25(t *testing.T) {
	b := newBench(t)
	report, nbctl := b.upgraded(b.read(nb25), nil,
		`Logical_Switch @1 {"name":"blue","ports":["uuid","@2"],"acls":["uuid","@3"],"load_balancer":["uuid","@4"]}`,
		`Logical_Switch_Port @2 {"name":"c","parent_name":"vm","tag":42,"options":["map",[["policing_rate","1000"]]]}`,
		`ACL @3 {"direction":"to-lport","match":"tcp","action":"reject","log":true}`,
		`Load_Balancer @4 {"vips":["map",[["192.168.1.4","10.0.0.1, 10.0.0.2"]]]}`,
		`Logical_Router @5 {"name":"r","default_gw":"10.0.0.254","ports":["uuid","@6"],"static_routes":["uuid","@7"],"nat":["uuid","@8"]}`,
		`Logical_Router_Port @6 {"name":"rp","network":"10.0.0.1/24","mac":"02:00:00:00:00:01","peer":"other"}`,
		`Logical_Router_Static_Route @7 {"ip_prefix":"10.1.0.0/16","nexthop":"10.0.0.9"}`,
		`NAT @8 {"type":"snat","external_ip":"192.0.2.1","logical_ip":"10.0.0.0/24"}`,
		`Logical_Router @9 {"name":"bad","default_gw":"gateway"}`,
		`Logical_Router @a {"name":"both","default_gw":"10.0.0.254","static_routes":["uuid","@b"]}`,
		`Logical_Router_Static_Route @b {"ip_prefix":"0.0.0.0/0","nexthop":"10.0.0.9"}`,
	)
	b.wantSame(report, `Logical_Router_Port.network is now networks (1 row)
Logical_Router.default_gw is now a default route in static_routes (1 row)
Logical_Switch_Port.tag is now also in tag_request, where clients set it (1 row)
Load_Balancer.vips no longer has spaces between backends (1 row)
ACL.log had no effect, and now logs (1 row)
the ACL action reject only dropped, and now also replies (1 row)
Logical_Router.default_gw (it is not an IP address): "gateway" in @9 "bad"
Logical_Router.default_gw (the router also has a static default route, which is kept): "10.0.0.254" in @a "both"`)
	b.wantText(nbctl("lr-route-list r"), "10.1.0.0/16 10.0.0.9 dst-ip 0.0.0.0/0 10.0.0.254 dst-ip")
	b.wantSame(nbctl("get Logical_Router both static_routes"), "[@b]")
	b.wantSame(nbctl("get Logical_Router_Port @6 networks peer"), `["10.0.0.1/24"] other`)
	b.wantSame(nbctl("get Logical_Switch_Port @2 tag tag_request options"), `42 42 {policing_rate="1000"}`)
	b.wantSame(nbctl("get Logical_Switch @1 load_balancer acls -- get Load_Balancer @4 vips"), `[@4] [@3] {"192.168.1.4"="10.0.0.1,10.0.0.2"}`)
	b.wantText(nbctl("lr-nat-list r"), "192.0.2.1 10.0.0.0/24")
}

func TestNorthboundWithLogicalPortsAndPeerReferences(t *testing.T) {
	b := newBench(t)
	report, nbctl := b.upgraded(b.read(nb25), []string{
		"Logical_Switch_Port", "Logical_Port",
		`"peer":{"type":{"key":"string"`, `"peer":{"type":{"key":{"type":"uuid","refTable":"Logical_Router_Port"}`,
	},
		`Logical_Switch @1 {"name":"blue","ports":["uuid","@2"]}`, `Logical_Port @2 {"name":"a","tag":7}`,
		`Logical_Router @3 {"ports":["uuid","@4"]}`, `Logical_Router_Port @4 {"name":"left","network":"10.0.0.1/30","peer":["uuid","@6"]}`,
		`Logical_Router @5 {"ports":["uuid","@6"]}`, `Logical_Router_Port @6 {"name":"right","network":"10.0.0.2/30","peer":["uuid","@4"]}`,
	)
	b.wantSame(report, `Logical_Port is now Logical_Switch_Port (1 row)
Logical_Router_Port.network is now networks (2 rows)
Logical_Router_Port.peer is now the peer's name (2 rows)
Logical_Switch_Port.tag is now also in tag_request, where clients set it (1 row)`)
	b.wantSame(nbctl("lsp-list blue"), "@2 (a)")
	b.wantSame(nbctl("get Logical_Router_Port left peer -- get Logical_Router_Port right peer"), "right left")
}

func TestNorthbound26(t *testing.T) {
	b := newBench(t)
	report, nbctl := b.upgraded(b.read(nb26), nil,
		`NB_Global @0 {"nb_cfg":5}`,
		`Logical_Switch @1 {"ports":["uuid","@2"],"other_config":["map",[["subnet","10.0.0.0/24"]]]}`,
		`Logical_Switch_Port @2 {"name":"a","addresses":"dynamic","dynamic_addresses":"0a:00:00:00:00:01 10.0.0.2","dhcpv4_options":["uuid","@3"]}`,
		`DHCP_Options @3 {"cidr":"10.0.0.0/24"}`,
		`Logical_Router @4 {"ports":["uuid","@5"]}`, `Logical_Router_Port @5 {"name":"rp","networks":["set",["10.0.0.1/24","fd00::1/64"]]}`,
	)
	b.wantSame(report, "")
	b.wantSame(nbctl("get NB_Global . nb_cfg -- get Logical_Switch_Port a dynamic_addresses dhcpv4_options -- get Logical_Router_Port rp networks"),
		`5 "0a:00:00:00:00:01 10.0.0.2" @3 ["10.0.0.1/24", "fd00::1/64"]`)
}

var redirected = []string{
	`Logical_Router @1 {"ports":["uuid","@2"]}`,
	`Logical_Router_Port @2 {"name":"rp","networks":"10.0.0.1/24","options":["map",[["redirect-chassis","hv1"],["k","v"]]]}`,
}

func TestRedirectChassis(t *testing.T) {
	b := newBench(t)
	options := `"options":{"type":{"key":"string","value":"string","min":0,"max":"unlimited"}},`
	report, nbctl := b.upgraded(b.read(nb26), []string{`"networks":`, options + `"networks":`}, redirected...)
	b.wantSame(report, "Logical_Router_Port options:redirect-chassis is now gateway_chassis (1 row)")
	b.wantSame(nbctl("lrp-get-gateway-chassis rp -- get Logical_Router_Port rp options"), "rp-hv1 0 {k=v}")
}

func TestLeftoverRedirectChassisMakesNoGateway(t *testing.T) {
	b := newBench(t)
	report, nbctl := b.upgraded(b.read(stockNB), nil, redirected...)
	b.wantSame(report+nbctl("lrp-get-gateway-chassis rp"), "")
}

func TestRowsFromBeforeAUniqueColumn(t *testing.T) {
	b := newBench(t)
	report, nbctl := b.upgraded(`{"name":"OVN_Northbound","tables":{
		"Copp":{"isRoot":true,"columns":{"meters":{"type":{"key":"string","value":"string","min":0,"max":"unlimited"}}}},
		"Logical_Switch_Port":{"columns":{"name":{"type":"string"}}},
		"Network_Function":{"isRoot":true,"columns":{"name":{"type":"string"},
			"inport":{"type":{"key":{"type":"uuid","refTable":"Logical_Switch_Port"}}},
			"outport":{"type":{"key":{"type":"uuid","refTable":"Logical_Switch_Port"}}}}}}}`, nil,
		`Copp @1 {}`, `Copp @2 {}`, `Logical_Switch_Port @3 {"name":"a"}`,
		`Network_Function @4 {"name":"f","inport":["uuid","@3"],"outport":["uuid","@3"]}`,
		`Network_Function @5 {"name":"g","inport":["uuid","@3"],"outport":["uuid","@3"]}`,
	)
	b.wantSame(report, `Copp now needs a unique name, and has its UUID as one (2 rows)
Network_Function now needs an id, and has the least free one (2 rows)`)
	b.wantSame(nbctl("get Copp @2 name"), `"@2"`)
	b.wantText(b.read(b.path("exported.db")), `{"id":1,"inport"`, `{"id":2,"inport"`)
}

func TestVendorsColumnsAreListed(t *testing.T) {
	b := newBench(t)
	report, nbctl := b.upgraded(string(nb.Schema.JSON()), []string{`"forwarding_groups":`, `"colour":{"type":"string"},"forwarding_groups":`},
		`Logical_Switch @1 {"name":"blue","colour":"navy"}`, `Logical_Switch @2 {"name":"plain"}`)
	b.wantSame(report, `Logical_Switch.colour, values in 1 row (the schema has no such column): "navy" in @1 "blue"`)
	b.wantSame(nbctl("ls-list"), "@1 (blue) @2 (plain)")
}
