package dbfile

import (
	"fmt"
	"strings"
	"testing"
)

const snapshot = `{"server_id":"@a","local_address":"unix:a","name":"Test","cluster_id":"@c","prev_term":1,"prev_index":4,
"prev_servers":{"@a":"unix:a"},"prev_eid":"@e","prev_data":[` + testSchema + `,{"Root":{"@1":{"name":"a","one":1}}}]}`

// toggle is a log entry that adds or removes a tag, so replaying it twice or not at all shows.
func toggle(term, index int, tag string) string {
	return fmt.Sprintf(`{"term":%d,"index":%d,"eid":"@e","data":[null,{"_is_diff":true,"Root":{"@1":{"tags":%q}}}]}`, term, index, tag)
}

var renamedColumn = strings.Replace(testSchema, `"one"`, `"two"`, 1)

var clusterCases = map[string]struct {
	records []string
	want    string
	cluster Cluster
}{
	"snapshot alone": {nil, `Root @1 name="a" one=1`, Cluster{Servers: 1, Term: 1, Index: 4}},
	"bookkeeping": {
		[]string{`{"term":2}`, `{"term":2,"vote":"@a"}`, `{"term":2,"leader":"@a"}`, `{"term":2,"index":5,"servers":{"@a":"unix:a","@b":"unix:b"}}`,
			`{"commit_index":3}`, toggle(2, 6, "x"), `{"commit_index":6}`, `{"commit_index":6}`, `{"term":2,"index":7}`, `{"note":"left"}`},
		`Root @1 name="a" one=1 tags="x"`, Cluster{Servers: 2, Term: 2, Index: 7, Left: true},
	},
	"entries beyond the commit index count": {
		[]string{toggle(1, 5, "x"), toggle(1, 6, "y"), `{"commit_index":5}`},
		`Root @1 name="a" one=1 tags=["x", "y"]`, Cluster{Servers: 1, Term: 1, Index: 6, Unconfirmed: 1},
	},
	"a new leader replaces entries": {
		[]string{toggle(1, 5, "x"), toggle(1, 6, "lost"), toggle(1, 7, "gone"), `{"term":2}`, toggle(2, 6, "y"), `{"commit_index":6}`},
		`Root @1 name="a" one=1 tags=["x", "y"]`, Cluster{Servers: 1, Term: 2, Index: 6},
	},
	"schema with rows": {
		[]string{`{"term":1,"index":5,"eid":"@e","data":[` + renamedColumn + `,{"Root":{"@2":{"two":2}}}]}`, `{"commit_index":5}`},
		`Root @2 two=2`, Cluster{Servers: 1, Term: 1, Index: 5},
	},
	"schema without rows": {
		[]string{`{"term":1,"index":5,"eid":"@e","data":[` + renamedColumn + `,null]}`, toggle(1, 6, "x"), `{"commit_index":6}`},
		`Root @1 name="a" tags="x"`, Cluster{Servers: 1, Term: 1, Index: 6},
	},
	"gap":                {records: []string{toggle(1, 6, "x")}, want: "error: it is entry 6, but the log ends at 4"},
	"rewritten commit":   {records: []string{toggle(1, 5, "x"), `{"commit_index":5}`, toggle(2, 5, "y")}, want: "error: entry 5, which was committed"},
	"commit of nothing":  {records: []string{`{"commit_index":5}`}, want: "error: not in the log"},
	"entry without term": {records: []string{`{"index":5}`}, want: "error: lacks a valid Raft term"},
	"unknown record":     {records: []string{`{"other":5}`}, want: "error: no kind of Raft record"},
	"bad data": {records: []string{`{"term":1,"index":5,"data":{}}`, `{"commit_index":5}`},
		want: fmt.Sprintf("error: offset %d cannot be read: its data is not a pair", len(fileOf("CLUSTER", snapshot)))},
}

func TestClusteredRecords(t *testing.T) {
	for name, c := range clusterCases {
		t.Run(name, func(t *testing.T) {
			f := check(t, fileOf("CLUSTER", append([]string{snapshot}, c.records...)...), c.want)
			if c.cluster.Address = "unix:a"; f != nil && *f.Cluster != c.cluster {
				t.Errorf("got %+v, want %+v", *f.Cluster, c.cluster)
			}
		})
	}
}

func TestTornEntryKeepsThoseBefore(t *testing.T) {
	file := fileOf("CLUSTER", snapshot, toggle(1, 5, "x"), toggle(1, 6, "y"))
	if f := check(t, file[:len(file)-1], `Root @1 name="a" one=1 tags="x"`); f.Torn == 0 {
		t.Error("the torn entry is not reported")
	}
}
