package remote

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

var seeds = flag.Uint64("seeds", 12, "how many random histories to compare with ovsdb-server")

const historyLength = 300

// canonical removes what two correct servers may disagree on: the order of rows, the wording of errors, the
// spelling of numbers, and versions.
func canonical(value any) any {
	switch v := value.(type) {
	case json.Number:
		if f := must(v.Float64()); f < 1<<53 && f > -(1<<53) {
			return fmt.Sprintf("%.15g", f+0) // the stock server's precision, and no sign on zero
		} else if strings.ContainsAny(v.String(), ".eE") {
			return fmt.Sprintf("%.15g", f)
		}
	case array:
		for i := range v {
			v[i] = canonical(v[i])
		}
	case object:
		if tag, ok := v["error"].(string); ok {
			return "error: " + tag
		}
		for name := range v {
			if v[name] = canonical(v[name]); name == "_version" {
				v[name] = "any"
			}
		}
		if rows, ok := v["rows"].(array); ok {
			slices.SortFunc(rows, func(a, b any) int { return strings.Compare(text(a), text(b)) })
		}
	}
	return value
}

// withoutEmptyChanges drops what the stock server sends when only a column of a condition has changed, or a row has
// gained a weak reference and lost it in one transaction.
func withoutEmptyChanges(updates object) object {
	for table, rows := range updates {
		for id, update := range rows.(object) {
			change, modified := update.(object)["modify"].(object)
			if update.(object)["new"] != nil {
				change, modified = update.(object)["old"].(object)
			}
			if modified && (len(change) == 0 || len(change) == 1 && change["_version"] != nil) {
				delete(rows.(object), id)
			}
		}
		if len(rows.(object)) == 0 {
			delete(updates, table)
		}
	}
	return updates
}

// exchange returns a reply and the updates that came before it, by monitor.
func exchange(p *peer, method, params string) (map[string]string, error) {
	reply, err := p.tryCall(method, params)
	if result, ok := reply.Result.(array); ok && method == "monitor_cond_since" {
		result[1] = "any"
	}
	seen := map[string]string{"reply": text(canonical(array{reply.Result, reply.Error}))}
	for _, note := range p.takeNotes() {
		if err != nil {
			break
		}
		if updates := withoutEmptyChanges(note.Params[len(note.Params)-1].(object)); len(updates) > 0 {
			seen[fmt.Sprint(note.Method, " ", note.Params[0])] += text(canonical(updates))
		}
	}
	return seen, err
}

func tablesToExercise(d dice, schema *ovsdb.Schema) (tables []*ovsdb.Table) {
	if schema != nb.Schema {
		return schema.Tables()
	}
	for _, name := range pick(d,
		[]string{"Logical_Switch", "Logical_Switch_Port", "ACL", "Port_Group", "DHCP_Options"},
		[]string{"Logical_Router", "Logical_Router_Port", "NAT", "Gateway_Chassis", "Address_Set"},
		[]string{"Load_Balancer", "Load_Balancer_Group", "Load_Balancer_Health_Check", "NB_Global", "Connection"}) {
		tables = append(tables, schema.Table(name))
	}
	return tables
}

func TestAgreesWithStockServer(t *testing.T) {
	var histories, steps, commits, updates int
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d, schema := dice{rand.New(rand.NewPCG(seed, 0))}, nb.Schema
			if seed%4 != 0 {
				schema = d.schema()
			}
			s := serveDatabase(t, openDatabase(t, "", schema), ServerOptions{})
			ours, stock := connect(t, s.remote), connect(t, serveStock(t, string(schema.JSON())).remote)
			r := &requester{dice: d, db: s.db, tables: tablesToExercise(d, schema), monitors: map[string][]*ovsdb.Table{}}
			histories++
			everything := object{}
			for _, table := range r.tables {
				everything[table.Name()] = object{}
			}
			for _, p := range []*peer{ours, stock} {
				p.expect("monitor_cond", fmt.Sprintf(`%q,"all",%s`, schema.Name(), text(everything)), "{}")
			}
			for step := range historyLength {
				method, list := r.next()
				params := strings.TrimSuffix(text(list)[1:], "]")
				got, err := exchange(ours, method, params)
				check(t, err)
				want, err := exchange(stock, method, params)
				if err != nil {
					t.Logf("step %d killed the stock server: %s %s", step, method, params)
					return
				}
				if text(got) != text(want) && hasDanglingReference(stock, r.tables) {
					t.Logf("step %d left a dangling weak reference in the stock server: %s", step, params)
					return
				}
				if text(got) != text(want) {
					t.Fatalf("step %d: %s %s\n%s%s", step, method, params, differences(got, want), describe(schema))
				}
				if steps, updates = steps+1, updates+len(got)-1; method == "transact" && !strings.Contains(got["reply"], "error") {
					commits++
				}
			}
		})
	}
	t.Logf("compared %d requests, of which %d were successful transactions, and %d updates", steps, commits, updates)
	if all := histories * historyLength; !t.Failed() && (steps < all*3/4 || commits < all/4 || updates < all/10) {
		t.Error("too little was compared")
	}
}

func differences(got, want map[string]string) string {
	var lines []string
	for _, side := range []map[string]string{got, want} {
		for key := range side {
			if got[key] != want[key] {
				lines = append(lines, fmt.Sprintf("%s\n  ours:  %s\n  stock: %s\n", key, got[key], want[key]))
			}
		}
	}
	slices.Sort(lines)
	return strings.Join(slices.Compact(lines), "")
}

func describe(schema *ovsdb.Schema) string {
	if schema == nb.Schema {
		return "on NB"
	}
	return "on " + string(schema.JSON())
}

// hasDanglingReference finds a fault of Open vSwitch 3.1, which can keep a weak reference to a deleted row if the
// same transaction also changes the referring row.
func hasDanglingReference(p *peer, tables []*ovsdb.Table) bool {
	dump := func(t *ovsdb.Table, column string) []string {
		op := object{"op": "select", "table": t.Name(), "where": array{}, "columns": array{column}}
		var keys []string
		for _, row := range p.call("transact", text(t.Schema().Name())+","+text(op)).Result.(array)[0].(object)["rows"].(array) {
			datum := row.(object)[column].(array)
			if datum[0] == "uuid" {
				datum = array{"set", array{datum}}
			}
			for _, element := range datum[1].(array) {
				if datum[0] == "map" {
					element = element.(array)[0]
				}
				keys = append(keys, text(element))
			}
		}
		return keys
	}
	for _, t := range tables {
		for _, c := range t.Columns() {
			if key := c.Type().Key(); key.IsWeak() {
				rows := dump(key.RefTable(), "_uuid")
				if slices.ContainsFunc(dump(t, c.Name()), func(id string) bool { return !slices.Contains(rows, id) }) {
					return true
				}
			}
		}
	}
	return false
}
