package remote

import (
	"errors"
	"fmt"
	"strings"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
)

// permit returns the check of ovsdb-server(7), sections 3.2 and 4.1.3, for one transaction of a client that has a
// role. A schema without RBAC_Role has no access control.
func (s *Server) permit(schema *ovsdb.Schema, role, client string) core.Permit {
	roles := schema.Table("RBAC_Role")
	if roles == nil {
		return nil
	}
	var table *ovsdb.Table // the last one written, and its permission
	var permission *ovsdb.Row
	return func(before *core.Snapshot, w core.Write) *ovsdb.Error {
		row := w.Old
		if row == nil {
			row = w.New
		}
		if row.Table() != table {
			table, permission = row.Table(), findPermission(before, roles, role, row.Table())
		}
		err := checkWrite(permission, client, row, w)
		if err == nil {
			return nil
		}
		s.warnings.warn("write denied", "client", client, "role", role, "table", table.Name(), "cause", err)
		return data.Errorf(data.TagPermission, "RBAC rules for client %q role %q prohibit this change to table %q: %v",
			client, role, table.Name(), err)
	}
}

func findPermission(snapshot *core.Snapshot, roles *ovsdb.Table, role string, table *ovsdb.Table) *ovsdb.Row {
	column := roles.Column("permissions")
	if column == nil || !column.Type().IsMap() || column.Type().Key().Kind() != ovsdb.KindString || column.Type().Value().RefTable() == nil {
		return nil
	}
	for row := range snapshot.Rows(roles) {
		if id, ok := row.Get(column).Get(ovsdb.String(table.Name())); ok && textIn(row, "name") == role {
			return snapshot.Row(column.Type().Value().RefTable(), id.UUID())
		}
	}
	return nil
}

func checkWrite(permission *ovsdb.Row, client string, row *ovsdb.Row, w core.Write) error {
	switch {
	case client == "":
		return errors.New("the client has no verified certificate name")
	case permission == nil:
		return errors.New("the role has no permission on the table")
	case !authorized(permission, client, row):
		return errors.New("the row is not the client's")
	case w.Old == nil || w.New == nil:
		if !flagIn(permission, "insert_delete") {
			return errors.New("the role may not insert or delete rows")
		}
		return nil
	}
	allowed := setIn(permission, "update", ovsdb.KindString)
	for _, c := range w.Columns {
		if !allowed.Has(ovsdb.String(c.Name())) && !onlyAllowedKeysChange(allowed, c, w) {
			return fmt.Errorf("the role may not change column %s", c.Name())
		}
	}
	return nil
}

// authorized reports whether a column or column:key that the permission lists holds the client's name.
func authorized(permission *ovsdb.Row, client string, row *ovsdb.Row) bool {
	for entry := range setIn(permission, "authorization", ovsdb.KindString).All() {
		owner := ""
		switch column, key, hasKey := strings.Cut(entry.Text(), ":"); {
		case entry.Text() == "":
			return true
		case hasKey:
			owner, _ = textAt(row, column, key)
		default:
			owner = textIn(row, column)
		}
		if owner == client {
			return true
		}
	}
	return false
}

// onlyAllowedKeysChange reports whether allowed has column:key entries for c, which cover all that w changes in it.
func onlyAllowedKeysChange(allowed ovsdb.Datum, c *ovsdb.Column, w core.Write) (ok bool) {
	for entry := range allowed.All() {
		ok = ok || holdsTextMap(c) && strings.HasPrefix(entry.Text(), c.Name()+":")
	}
	ovsdb.Diff(w.Old.Get(c), w.New.Get(c), func(key, _ ovsdb.Atom, _ bool) {
		ok = ok && allowed.Has(ovsdb.String(c.Name()+":"+key.Text()))
	})
	return ok
}
