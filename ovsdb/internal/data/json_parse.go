package data

import (
	"slices"

	"ovngo/ovsdb/internal/rawjson"
)

// A Parser reads the notation of RFC 7047, section 5.1. The zero Parser is
// ready. It keeps scratch memory, so it serves one goroutine at a time.
type Parser struct {
	// Named resolves a <named-uuid>. If it is nil they are refused.
	Named func(name []byte) UUID
	// Lenient skips unknown columns and the constraints on atoms and sizes: for
	// rows from a server or file whose schema is not quite ours.
	Lenient bool

	slots []Atom
}

// maxScratch bounds the atoms that a Parser keeps room for between calls.
const maxScratch = 1024

// Atom reads an <atom> of type b and checks its constraints.
func (p *Parser) Atom(b *BaseType, v rawjson.Value) (Atom, *Error) {
	a, ok := p.atom(b.kind, v)
	if !ok {
		return a, SyntaxErrorf(v, "expected %s", b.kind)
	}
	if p.Lenient {
		return a, nil
	}
	return a, CheckAtom(b, a)
}

func (p *Parser) atom(kind Kind, v rawjson.Value) (Atom, bool) {
	switch kind {
	case KindInteger:
		n, ok := v.Integer()
		return Integer(n), ok
	case KindReal:
		f, ok := v.Real()
		return Real(f), ok
	case KindBoolean:
		b, ok := v.Boolean()
		return Boolean(b), ok
	case KindString:
		return String(InternText(v.Bytes())), v.Kind() == rawjson.String
	}
	var tag, text rawjson.Value
	if !v.Unpack(&tag, &text) || text.Kind() != rawjson.String {
		return Atom{}, false
	}
	if p.Named != nil && tag.Is("named-uuid") {
		return Reference(p.Named(text.Bytes())), IsIdentifier(text.Bytes())
	}
	id, ok := parseUUID(text.Bytes())
	return Reference(id), ok && tag.Is("uuid")
}

// Datum reads a <value> of type t and checks its constraints.
func (p *Parser) Datum(t *Type, v rawjson.Value) (Datum, *Error) {
	p.slots = p.slots[:0]
	err := p.elements(t, v)
	slots, isMap := p.slots, t.IsMap()
	if cap(slots) > maxScratch {
		p.slots = nil
	}
	size := len(slots) / stride(isMap)
	if err == nil && !p.Lenient {
		err = checkSize(t, size, TagSyntax)
	}
	if err != nil {
		return Datum{}, err
	}
	if !sortSlots(slots, isMap) {
		return Datum{}, ErrorIn(v, TagOVSDB, "a set or map has a duplicate key")
	}
	return InternSorted(slots, isMap), nil
}

// sortSlots sorts by key in place, and reports whether the keys are distinct.
func sortSlots(slots []Atom, isMap bool) bool {
	if ascending(slots, stride(isMap)) {
		return true
	}
	if !isMap {
		slices.SortFunc(slots, Atom.Compare)
		return ascending(slots, 1)
	}
	pairs := make([][2]Atom, 0, 8)
	for i := 0; i < len(slots); i += 2 {
		pairs = append(pairs, [2]Atom(slots[i:]))
	}
	slices.SortFunc(pairs, func(a, b [2]Atom) int { return a[0].Compare(b[0]) })
	for i, pair := range pairs {
		copy(slots[2*i:], pair[:])
	}
	return ascending(slots, 2)
}

func (p *Parser) elements(t *Type, v rawjson.Value) *Error {
	var tag, list rawjson.Value
	tagged := v.Unpack(&tag, &list) && list.Kind() == rawjson.Array
	if !t.IsMap() && (!tagged || !tag.Is("set")) {
		return p.push(t.key, v)
	}
	if t.IsMap() && (!tagged || !tag.Is("map")) {
		return SyntaxErrorf(v, `expected ["map", <array>]`)
	}
	for element := range list.Elements() {
		if err := p.element(t, element); err != nil {
			return err
		}
	}
	return nil
}

func (p *Parser) element(t *Type, v rawjson.Value) *Error {
	if !t.IsMap() {
		return p.push(t.key, v)
	}
	var key, value rawjson.Value
	if !v.Unpack(&key, &value) {
		return SyntaxErrorf(v, "expected a key and a value")
	}
	if err := p.push(t.key, key); err != nil {
		return err
	}
	return p.push(t.value, value)
}

func (p *Parser) push(b *BaseType, v rawjson.Value) *Error {
	a, err := p.Atom(b, v)
	p.slots = append(p.slots, a)
	return err
}

// Values appends the columns of a <row> to dst. They may include _uuid and _version.
func (p *Parser) Values(dst []Value, t *Table, v rawjson.Value) ([]Value, *Error) {
	return p.values(dst, t, nil, v)
}

// Modified applies the "modify" of an update2 notification to old.
func (p *Parser) Modified(old *Row, v rawjson.Value) (*Row, *Error) {
	values, err := p.values(make([]Value, 0, 8), old.table, old, v)
	if err != nil {
		return nil, err
	}
	return old.With(slices.DeleteFunc(values, IsImplicit)...), nil
}

// Row reads a <row>, ignoring any _uuid and _version in it.
func (p *Parser) Row(t *Table, id UUID, v rawjson.Value) (*Row, *Error) {
	values, err := p.values(make([]Value, 0, 16), t, nil, v)
	if err != nil {
		return nil, err
	}
	return NewRow(t, id, slices.DeleteFunc(values, IsImplicit)...), nil
}

// IsImplicit reports whether v is for _uuid or _version.
func IsImplicit(v Value) bool { return v.Column.index < 0 }

// values reads a <row>, whose larger columns are differences from base unless that is nil.
func (p *Parser) values(dst []Value, t *Table, base *Row, v rawjson.Value) ([]Value, *Error) {
	if v.Kind() != rawjson.Object {
		return nil, SyntaxErrorf(v, "a row must be an object")
	}
	for name, member := range v.Members() {
		c := t.byName[string(name)]
		if c == nil && p.Lenient {
			continue
		} else if c == nil {
			return nil, ErrorIn(v, TagUnknownColumn, "table %s has no column %s", t.name, name)
		}
		typ, isDelta := c.typ, base != nil && c.typ.max > 1
		if isDelta {
			typ.min, typ.max = 0, Unlimited
		}
		d, err := p.Datum(&typ, member)
		if err != nil {
			return nil, Within(err, "column %s", c)
		}
		if isDelta {
			d = ApplyDelta(base.Get(c), d)
		}
		dst = append(dst, Value{c, d})
	}
	return dst, nil
}

// ParseColumn reads the name of a column of t.
func ParseColumn(t *Table, v rawjson.Value) (*Column, *Error) {
	if v.Kind() != rawjson.String {
		return nil, SyntaxErrorf(v, "expected the name of a column")
	}
	c := t.byName[string(v.Bytes())]
	if c == nil {
		return nil, ErrorIn(v, TagUnknownColumn, "table %s has no column %s", t.name, v.Bytes())
	}
	return c, nil
}

// ParseColumns reads an array of column names, dropping repeats.
func ParseColumns(t *Table, v rawjson.Value) ([]*Column, *Error) {
	if v.Kind() != rawjson.Array {
		return nil, SyntaxErrorf(v, "expected an array of column names")
	}
	columns := []*Column{}
	for name := range v.Elements() {
		c, err := ParseColumn(t, name)
		if err != nil {
			return nil, SyntaxErrorf(v, "%s", err.details)
		}
		if !slices.Contains(columns, c) {
			columns = append(columns, c)
		}
	}
	return columns, nil
}

// ParseUUIDBytes is ParseUUID without the conversions.
func ParseUUIDBytes(text []byte) (UUID, bool) { return parseUUID(text) }
