package transfer

import (
	"ovngo/ovsdb"
	"ovngo/ovsdb/dbfile"
	"ovngo/schema/nb"
)

// An upgrade gives the old forms in one Northbound database their modern ones. It
// knows a form by the tables and columns of the old schema, since builds between
// releases, and vendors' builds, have version numbers of their own.
type upgrade struct {
	old, new *dbfile.Contents
	report   *Report
}

func northboundMigration(old *dbfile.Contents, report *Report) dbfile.Migration {
	u := &upgrade{old: old, report: report}
	m := dbfile.Migration{Amend: u.amend}
	if u.hasLogicalPorts() {
		m.Tables = map[string]string{"Logical_Port": nb.LogicalSwitchPortTable.Name()}
	}
	for _, c := range []*ovsdb.Column{u.defaultGatewayColumn(), u.networkColumn(), u.peerReferenceColumn()} {
		if c != nil {
			m.Columns = append(m.Columns, c)
		}
	}
	return m
}

func (u *upgrade) amend(converted *dbfile.Contents) {
	u.new = converted
	if u.hasLogicalPorts() {
		u.note(len(u.new.Rows(nb.LogicalSwitchPortTable.Table)), "Logical_Port is now Logical_Switch_Port")
	}
	u.note(u.networks(), "Logical_Router_Port.network is now networks")
	u.note(u.peers(), "Logical_Router_Port.peer is now the peer's name")
	u.note(u.defaultRoutes(), "Logical_Router.default_gw is now a default route in static_routes")
	u.note(u.gatewayChassis(), "Logical_Router_Port options:redirect-chassis is now gateway_chassis")
	u.note(u.tagRequests(), "Logical_Switch_Port.tag is now also in tag_request, where clients set it")
	u.note(u.backends(), "Load_Balancer.vips no longer has spaces between backends")
	u.note(u.coppNames(), "Copp now needs a unique name, and has its UUID as one")
	u.note(u.functionIDs(), "Network_Function now needs an id, and has the least free one")
	u.note(u.loggingACLs(), "ACL.log had no effect, and now logs")
	u.note(u.rejectingACLs(), "the ACL action reject only dropped, and now also replies")
}

func (u *upgrade) note(rows int, change string) {
	if rows > 0 {
		u.report.Notes = append(u.report.Notes, change+" ("+count(rows, "row")+")")
	}
}

func (u *upgrade) had(table string) bool { return u.old.Schema().Table(table) != nil }

// oldColumn returns a column of the old schema, or nil.
func (u *upgrade) oldColumn(table, column string) *ovsdb.Column {
	if !u.had(table) {
		return nil
	}
	return u.old.Schema().Table(table).Column(column)
}

// oldScalar is oldColumn for a column of at most one atom of the given kind.
func (u *upgrade) oldScalar(table, column string, kind ovsdb.Kind) *ovsdb.Column {
	c := u.oldColumn(table, column)
	if c == nil || c.Type().IsMap() || c.Type().Max() > 1 || c.Type().Key().Kind() != kind {
		return nil
	}
	return c
}

// was returns what an old column held in the row that r came from.
func (u *upgrade) was(r *ovsdb.Row, c *ovsdb.Column) ovsdb.Atom {
	return u.old.Row(c.Table(), r.UUID()).Get(c).First()
}

// edit sets in each row of t the values that change returns, and counts the rows for which it returns any.
func (u *upgrade) edit(t *ovsdb.Table, change func(*ovsdb.Row) []ovsdb.Value) (rows int) {
	for _, r := range u.new.Rows(t) {
		if values := change(r); len(values) > 0 {
			u.new.Put(r.With(values...))
			rows++
		}
	}
	return rows
}

// adding returns a column of references with one more row in it.
func (u *upgrade) adding(r *ovsdb.Row, c *ovsdb.Column, values ...ovsdb.Value) ovsdb.Value {
	added := ovsdb.NewRow(c.Type().Key().RefTable(), ovsdb.NewUUID(), values...)
	u.new.Put(added)
	return ovsdb.Value{Column: c, Datum: r.Get(c).With(ovsdb.Reference(added.UUID()))}
}
