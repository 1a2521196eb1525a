package core

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/datadriven"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

var (
	shortID  = regexp.MustCompile(`[@#](\d+)`)
	fixedID  = regexp.MustCompile(`00000000-0000-0000-0000-0*(\d+)`)
	randomID = regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)
	syntax   = regexp.MustCompile(`,"syntax":"(\\.|[^"\\])*"`)
)

// expand turns lines into a list of operations. #1 is a UUID, and @1 a reference to it.
func expand(input string) string {
	input = shortID.ReplaceAllStringFunc(input, func(short string) string {
		full := fmt.Sprintf("00000000-0000-0000-0000-%012s", short[1:])
		if short[0] == '@' {
			return `["uuid","` + full + `"]`
		}
		return full
	})
	return strings.ReplaceAll(input, "\n", ",")
}

func shorten(output string) string {
	output = randomID.ReplaceAllString(fixedID.ReplaceAllString(output, "#$1"), "#random")
	output = regexp.MustCompile(`\["uuid","#(\w+)"\]`).ReplaceAllString(output, "@$1")
	return syntax.ReplaceAllString(output, "")
}

func lines(reply string) (text string) {
	for element := range must(rawjson.Parse([]byte(reply))).Elements() {
		text += string(element) + "\n"
	}
	return text
}

// The commands are "transact", whose lines are one transaction's operations,
// "each", whose lines are a transaction each, and "dump".
func TestTransact(t *testing.T) {
	datadriven.Walk(t, "testdata/transact", func(t *testing.T, path string) {
		db := openLab(t, nil, "")
		datadriven.RunTest(t, path, func(t *testing.T, d *datadriven.TestData) (output string) {
			defer checkState(t, db)
			transactions := []string{d.Input}
			switch d.Cmd {
			case "dump":
				return shorten(dump(db.Snapshot(), true))
			case "each":
				transactions = strings.Split(d.Input, "\n")
			}
			for _, operations := range transactions {
				out := db.Execute(nil, params(expand(operations)), &Caller{ReadOnly: d.HasArg("read-only")}, 0)
				reply, _ := out.Wait()
				output += shorten(lines(string(reply)))
			}
			return output
		})
	})
}

func TestNoOperations(t *testing.T) {
	out := openLab(t, nil, "").Execute([]byte(`"result":`), []byte(`["Lab"]`), &Caller{}, 0)
	if reply, err := out.Wait(); string(reply) != `"result":[]` || err != nil {
		t.Errorf("got %s, %v", reply, err)
	}
}

func TestWaitBlocksUntilACommit(t *testing.T) {
	db := openLab(t, nil, "")
	const wait = `{"op":"insert","table":"Switch","row":{}},
		{"op":"wait","table":"Global","where":[],"columns":["count"],"until":"==","rows":[{"count":1}]%s}`
	forever, limited := params(fmt.Sprintf(wait, "")), params(fmt.Sprintf(wait, `,"timeout":100`))
	if out := db.Execute(nil, limited, &Caller{}, 30*time.Millisecond); out.Retry == nil || out.Remaining != 70*time.Millisecond {
		t.Errorf("got %+v", out)
	}
	if out := db.Execute(nil, limited, &Caller{}, 100*time.Millisecond); !strings.Contains(string(out.reply), `"timed out"`) {
		t.Errorf("got %s", out.reply)
	}
	out := db.Execute(nil, forever, &Caller{}, time.Hour)
	if out.Retry == nil || out.Remaining >= 0 {
		t.Fatalf("got %+v", out)
	}
	mustExecute(t, db, `{"op":"insert","table":"Global","row":{"count":1}}`)
	<-out.Retry
	if out = db.Execute(nil, forever, &Caller{}, time.Hour); out.Retry != nil || db.Snapshot().Count(lab.Table("Switch")) != 1 {
		t.Errorf("got %s with\n%s", out.reply, dump(db.Snapshot(), true))
	}
}

func TestVersionChangesOnlyWithTheRow(t *testing.T) {
	db := openLab(t, nil, "")
	const version = `{"op":"select","table":"Global","where":[],"columns":["_version"]}`
	const set = `{"op":"update","table":"Global","where":[],"row":{"count":%d}},`
	mustExecute(t, db, `{"op":"insert","table":"Global","row":{}}`)
	first := randomID.FindString(mustExecute(t, db, version))
	mustExecute(t, db, set+set+version, 1, 0)
	if during := randomID.FindString(mustExecute(t, db, set+version, 2)); during != first {
		t.Error("_version changed without a change, or before the commit")
	}
	if randomID.FindString(mustExecute(t, db, version)) == first {
		t.Error("_version did not change")
	}
}

func TestPermitSeesEveryWrite(t *testing.T) {
	db := openLab(t, nil, "")
	var seen []string
	caller := &Caller{Permit: func(before *Snapshot, w Write) *data.Error {
		seen = append(seen, fmt.Sprint(w.Verb, w.Old != nil, w.New != nil, w.Columns, before.Count(lab.Table("Global"))))
		if w.Verb == data.Delete {
			return data.Errorf(data.TagPermission, "no")
		}
		return nil
	}}
	out := db.Execute(nil, params(`{"op":"insert","table":"Global","row":{}},
		{"op":"update","table":"Global","where":[],"row":{"count":0}},
		{"op":"mutate","table":"Global","where":[],"mutations":[["count","+=",1]]},
		{"op":"delete","table":"Global","where":[]}`), caller, 0)
	const want = "0 false true [] 0; 1 true true [Global.count] 0; 2 true true [Global.count] 0; 3 true false [] 0"
	if got := strings.Join(seen, "; "); got != want || !strings.Contains(string(out.reply), "permission error") || dump(db.head, true) != "" {
		t.Errorf("saw %s, replied %s", got, out.reply)
	}
}

func TestWorkIsLimited(t *testing.T) {
	db := openLab(t, nil, "")
	insertFlows(t, db, 5000)
	reply := execute(db, `{"op":"delete","table":"Flow","where":[`+strings.Repeat("true,", MaxExamined/5000)+`true]}`)
	if !strings.Contains(reply, data.TagResources) {
		t.Errorf("got %s", reply)
	}
	reply = execute(db, strings.Repeat(`{"op":"comment","comment":""},`, MaxOperations)+`{"op":"abort"}`)
	if !strings.Contains(reply, data.TagResources) {
		t.Errorf("got ...%s", reply[len(reply)-100:])
	}
}

func FuzzExecute(f *testing.F) {
	g := newGenerator(1)
	for range 30 {
		f.Add(g.transaction())
	}
	f.Add(`{"op":"wait","table":"Sample","where":[["i",">",1]],"until":"!=","rows":[{"i":2}],"timeout":0},{"op":"assert","lock":"x"}`)
	f.Add(`{"op":"mutate","table":"Sample","where":[],"mutations":[["i","%=",-1],["r","/=",0.5]]},{"op":"select","table":"Sample","where":[]}`)
	f.Fuzz(func(t *testing.T, operations string) {
		request, err := rawjson.Parse([]byte(`["Lab",` + operations + `]`))
		if err != nil {
			return
		}
		db, g := openLab(t, nil, ""), newGenerator(2)
		for range 10 {
			execute(db, g.transaction())
		}
		before := dump(db.Snapshot(), true)
		out := db.Execute(nil, request, &Caller{}, 0)
		failed := out.Retry != nil
		if !failed {
			reply, err := rawjson.Parse(out.reply)
			if extra := reply.Len() - (request.Len() - 1); err != nil || extra < 0 || extra > 1 {
				t.Fatalf("reply %s: %v", out.reply, err)
			}
			for element := range reply.Elements() {
				failed = failed || data.ParseError(element) != nil
			}
		}
		if failed && dump(&db.state.rows, true) != before {
			t.Fatal("a failed transaction left changes")
		}
		checkState(t, db)
	})
}
