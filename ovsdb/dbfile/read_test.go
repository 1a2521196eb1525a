package dbfile

import (
	"bytes"
	"context"
	"crypto/sha1"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ovngo/ovsdb"
)

const testSchema = `{"name":"Test","version":"1.0.0","tables":{
"Root":{"isRoot":true,"indexes":[["name"]],"columns":{"name":{"type":"string"},
 "tags":{"type":{"key":"string","min":0,"max":3}},
 "one":{"type":{"key":"integer","min":0,"max":1}},
 "pairs":{"type":{"key":"string","value":"real","min":0,"max":"unlimited"}},
 "state":{"type":"string","ephemeral":true},
 "leaves":{"type":{"key":{"type":"uuid","refTable":"Leaf"},"min":0,"max":"unlimited"}},
 "friend":{"type":{"key":{"type":"uuid","refTable":"Leaf","refType":"weak"},"min":0,"max":1}}}},
"Leaf":{"columns":{"n":{"type":{"key":{"type":"integer","maxInteger":9}}}}}}}`

// ids lets tests write @1 for a UUID.
var ids = strings.NewReplacer("\n", "", "@", "00000000-0000-0000-0000-00000000000")

func fileOf(magic string, records ...string) (file []byte) {
	for _, r := range records {
		body := ids.Replace(r) + "\n"
		file = fmt.Appendf(file, "OVSDB %s %d %x\n%s", magic, len(body), sha1.Sum([]byte(body)), body)
	}
	return file
}

func read(file []byte) (*File, error) {
	return Read(context.Background(), bytes.NewReader(file), int64(len(file)), nil)
}

func mustRead(t testing.TB, file []byte) *File {
	t.Helper()
	f, err := read(file)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func show(c *Contents) string {
	var rows []string
	for _, t := range c.Schema().Tables() {
		for _, r := range c.Rows(t) {
			rows = append(rows, r.String())
		}
	}
	return abbreviate(strings.Join(rows, "; "))
}

func abbreviate(text string) string { return strings.ReplaceAll(text, ids.Replace("@"), "@") }

// check compares the rows of a file, or a part of its error, with want.
func check(t *testing.T, file []byte, want string) *File {
	t.Helper()
	f, err := read(file)
	if part, ok := strings.CutPrefix(want, "error: "); ok {
		if err == nil || !strings.Contains(abbreviate(err.Error()), part) {
			t.Errorf("got error %v, want %q", err, part)
		}
	} else if err != nil {
		t.Fatal(err)
	} else if got := show(f.Contents); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	return f
}

const firstRow = `{"Root":{"@1":{"name":"a","one":1,"tags":["set",["x","y"]],"pairs":["map",[["k",1],["l",2]]]}}}`

var standaloneCases = map[string]struct{ record, want string }{
	"whole values": {`{"Root":{"@1":{"tags":"y","pairs":["map",[["k",3]]]}}}`, `Root @1 name="a" one=1 pairs={"k"=3} tags="y"`},
	"differences": {`{"Root":{"@1":{"one":2,"tags":["set",["w","x","y","z"]],"pairs":["map",[["k",1],["l",5],["m",6]]]}},"_is_diff":true}`,
		`Root @1 name="a" one=2 pairs={"l"=5, "m"=6} tags=["w", "z"]`},
	"deletion":            {`{"_date":1,"_comment":"c","Root":{"@1":null,"@2":{"name":"a"}}}`, `Root @2 name="a"`},
	"implied collection":  {`{"Root":{"@1":null,"@2":{"friend":["uuid","@3"]}},"Leaf":{"@3":{}}}`, `Root @2`},
	"oversize difference": {`{"_is_diff":true,"Root":{"@1":{"tags":["set",["v","w"]]}}}`, "error: 4 elements"},
	"unknown table":       {`{"Other":{}}`, `error: no table "Other"`},
	"unknown column":      {`{"Root":{"@1":{"other":1}}}`, "error: no column other"},
	"bad UUID":            {`{"Root":{"one":{}}}`, "error: not a UUID"},
	"bad value":           {`{"Leaf":{"@2":{"n":10}}}`, "error: greater than the maximum"},
	"absent row":          {`{"Root":{"@2":null}}`, "error: does not exist"},
	"dangling reference":  {`{"Root":{"@1":{"leaves":["uuid","@9"]}}}`, "error: refers to Leaf row @9"},
	"duplicate":           {`{"Root":{"@2":{"name":"a"}}}`, `error: rows @1 and @2 both have name="a"`},
	"not an object":       {`[]`, "error: not a JSON object"},
	"deep nesting":        {strings.Repeat("[", 20000), "error: invalid JSON"},
}

func TestStandaloneRecords(t *testing.T) {
	for name, c := range standaloneCases {
		t.Run(name, func(t *testing.T) { check(t, fileOf("JSON", testSchema, firstRow, c.record), c.want) })
	}
}

func TestFilesOfOtherKinds(t *testing.T) {
	start := fileOf("JSON", testSchema)
	check(t, nil, "error: empty")
	check(t, []byte("a line of text\n"), "error: offset 0 cannot be read: it does not begin with an OVSDB header")
	check(t, []byte(testSchema), "error: plain JSON, not a database")
	check(t, []byte("\x1f\x8b\x08"), "error: compressed")
	check(t, append([]byte("\ufeff"), start...), "error: byte order mark")
	check(t, bytes.ReplaceAll(start, []byte("\n"), []byte("\r\n")), "error: CR LF")
	check(t, append(start, fileOf("CLUSTER", `{"term":1}`)...), "error: a CLUSTER record in a JSON file")
	check(t, fmt.Appendf(start, "OVSDB JSON %d %040d\n{", int64(maxRecord)+1, 0), "error: above the limit")
	check(t, append(start, "rubbish"...), fmt.Sprintf("error: offset %d", len(start)))
}

// stockFile has ovsdb-tool write a file, and returns it with the offsets at which its records end.
func stockFile(t *testing.T) (file []byte, ends []int) {
	dir := t.TempDir()
	schema, path := filepath.Join(dir, "schema"), filepath.Join(dir, "db")
	if err := os.WriteFile(schema, []byte(testSchema), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{
		{"create", path, schema},
		{"transact", path, `["Test",{"op":"insert","table":"Root","row":{"name":"a\nOVSDB JSON 1","tags":"x"}}]`},
		{"transact", path, `["Test",{"op":"mutate","table":"Root","where":[],"mutations":[["tags","insert","y"]]}]`},
		{"transact", path, `["Test",{"op":"insert","table":"Root","row":{"name":"b"}}]`},
	} {
		out, err := exec.Command("ovsdb-tool", args...).CombinedOutput()
		if err == nil {
			file, err = os.ReadFile(path)
		}
		if err != nil || slices.Contains(ends, len(file)) {
			t.Fatalf("ovsdb-tool %v: %v: %s", args, err, out)
		}
		ends = append(ends, len(file))
	}
	return file, ends
}

// recordAt returns where the record that holds offset starts.
func recordAt(ends []int, offset int) (start int) {
	for _, end := range ends {
		if end <= offset {
			start = end
		}
	}
	return start
}

func TestTornAtEveryOffset(t *testing.T) {
	file, ends := stockFile(t)
	for size := 1; size <= len(file); size++ {
		for _, zeros := range []int{0, 7, 2 * blockSize} {
			f, err := read(append(file[:size:size], make([]byte, zeros)...))
			whole := recordAt(ends, size)
			if (whole == 0) != (err != nil) {
				t.Fatalf("%d bytes and %d zeros: error %v", size, zeros, err)
			}
			if err == nil && (f.Torn != int64(size+zeros-whole) || show(f.Contents) != show(mustRead(t, file[:whole]).Contents)) {
				t.Fatalf("%d bytes and %d zeros: %d torn, rows %s", size, zeros, f.Torn, show(f.Contents))
			}
		}
	}
}

func TestDamageAtEveryOffset(t *testing.T) {
	file, ends := stockFile(t)
	for offset, was := range file {
		want := fmt.Sprintf("error: the record at offset %d ", recordAt(ends, offset))
		for _, spoilt := range []byte{was ^ 1, was ^ 0x80, '9', '\n', 0} {
			// A zero in the last place is what a torn record looks like.
			if spoilt != was && (spoilt != 0 || offset < len(file)-1) {
				check(t, slices.Concat(file[:offset], []byte{spoilt}, file[offset+1:]), want)
			}
		}
		if offset < len(file)-1 {
			check(t, slices.Concat(file[:offset], file[offset+1:]), want)
		}
		if t.Failed() {
			t.Fatalf("with damage at offset %d of:\n%s", offset, file)
		}
	}
}

func TestLongWorkReportsProgressAndStops(t *testing.T) {
	schema := mustRead(t, fileOf("JSON", testSchema)).Contents.Schema()
	root, c := schema.Table("Root"), NewContents(schema)
	for i := range 5000 {
		c.Put(ovsdb.NewRow(root, ovsdb.NewUUID(), ovsdb.Value{Column: root.Column("name"), Datum: ovsdb.NewSet(ovsdb.String(fmt.Sprintf("%200d", i)))}))
	}
	var file bytes.Buffer
	for _, work := range []func(context.Context, Progress) error{
		func(ctx context.Context, p Progress) error { file.Reset(); return Write(ctx, &file, c, p) },
		func(ctx context.Context, p Progress) error {
			_, err := Read(ctx, bytes.NewReader(file.Bytes()), int64(file.Len()), p)
			return err
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		if err := work(ctx, func(_, _ int64) { cancel() }); !errors.Is(err, context.Canceled) {
			t.Errorf("canceled work returned %v", err)
		}
		var steps []float64
		err := work(t.Context(), func(done, total int64) { steps = append(steps, float64(done)/float64(total)) })
		if err != nil || len(steps) < 5 || !slices.IsSorted(steps) || steps[len(steps)-1] != 1 {
			t.Errorf("progress %v, error %v", steps, err)
		}
	}
}

// FuzzRead frames each line as a record, since a fuzzer would never find a checksum, and also reads the bytes as they are.
func FuzzRead(f *testing.F) {
	lines := func(records ...string) string {
		for i := range records {
			records[i] = ids.Replace(records[i])
		}
		return strings.Join(records, "\n")
	}
	for _, c := range standaloneCases {
		f.Add(lines(testSchema, firstRow, c.record[:min(len(c.record), 500)]))
	}
	for _, c := range clusterCases {
		f.Add(lines(append([]string{snapshot}, c.records...)...))
	}
	f.Add(string(fileOf("JSON", testSchema, firstRow)))
	f.Fuzz(func(t *testing.T, text string) {
		records := strings.Split(text, "\n")
		for _, file := range [][]byte{[]byte(text), fileOf("JSON", records...), fileOf("CLUSTER", records...)} {
			if got, err := read(file); err == nil {
				checkRoundTrip(t, got.Contents)
			}
		}
	})
}

func checkRoundTrip(t *testing.T, c *Contents) {
	var file bytes.Buffer
	if err := Write(t.Context(), &file, c, nil); err != nil {
		t.Fatal(err)
	}
	again := mustRead(t, file.Bytes()).Contents
	if again.Len() != c.Len() {
		t.Fatalf("wrote %s, read %s", show(c), show(again))
	}
	for _, table := range c.Schema().Tables() {
		other := again.Schema().Table(table.Name())
		for _, r := range c.Rows(table) {
			for _, column := range table.Columns() {
				if !column.IsEphemeral() && !r.Get(column).Equal(again.Row(other, r.UUID()).Get(other.Column(column.Name()))) {
					t.Fatalf("wrote %s, read %s", show(c), show(again))
				}
			}
		}
	}
}
