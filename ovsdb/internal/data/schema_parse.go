package data

import (
	"maps"
	"regexp"
	"slices"

	"ovngo/ovsdb/internal/rawjson"
)

// Limits on a schema.
const (
	MaxTables  = 4096
	MaxColumns = 4096
)

var versionForm = regexp.MustCompile(`^[0-9]+\.[0-9]+\.[0-9]+$`)

// ParseSchema reads a <database-schema> (RFC 7047, section 3.2). Its error is an *Error.
func ParseSchema(text []byte) (*Schema, error) {
	v, err := rawjson.Parse(text)
	if err != nil {
		return nil, Errorf(TagSyntax, "schema: %v", err)
	}
	s := &Schema{byName: map[string]*Table{}}
	if err := s.parse(v); err != nil {
		return nil, err
	}
	s.json = s.appendJSON(nil)
	return s, nil
}

func (s *Schema) parse(v rawjson.Value) *Error {
	var o Object
	o.Reset(v, "schema")
	s.name = string(o.Identifier(o.Required("name", rawjson.String)))
	s.checksum = o.Optional("cksum", rawjson.String).Text()
	version := o.Optional("version", rawjson.String)
	if s.version = version.Text(); version != nil && !versionForm.MatchString(s.version) {
		o.Failf("version %s is not of the form x.y.z", version)
	}
	names, tables := namedMembers(&o, "tables", MaxTables)
	if err := o.Finish(); err != nil {
		return err
	}
	for i, name := range names {
		t := &Table{schema: s, name: name, index: i, byName: map[string]*Column{}, maxRows: Unlimited}
		if err := t.parse(tables[name]); err != nil {
			return err
		}
		s.tables, s.byName[name] = append(s.tables, t), t
	}
	return s.link()
}

// namedMembers reads the object of tables or columns, and sorts its names.
func namedMembers(o *Object, member string, limit int) ([]string, map[string]rawjson.Value) {
	values := map[string]rawjson.Value{}
	for name, value := range o.Required(member, rawjson.Object).Members() {
		switch {
		case !IsIdentifier(name):
			o.Failf("name %q is not an identifier", name)
		case name[0] == '_':
			o.Failf("name %q is reserved, as are all that begin with \"_\"", name)
		case len(values) == limit:
			o.Failf("more than %d %s", limit, member)
		default:
			values[string(name)] = value
		}
	}
	return slices.Sorted(maps.Keys(values)), values
}

// link resolves what depends on other tables.
func (s *Schema) link() *Error {
	// A schema that names no root predates garbage collection.
	if !slices.ContainsFunc(s.tables, (*Table).IsRoot) {
		for _, t := range s.tables {
			t.root = true
		}
	}
	for _, t := range s.tables {
		for _, c := range t.columns {
			for _, b := range []*BaseType{c.typ.key, c.typ.value} {
				if b == nil || b.refName == "" {
					continue
				}
				if b.refTable = s.byName[b.refName]; b.refTable == nil {
					return Errorf(TagSyntax, "column %s refers to undefined table %s", c, b.refName)
				}
				// A weak reference must be free to vanish, and a reference that keeps a row alive must be stored.
				c.mutable = c.mutable || b.weak
				c.ephemeral = c.ephemeral && (b.weak || b.refTable.root)
			}
		}
	}
	return nil
}

func (t *Table) parse(v rawjson.Value) *Error {
	var o Object
	o.Reset(v, "table "+t.name)
	t.root = o.Boolean("isRoot", false)
	if n, ok := o.Integer("maxRows"); ok {
		if t.maxRows = int(n); n < 1 {
			o.Failf("maxRows must be at least 1")
		}
	}
	names, columns := namedMembers(&o, "columns", MaxColumns)
	if len(names) == 0 {
		o.Failf("a table needs at least one column")
	}
	t.uuid, t.version = t.addImplicit("_uuid", uuidIndex), t.addImplicit("_version", versionIndex)
	for i, name := range names {
		c := &Column{table: t, name: name, index: i}
		if err := c.parse(columns[name]); err != nil {
			return err
		}
		t.columns, t.byName[name] = append(t.columns, c), c
	}
	for index := range o.Optional("indexes", rawjson.Array).Elements() {
		t.indexes = append(t.indexes, t.parseIndex(&o, index))
	}
	return o.Finish()
}

func (t *Table) addImplicit(name string, index int) *Column {
	c := &Column{table: t, name: name, index: index, initial: Single(Reference(UUID{}))}
	c.typ = Type{key: &BaseType{kind: KindUUID}, min: 1, max: 1}
	t.byName[name] = c
	return c
}

func (t *Table) parseIndex(o *Object, v rawjson.Value) (index []*Column) {
	for name := range v.Elements() {
		switch c := t.byName[name.Text()]; {
		case c == nil:
			o.Failf("an index names %s, which is not a column", name)
		case c.ephemeral || c == t.version:
			o.Failf("ephemeral column %s cannot be indexed", c.name)
		case !slices.Contains(index, c):
			index = append(index, c)
		}
	}
	if len(index) == 0 {
		o.Failf("an index is an array of one or more column names")
	}
	return index
}

func (c *Column) parse(v rawjson.Value) *Error {
	var o Object
	o.Reset(v, "column "+c.String())
	c.mutable, c.ephemeral = o.Boolean("mutable", true), o.Boolean("ephemeral", false)
	typ := o.Required("type", rawjson.Absent)
	if err := o.Finish(); err != nil {
		return err
	}
	if err := c.typ.parse(typ); err != nil {
		return Within(err, "column %s", c)
	}
	if key := (Atom{kind: c.typ.key.kind}); c.typ.min > 0 && c.typ.value == nil {
		c.initial = Single(key)
	} else if c.typ.min > 0 {
		c.initial = leaf([]Atom{key, {kind: c.typ.value.kind}}, true)
	}
	return nil
}

func (t *Type) parse(v rawjson.Value) (err *Error) {
	t.min, t.max = 1, 1
	if v.Kind() == rawjson.String {
		t.key, err = parseBaseType(v)
		return err
	}
	var o Object
	o.Reset(v, "type")
	key, value := o.Required("key", rawjson.Absent), o.Optional("value", rawjson.Absent)
	if n, ok := o.Integer("min"); ok {
		t.min = int(n)
	}
	if o.Optional("max", rawjson.Absent).Is("unlimited") {
		t.max = Unlimited
	} else if n, ok := o.Integer("max"); ok {
		t.max = int(n)
	}
	if t.min < 0 || t.min > 1 || t.max < 1 {
		o.Failf("min must be 0 or 1, and max at least 1")
	}
	if err = o.Finish(); err != nil {
		return err
	}
	if t.key, err = parseBaseType(key); err == nil && value != nil {
		t.value, err = parseBaseType(value)
	}
	return err
}

// boundNames holds the members that bound each kind of atom.
var boundNames = map[Kind][2]string{
	KindInteger: {"minInteger", "maxInteger"},
	KindReal:    {"minReal", "maxReal"},
	KindString:  {"minLength", "maxLength"},
}

func parseBaseType(v rawjson.Value) (*BaseType, *Error) {
	if v.Kind() == rawjson.String {
		kind := slices.Index(kindNames[:], v.Text())
		if kind < 1 {
			return nil, SyntaxErrorf(v, "%s is not an atomic type", v)
		}
		return &BaseType{kind: Kind(kind)}, nil
	}
	var o Object
	o.Reset(v, "type")
	name := o.Required("type", rawjson.String)
	if o.Err() != nil {
		return nil, o.Err()
	}
	b, err := parseBaseType(name)
	if err != nil {
		return nil, err
	}
	if enum := o.Optional("enum", rawjson.Absent); enum != nil {
		b.enum, err = new(Parser).Datum(&Type{key: b, min: 1, max: Unlimited}, enum)
	} else {
		b.parseConstraints(&o)
	}
	if err != nil {
		return nil, err
	}
	return b, o.Finish()
}

func (b *BaseType) parseConstraints(o *Object) {
	if names, ok := boundNames[b.kind]; ok {
		b.low, b.high = b.parseBound(o, names[0]), b.parseBound(o, names[1])
		if b.low.kind != 0 && b.high.kind != 0 && b.low.Compare(b.high) > 0 {
			o.Failf("%s exceeds %s", names[0], names[1])
		}
	}
	if b.kind != KindUUID {
		return
	}
	if b.refName = string(o.Identifier(o.Optional("refTable", rawjson.String))); b.refName != "" {
		strength := o.Optional("refType", rawjson.String)
		if b.weak = strength.Is("weak"); strength != nil && !b.weak && !strength.Is("strong") {
			o.Failf(`refType must be "strong" or "weak", not %s`, strength)
		}
	}
}

func (b *BaseType) parseBound(o *Object, name string) Atom {
	if b.kind == KindReal {
		v := o.Optional(name, rawjson.Number)
		if f, ok := v.Real(); ok {
			return Real(f)
		} else if v != nil {
			o.Failf("%s is out of range", name)
		}
	} else if n, ok := o.Integer(name); ok {
		if b.kind == KindString && n < 0 {
			o.Failf("%s is negative", name)
		}
		return Integer(n)
	}
	return Atom{}
}
