package transfer

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"ovngo/ovsdb/remote"
)

const mixedSchema = `{"name":"Mixed","version":"1.0.0","tables":{
"Root":{"isRoot":true,"indexes":[["n"]],"columns":{"n":{"type":"integer"},"text":{"type":"string"},"flag":{"type":"boolean"},
 "real":{"type":{"key":"real","min":0,"max":1}},
 "some":{"type":{"key":"string","min":1,"max":"unlimited"}},
 "few":{"type":{"key":"integer","min":0,"max":3}},
 "pairs":{"type":{"key":"string","value":"string","min":0,"max":"unlimited"}},
 "pair":{"type":{"key":"string","value":"string","min":0,"max":1}},
 "leaves":{"type":{"key":{"type":"uuid","refTable":"Leaf"},"min":0,"max":"unlimited"}}}},
"Fan":{"isRoot":true,"maxRows":1,"columns":{"friends":{"type":{"key":{"type":"uuid","refTable":"Leaf","refType":"weak"},"min":0,"max":"unlimited"}}}},
"Leaf":{"columns":{"text":{"type":"string"}}}}}`

func nextVersion(schema string) string {
	return strings.NewReplacer(`"1.0.0"`, `"1.1.0"`, `"flag"`, `"other"`).Replace(schema)
}

func randomOperation(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	text := func() string { return pick(`""`, `"a"`, `"b"`, `"é\n\"\\ 😀"`) }
	small := func() string { return pick("0", "1", "-9223372036854775807", "9223372036854775807") }
	on := fmt.Sprintf(`"table":"Root","where":[["n","==",%d]]`, random.IntN(5))
	update := func(column, value string) string {
		return `{"op":"update",` + on + `,"row":{"` + column + `":` + value + `}}`
	}
	mutate := func(column, value string) string {
		return `{"op":"mutate",` + on + `,"mutations":[["` + column + `",` + pick(`"insert"`, `"insert"`, `"delete"`) + `,` + value + `]]}`
	}
	pair := `["map",[[` + text() + `,` + text() + `]]]`
	return pick(
		fmt.Sprintf(`{"op":"insert","table":"Root","row":{"n":%d,"some":"z","flag":true}}`, random.IntN(5)),
		pick(`{"op":"delete",`+on+`}`, update("leaves", `["set",[]]`), update("text", text())),
		update("real", pick("0.1", "-2.5e100", "3", `["set",[]]`)), update("pairs", pair), update("pair", pick(pair, `["map",[]]`)),
		update("few", pick(`["set",[2,3,4]]`, `["set",[5,6,7]]`)),
		mutate("some", text()), mutate("few", small()), mutate("pairs", pair),
		`{"op":"insert","table":"Leaf","uuid-name":"x","row":{"text":`+text()+`}},`+mutate("leaves", `["named-uuid","x"]`)+
			`,{"op":"mutate","table":"Fan","where":[],"mutations":[["friends","insert",["named-uuid","x"]]]}`,
	)
}

// churn sends random transactions, of which the server refuses some.
func (b bench) churn(remote string, random *rand.Rand, n int) {
	b.Helper()
	b.run("ovsdb-client", "--timeout=60", "transact", remote, `["Mixed",{"op":"insert","table":"Fan","row":{}}]`)
	for i := range 5 {
		b.run("ovsdb-client", "--timeout=60", "transact", remote, fmt.Sprintf(`["Mixed",{"op":"insert","table":"Root","row":{"n":%d,"some":"z"}}]`, i))
	}
	for range n {
		b.run("ovsdb-client", "--timeout=60", "transact", remote, `["Mixed",`+randomOperation(random)+`]`)
	}
}

func TestStandaloneFilesReadAsTheirServerHadThem(t *testing.T) {
	b, random := newBench(t), rand.New(rand.NewPCG(1, 1))
	file := b.create("mixed.db", b.write("schema", mixedSchema))
	server := b.serve(file)
	b.wantSame(b.roundTrip(file), b.dump(server.remote, "Mixed"))
	for _, step := range []func(){
		func() {},
		func() { b.run("ovs-appctl", "-t", server.control, "ovsdb-server/compact") },
		func() { b.run("ovsdb-client", "convert", server.remote, b.write("next", nextVersion(mixedSchema))) },
	} {
		step()
		b.churn(server.remote, random, 60)
		b.wantText(b.read(file), `"_is_diff":true`)
		b.wantSame(b.roundTrip(file), b.dump(server.remote, "Mixed"))
	}
	b.wantText(b.importFiles(file)[0].String(), "a stock server has the file open", "keeps its own schema", "schema 1.1.0")

	want := b.dump(server.remote, "Mixed")
	b.wantSame(b.roundTrip(b.write("backup.db", b.run("ovsdb-client", "backup", server.remote, "Mixed"))), want)
	b.run("ovsdb-tool", "compact", "exported.db")
	b.wantSame(b.roundTrip(b.path("exported.db")), want)
}

// A file of Open vSwitch before 2.15 has whole values in place of differences.
func TestFilesWithoutDifferences(t *testing.T) {
	b := newBench(t)
	file := b.create("mixed.db", b.write("schema", mixedSchema))
	kill := b.start("ovsdb-server", "-vsyslog:off", "--disable-file-column-diff", "--remote=punix:"+b.path("s"), "--unixctl="+b.path("c"), file)
	b.await("the server", func() bool { return b.command("ovsdb-client", "list-dbs", "unix:"+b.path("s")).Run() == nil })
	b.churn("unix:"+b.path("s"), rand.New(rand.NewPCG(2, 2)), 60)
	kill()
	if strings.Contains(b.read(file), "_is_diff") {
		t.Fatal("the file has differences")
	}
	b.wantSame(b.roundTrip(file), b.dumpFile(file, "Mixed"))
}

func TestFilesOfAClusterOfThree(t *testing.T) {
	b, random := newBench(t), rand.New(rand.NewPCG(3, 3))
	files := []string{b.path("0.db"), b.path("1.db"), b.path("2.db")}
	// Open vSwitch 3.1 cannot read back a difference with more elements than its column allows, and its cluster then hangs.
	schema := strings.Replace(mixedSchema, `"max":3`, `"max":99`, 1)
	b.run("ovsdb-tool", "create-cluster", files[0], b.write("schema", schema), "unix:"+files[0]+".raft")
	for _, file := range files[1:] {
		b.run("ovsdb-tool", "join-cluster", file, "Mixed", "unix:"+file+".raft", "unix:"+files[0]+".raft")
	}
	_, err := Prepare(t.Context(), files[1:2], nil)
	b.wantError(err, "has not yet joined")

	var servers []stockServer
	for _, file := range files {
		servers = append(servers, b.serve(file))
		b.run("ovsdb-client", "--timeout=60", "wait", servers[len(servers)-1].remote, "Mixed", "connected")
	}
	remotes := servers[0].remote + "," + servers[1].remote + "," + servers[2].remote
	compare := func(first int) {
		t.Helper()
		b.churn(remotes, random, 25)
		want := b.run("ovsdb-client", "--timeout=60", "--format=csv", "dump", remotes, "Mixed")
		for i := first; i < len(files); i++ {
			b.await("a follower", func() bool { return b.dump(servers[i].remote, "Mixed") == want })
			b.wantSame(b.roundTrip(files[i]), want)
		}
	}
	compare(0)
	b.run("ovs-appctl", "-t", servers[1].control, "ovsdb-server/compact")
	b.run("ovsdb-client", "--timeout=60", "convert", remotes, b.write("next", nextVersion(schema)))
	compare(0)
	b.wantText(b.importFiles(files[2])[0].String(), "in a cluster of 3 servers", "highest term", "schema 1.1.0")

	b.run("ovs-appctl", "-t", servers[0].control, "cluster/leave", "Mixed")
	b.await("the first server to leave", func() bool { return strings.Contains(b.read(files[0]), `"note":"left"`) })
	remotes = servers[1].remote + "," + servers[2].remote
	compare(1)
	b.wantText(b.importFiles(files[0])[0].String(), "has left its cluster")

	fetched, err := FromServer(t.Context(), servers[0].remote+","+remotes, "Mixed", remote.ClientOptions{})
	b.must(err)
	_, err = Export(t.Context(), fetched, b.path("fetched.db"), ExportOptions{})
	b.must(err)
	b.wantSame(b.dumpFile(b.path("fetched.db"), "Mixed"), b.roundTrip(files[1]))
}

func TestTornFileIsReportedAndRead(t *testing.T) {
	b := newBench(t)
	file := b.create("mixed.db", b.write("schema", mixedSchema), `["Mixed",{"op":"insert","table":"Root","row":{"n":1}}]`)
	want, whole := b.dumpFile(file, "Mixed"), len(b.read(file))
	b.run("ovsdb-tool", "transact", file, `["Mixed",{"op":"insert","table":"Root","row":{"n":2}}]`)
	b.must(os.Truncate(file, int64(whole)+70))
	b.wantText(b.importFiles(file)[0].String(), "not carried over: the last record is torn", fmt.Sprintf("70 bytes from offset %d", whole))
	b.wantSame(b.dumpFile(b.export("Mixed", "").Path, "Mixed"), want)
}
