package cluster

import (
	"cmp"
	"fmt"
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
)

// The roster is a database like the others, so the log and snapshots carry it with no code of its own.
// A member's row is never deleted: it is what keeps a removed member out.
var rosterSchema = func() *ovsdb.Schema {
	schema, err := ovsdb.ParseSchema([]byte(`{"name": "Cluster_Roster", "version": "1.0.0", "tables": {
		"Settings": {"isRoot": true, "maxRows": 1, "columns": {"voters": {"type": "integer"}}},
		"Member": {"isRoot": true, "indexes": [["name", "removal"]], "columns": {
			"cluster": {"type": "uuid"}, "name": {"type": "string"}, "address": {"type": "string"},
			"joined": {"type": "integer"}, "removal": {"type": "uuid"}}},
		"Claim": {"isRoot": true, "columns": {
			"lock": {"type": "string"}, "member": {"type": "uuid"}, "rank": {"type": "integer"},
			"thief": {"type": "boolean"}, "thefts": {"type": "integer"}}}}}`))
	if err != nil {
		panic(err)
	}
	return schema
}()

var (
	settingsTable = rosterSchema.Table("Settings")
	votersColumn  = settingsTable.Column("voters")

	memberTable   = rosterSchema.Table("Member")
	clusterColumn = memberTable.Column("cluster")
	nameColumn    = memberTable.Column("name")
	addressColumn = memberTable.Column("address")
	joinedColumn  = memberTable.Column("joined")  // the index of the log then, for seniority
	removalColumn = memberTable.Column("removal") // zero, or else the row's own UUID, which frees the name
)

const defaultVoters = 3

func value(c *ovsdb.Column, a ovsdb.Atom) ovsdb.Value {
	return ovsdb.Value{Column: c, Datum: ovsdb.NewSet(a)}
}

type memberRow struct{ *ovsdb.Row }

func (r memberRow) id() uint64          { return raftID(r.UUID()) }
func (r memberRow) name() string        { return r.Get(nameColumn).First().Text() }
func (r memberRow) address() string     { return r.Get(addressColumn).First().Text() }
func (r memberRow) cluster() ovsdb.UUID { return r.Get(clusterColumn).First().UUID() }
func (r memberRow) marked() bool        { return !r.Get(removalColumn).First().UUID().IsZero() }

// stays is false of a member that is removed or about to be, or that belongs to the cluster that this one was recovered from.
func (n *Node) stays(r memberRow) bool {
	return !r.marked() && r.cluster() == n.identity.Cluster
}

// isGone is false until a newcomer has had its snapshot, since any roster that it has by then is of another cluster.
func (n *Node) isGone(v *view, r memberRow) bool { return v.index > 0 && !n.stays(r) && !v.has(r.id()) }

func markRemoved(txn *ovsdb.Transaction, member ovsdb.UUID) {
	txn.Update(memberTable, member, value(removalColumn, ovsdb.Reference(member)))
}

// memberRows lists the rows of all members that there ever were, the most senior first.
func memberRows(roster *core.Snapshot) (rows []memberRow) {
	type keyed struct {
		memberRow
		joined int64
	}
	all := make([]keyed, 0, roster.Count(memberTable))
	for row := range roster.Rows(memberTable) {
		all = append(all, keyed{memberRow{row}, row.Get(joinedColumn).First().Integer()})
	}
	slices.SortStableFunc(all, func(a, b keyed) int { return cmp.Compare(a.joined, b.joined) })
	for _, k := range all {
		rows = append(rows, k.memberRow)
	}
	return rows
}

func (n *Node) memberRow(id uint64) (memberRow, bool) {
	for row := range n.roster().Snapshot().Rows(memberTable) {
		if raftID(row.UUID()) == id {
			return memberRow{row}, true
		}
	}
	return memberRow{}, false
}

func (n *Node) nameOf(id uint64) string {
	if id == n.id {
		return n.config.Name
	} else if row, ok := n.memberRow(id); ok {
		return row.name()
	}
	return fmt.Sprintf("%08x", id>>32)
}

func settingsRow(roster *core.Snapshot) *ovsdb.Row {
	for row := range roster.Rows(settingsTable) {
		return row
	}
	return nil
}

func votersWanted(roster *core.Snapshot) int {
	return cmp.Or(int(settingsRow(roster).Get(votersColumn).First().Integer()), defaultVoters)
}
