package northd

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// generator makes random changes to any table that it has values for. Names and
// addresses come from small pools, so that they collide and dangle.
type generator struct {
	*rand.Rand
	site *site
}

// valueMakers gives, for each column that tests vary, a maker of its values. A
// feature adds its columns here. References need no maker of their own: nil will do.
var valueMakers = map[*ovsdb.Column]func(generator) ovsdb.Datum{}

// vary registers makers. Tests of a feature call it from init.
func vary(makers map[*ovsdb.Column]func(generator) ovsdb.Datum) {
	for column, maker := range makers {
		valueMakers[column] = maker
	}
}

// varyKeys registers the keys of a map column, each with the texts that it may have.
func varyKeys(column *ovsdb.Column, keys map[string][]string) {
	for key, values := range keys {
		keyChoices[column] = append(keyChoices[column], keyChoice{key, values})
	}
	slices.SortFunc(keyChoices[column], func(a, b keyChoice) int { return ovsdb.String(a.key).Compare(ovsdb.String(b.key)) })
	valueMakers[column] = func(g generator) (d ovsdb.Datum) {
		for _, c := range keyChoices[column] {
			if value := g.text(c.values); value != "" {
				d = d.WithPair(ovsdb.String(c.key), ovsdb.String(value))
			}
		}
		return d
	}
}

type keyChoice struct {
	key    string
	values []string // "" leaves the key out
}

var keyChoices = map[*ovsdb.Column][]keyChoice{}

// text picks a pattern, and puts a digit from 1 to 4 for each # in it.
func (g generator) text(patterns []string) string {
	text := []byte(pick(g, patterns))
	for i, c := range text {
		if c == '#' {
			text[i] = byte('1' + g.IntN(4))
		}
	}
	return string(text)
}

func pick[T any](g generator, choices []T) T { return choices[g.IntN(len(choices))] }

func one(patterns ...string) func(generator) ovsdb.Datum {
	return func(g generator) ovsdb.Datum { return ovsdb.NewSet(ovsdb.String(g.text(patterns))) }
}

// upTo makes sets of at most n texts.
func upTo(n int, patterns ...string) func(generator) ovsdb.Datum {
	return func(g generator) (d ovsdb.Datum) {
		for range g.IntN(n + 1) {
			d = d.With(ovsdb.String(g.text(patterns)))
		}
		return d
	}
}

// rarely leaves an optional column unset most of the time.
func rarely(maker func(generator) ovsdb.Datum) func(generator) ovsdb.Datum {
	return func(g generator) ovsdb.Datum {
		if g.IntN(5) > 0 {
			return ovsdb.Datum{}
		}
		return maker(g)
	}
}

func number(low, high int) func(generator) ovsdb.Datum {
	return func(g generator) ovsdb.Datum { return ovsdb.NewSet(ovsdb.Integer(int64(low + g.IntN(high-low+1)))) }
}

func boolean(g generator) ovsdb.Datum { return ovsdb.NewSet(ovsdb.Boolean(g.IntN(2) == 0)) }

func init() {
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		nb.NBGlobalColumns.NBCfg.Column: number(0, 9),

		nb.LogicalSwitchColumns.Name.Column:  one("s#"),
		nb.LogicalSwitchColumns.Ports.Column: nil,
		nb.LogicalSwitchColumns.ACLs.Column:  nil,

		switchPortColumns.Name.Column:    one("p##", "p##", "p##", "p##", "p##", "rp#", "_MC_flood"),
		switchPortColumns.Type.Column:    one("", "", "", "router", "router", "nonsense"),
		switchPortColumns.Enabled.Column: rarely(boolean),
		switchPortColumns.Addresses.Column: upTo(2, "02:00:00:00:0#:0# 10.0.#.1# fd00:#::1#", "02:00:00:00:0#:0# 10.0.#.1#",
			"02:00:00:00:0#:0#", "router", "unknown", "02:00:00:00:00:0# 10.0.1.300", "nonsense"),
		switchPortColumns.PortSecurity.Column: upTo(1, "02:00:00:00:0#:0# 10.0.#.1#", "nonsense"),

		nb.AddressSetColumns.Name.Column:      one("set#", "group#_ip4"),
		nb.AddressSetColumns.Addresses.Column: upTo(4, "10.0.#.1#", "10.#.0.0/16", "nonsense"),
		nb.PortGroupColumns.Name.Column:       one("group#"),
		nb.PortGroupColumns.Ports.Column:      nil,
		nb.PortGroupColumns.ACLs.Column:       nil,

		aclColumns.Direction.Column: one("from-lport", "to-lport"),
		aclColumns.Priority.Column:  number(0, 2),
		aclColumns.Action.Column:    one("allow", "allow-related", "allow-stateless", "drop", "reject"),
		aclColumns.Match.Column: one("ip4", "tcp.dst == 8# || udp", "outport == @group# && ip4.src == $set#",
			"ip6.src == $group#_ip6 // a comment", "inport == \"p##\"", "ip4 &&"),

		nb.LogicalRouterColumns.Name.Column:         one("r#"),
		nb.LogicalRouterColumns.Enabled.Column:      rarely(boolean),
		nb.LogicalRouterColumns.Ports.Column:        nil,
		nb.LogicalRouterColumns.StaticRoutes.Column: nil,

		routerPortColumns.Name.Column:     one("rp#", "rq#"),
		routerPortColumns.MAC.Column:      one("02:00:00:01:0#:0#", "02:00:00:01:0#:0#", "02:00:00:01:0#:0#", "nonsense"),
		routerPortColumns.Networks.Column: upTo(3, "10.0.#.#/24", "10.0.#.#/24", "10.0.0.#/16", "fd00:#::#/64", "nonsense"),
		routerPortColumns.Peer.Column:     rarely(one("rq#")),
		routerPortColumns.Enabled.Column:  rarely(boolean),

		routeColumns.IPPrefix.Column:   one("10.#.0.0/16", "0.0.0.0/0", "fd0#::/16", "nonsense"),
		routeColumns.Nexthop.Column:    one("10.0.#.1#", "10.0.#.1#", "fd00:#::1#", "discard", ""),
		routeColumns.Policy.Column:     upTo(1, "src-ip", "dst-ip"),
		routeColumns.OutputPort.Column: rarely(one("rp#")),
	})
	varyKeys(switchPortColumns.Options.Column, map[string][]string{"router-port": {"rp#", "rp#", "rq#", ""}})
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{"dynamic_neigh_routers": {"", "true", "maybe"}})
}

func variedColumns(table *ovsdb.Table) []*ovsdb.Column {
	return slices.DeleteFunc(slices.Clone(table.Columns()), func(c *ovsdb.Column) bool { _, ok := valueMakers[c]; return !ok })
}

func (g generator) anyRow(db *ovsdb.Database, table *ovsdb.Table) (*ovsdb.Row, bool) {
	rows := slices.SortedFunc(db.Snapshot().Rows(table), func(a, b *ovsdb.Row) int { return a.UUID().Compare(b.UUID()) })
	if len(rows) == 0 {
		return nil, false
	}
	return pick(g, rows), true
}

// newRow inserts a row, with a new row for each reference that it must have.
func (g generator) newRow(e *edit, table *ovsdb.Table) ovsdb.UUID {
	var values []ovsdb.Value
	for _, c := range variedColumns(table) {
		if maker := valueMakers[c]; maker != nil {
			values = append(values, ovsdb.Value{Column: c, Datum: maker(g)})
		} else if c.Type().Min() > 0 {
			values = append(values, ovsdb.Value{Column: c, Datum: ovsdb.NewSet(ovsdb.Reference(g.newRow(e, c.Type().Key().RefTable())))})
		}
	}
	return e.insert(values...)
}

// changeNorthbound changes one column of one row, or adds or deletes a root row.
// A change that the database refuses, such as a name in use, is no change.
func (g generator) changeNorthbound() {
	var columns []*ovsdb.Column
	for _, table := range nb.Schema.Tables() {
		for _, c := range variedColumns(table) {
			if columns = append(columns, c); valueMakers[c] == nil && c.Type().Max() > 1 {
				columns = append(columns, c, c, c) // sets of rows are what a network grows by
			}
		}
	}
	column := pick(g, columns)
	table := column.Table()
	_ = g.site.commit(g.site.nb, func(e *edit) {
		row, found := g.anyRow(g.site.nb, table)
		count, free := g.site.nb.Snapshot().Count(table), table.IsRoot() && table != nb.NBGlobalTable.Table
		switch {
		case free && g.IntN(1+count*count*count) == 0:
			g.newRow(e, table)
		case !found:
		case free && g.IntN(40) == 0:
			e.Delete(table, row.UUID())
		case valueMakers[column] != nil:
			e.set(row.UUID(), ovsdb.Value{Column: column, Datum: valueMakers[column](g)})
		default:
			g.changeReferences(e, row, column)
		}
	})
}

func (g generator) changeReferences(e *edit, row *ovsdb.Row, column *ovsdb.Column) {
	target, members := column.Type().Key().RefTable(), row.Get(column)
	other, found := g.anyRow(g.site.nb, target)
	if column.Type().Max() == 1 {
		members = ovsdb.Datum{}
	}
	switch {
	case g.IntN(6) == 0:
		members = members.Without(members.First())
	case !target.IsRoot() && !column.Type().Key().IsWeak() && g.IntN(8) > 0:
		members = members.With(ovsdb.Reference(g.newRow(e, target)))
	case found:
		members = members.With(ovsdb.Reference(other.UUID()))
	}
	e.set(row.UUID(), ovsdb.Value{Column: column, Datum: members})
}

// otherChanges are those that no column's maker gives: what chassis write, and
// edits of several rows that belong together. A feature adds its own from init.
var otherChanges = []func(generator){generator.actAsChassis, generator.spoilSouthbound}

// actAsChassis writes what controllers do.
func (g generator) actAsChassis() {
	_ = g.site.commit(g.site.sb, func(e *edit) {
		name := g.text([]string{"hv#"})
		chassis, registered := g.anyRow(g.site.sb, sb.ChassisTable.Table)
		binding, found := g.anyRow(g.site.sb, sb.PortBindingTable.Table)
		switch choice := g.IntN(8); {
		case !registered || choice == 0:
			encap := e.insert(sb.EncapColumns.Type.To("geneve"), sb.EncapColumns.IP.To(name))
			id := e.insert(sb.ChassisColumns.Name.To(name), sb.ChassisColumns.Encaps.To(sb.Encap(encap)))
			e.insert(sb.ChassisPrivateColumns.Name.To(name), sb.ChassisPrivateColumns.Chassis.To(sb.Chassis(id)),
				sb.ChassisPrivateColumns.NBCfg.To(int64(g.IntN(9))))
		case choice == 1:
			e.Delete(sb.ChassisTable.Table, chassis.UUID())
		case !found:
		case choice < 5:
			e.set(binding.UUID(), portColumns.Chassis.To(sb.Chassis(chassis.UUID())), portColumns.Up.To(g.IntN(3) > 0))
		default:
			b, columns := sb.PortBinding(binding.UUID()), &sb.MACBindingColumns
			e.insert(columns.LogicalPort.To(b.LogicalPort(binding)), columns.Datapath.To(b.Datapath(binding)),
				columns.IP.To(fmt.Sprint("10.0.0.", g.IntN(200))))
		}
	})
}

// spoilSouthbound deletes one of northd's rows, or changes a column that northd owns.
func (g generator) spoilSouthbound() {
	spoilt := pick(g, []ovsdb.Value{
		flowColumns.Match.To("0"), flowColumns.Priority.To(7), portColumns.LogicalPort.To(g.text([]string{"p##"})),
		portColumns.TunnelKey.To(int64(1 + g.IntN(20))), portColumns.MAC.To("spoilt"), datapathColumns.TunnelKey.To(int64(1 + g.IntN(20))),
		datapathColumns.ExternalIDs.To(nil), multicastColumns.Ports.To(), multicastColumns.Name.To("spoilt"),
		sb.AddressSetColumns.Addresses.To("10.9.9.9"), sb.PortGroupColumns.Ports.To("spoilt"), sb.LogicalDPGroupColumns.Datapaths.To(),
		sb.SBGlobalColumns.Options.To(nil), sb.RBACPermissionColumns.InsertDelete.To(true),
	})
	table := spoilt.Column.Table()
	if row, found := g.anyRow(g.site.sb, table); found {
		_ = g.site.commit(g.site.sb, func(e *edit) {
			if g.IntN(3) == 0 {
				e.Delete(table, row.UUID())
			} else {
				e.set(row.UUID(), spoilt)
			}
		})
	}
}
