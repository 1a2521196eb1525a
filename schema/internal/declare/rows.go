package declare

import (
	"bytes"
	"fmt"
	"go/format"
	"strings"
)

// Rows renders the typed rows as the source of Go package pkg, which must
// itself define the variable Schema.
func (db *Database) Rows(pkg string) ([]byte, error) {
	var b bytes.Buffer
	fmt.Fprintf(&b, "// Code generated from tables.txt. DO NOT EDIT.\n\npackage %s\n\nimport \"ovngo/ovsdb\"\n", pkg)
	for _, t := range db.tables {
		t.writeRow(&b)
		t.writeColumns(&b)
		t.writeMethods(&b)
	}
	return format.Source(b.Bytes())
}

func (t *table) writeRow(b *bytes.Buffer) {
	fmt.Fprintf(b, `
// %[1]s is a row of table %[2]s.
type %[1]s ovsdb.UUID

// %[1]sTable is table %[2]s.
var %[1]sTable = ovsdb.TableOf[%[1]s]{Table: Schema.Table(%[2]q)}

// UUID returns the row's UUID.
func (x %[1]s) UUID() ovsdb.UUID { return ovsdb.UUID(x) }

// IsZero reports whether x names no row.
func (x %[1]s) IsZero() bool { return x == %[1]s{} }

// String returns the row's UUID as text.
func (x %[1]s) String() string { return ovsdb.UUID(x).String() }
`, goName(t.name), t.name)
}

func (t *table) writeColumns(b *bytes.Buffer) {
	row := goName(t.name)
	fmt.Fprintf(b, "\n// %[1]sColumns are the columns of table %[2]s.\nvar %[1]sColumns = struct {\n", row, t.name)
	for _, c := range t.columns {
		columnType, _ := c.goTypes(row)
		fmt.Fprintf(b, "%s %s\n", goName(c.name), columnType)
	}
	b.WriteString("}{\n")
	for _, c := range t.columns {
		columnType, _ := c.goTypes(row)
		fmt.Fprintf(b, "%s{Column: %sTable.Column(%q)},\n", columnType, row, c.name)
	}
	b.WriteString("}\n")
}

func (t *table) writeMethods(b *bytes.Buffer) {
	row := goName(t.name)
	for _, c := range t.columns {
		_, result := c.goTypes(row)
		fmt.Fprintf(b, `
// %[2]s reads column %[3]s.
func (x %[1]s) %[2]s(r ovsdb.Reader) %[4]s { return %[1]sColumns.%[2]s.Of(r, x) }
`, row, goName(c.name), c.name, result)
	}
}

// goTypes returns the type of the typed column and of what reading it gives.
func (c column) goTypes(row string) (columnType, result string) {
	typed := func(kind, arguments string) string { return "ovsdb." + kind + "Column[" + row + ", " + arguments + "]" }
	key, target := scalarTypes[c.key.kind], goName(c.key.refTable)
	single := c.shape == scalar || c.shape == optional
	switch {
	case c.shape == mapping:
		pair := key + ", " + scalarTypes[c.value.kind]
		return typed("Map", pair), "ovsdb.Map[" + pair + "]"
	case target != "" && single:
		return typed("Ref", target), target
	case target != "":
		return typed("Refs", target), "ovsdb.Refs[" + target + "]"
	case c.shape == scalar:
		return typed("Scalar", key), key
	case c.shape == optional:
		return typed("Optional", key), "(" + key + ", bool)"
	}
	return typed("Set", key), "ovsdb.Set[" + key + "]"
}

var scalarTypes = map[string]string{
	"boolean": "bool", "integer": "int64", "real": "float64", "string": "string", "uuid": "ovsdb.UUID",
}

// spellings lists the words whose Go form is more than a capital first letter.
var spellings = strings.Fields(`ACL ACLs BFD CA CIDR DHCP DHCPv4 DHCPv6 DNS DP HA HV IC ID IDs IP IP4 IP6 IPs IPsec
	IPv6 LR LS MAC NAT NB QoS RA SB SSL UUID VIP VIPs VMAC VTEP`)

// goName turns a table's or column's name into an exported Go name.
func goName(name string) string {
	var b strings.Builder
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return r == '_' }) {
		b.WriteString(spell(word))
	}
	return b.String()
}

func spell(word string) string {
	for _, spelling := range spellings {
		if strings.EqualFold(spelling, word) {
			return spelling
		}
	}
	return strings.ToUpper(word[:1]) + word[1:]
}
