package remote

import "ovngo/ovsdb"

// The tables that configure a server belong to its users' schemas. A column counts only if it has the expected type.

func holds(c *ovsdb.Column, kind ovsdb.Kind) bool {
	return c != nil && !c.Type().IsMap() && c.Type().Key().Kind() == kind
}

func holdsTextMap(c *ovsdb.Column) bool {
	return c != nil && c.Type().IsMap() && c.Type().Key().Kind() == ovsdb.KindString && c.Type().Value().Kind() == ovsdb.KindString
}

func referredTable(c *ovsdb.Column) *ovsdb.Table {
	if !holds(c, ovsdb.KindUUID) {
		return nil
	}
	return c.Type().Key().RefTable()
}

// setIn returns the named column of row, or nothing unless it is a set of kind.
func setIn(row *ovsdb.Row, name string, kind ovsdb.Kind) ovsdb.Datum {
	if c := row.Table().Column(name); holds(c, kind) {
		return row.Get(c)
	}
	return ovsdb.Datum{}
}

func atomIn(row *ovsdb.Row, name string, kind ovsdb.Kind) (ovsdb.Atom, bool) {
	set := setIn(row, name, kind)
	return set.First(), set.Len() > 0
}

func textIn(row *ovsdb.Row, name string) string {
	return setIn(row, name, ovsdb.KindString).First().Text()
}

func flagIn(row *ovsdb.Row, name string) bool {
	return setIn(row, name, ovsdb.KindBoolean).First().Boolean()
}

// textAt looks key up in a map of strings.
func textAt(row *ovsdb.Row, name, key string) (string, bool) {
	if c := row.Table().Column(name); holdsTextMap(c) {
		value, ok := row.Get(c).Get(ovsdb.String(key))
		return value.Text(), ok
	}
	return "", false
}
