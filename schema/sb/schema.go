// Package sb is the OVN Southbound schema, with a Go type for each table.
//
// A typed row is the row's UUID, so it is comparable and can be a map key. Its
// methods read one column each through an [ovsdb.Reader].
package sb

import (
	_ "embed"

	"ovngo/ovsdb"
)

//go:embed schema.json
var schemaJSON []byte

// Schema is the OVN_Southbound schema.
var Schema = parseSchema()

func parseSchema() *ovsdb.Schema {
	schema, err := ovsdb.ParseSchema(schemaJSON)
	if err != nil {
		panic("the generated OVN_Southbound schema is invalid: " + err.Error())
	}
	return schema
}
