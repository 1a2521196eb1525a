package data

import "ovngo/ovsdb/internal/rawjson"

// An Object hands out the members of a JSON object by name, and remembers the
// first thing wrong with them, so that its user checks once, with Finish.
type Object struct {
	what    string
	whole   rawjson.Value
	members [maxMembers]member
	count   int
	err     *Error
}

// maxMembers is more than any object of the protocol with fixed members has.
const maxMembers = 12

type member struct {
	name  []byte
	value rawjson.Value
	used  bool
}

// Reset starts on v. Errors call it what.
func (o *Object) Reset(v rawjson.Value, what string) {
	o.what, o.whole, o.count, o.err = what, v, 0, nil
	if v.Kind() != rawjson.Object {
		o.Failf("expected an object")
	}
	for name, value := range v.Members() {
		i := o.find(string(name))
		if i == maxMembers {
			o.Failf("too many members")
			return
		}
		o.members[i], o.count = member{name: name, value: value}, max(o.count, i+1)
	}
}

func (o *Object) find(name string) int {
	i := 0
	for i < o.count && string(o.members[i].name) != name {
		i++
	}
	return i
}

// Failf records a syntax error, unless there already is one.
func (o *Object) Failf(format string, args ...any) {
	if o.err == nil {
		o.err = Within(SyntaxErrorf(o.whole, format, args...), "%s", o.what)
	}
}

// Optional returns a member, or nil. It must be of the given kind, unless that
// is rawjson.Absent; rawjson.True stands for both booleans.
func (o *Object) Optional(name string, kind byte) rawjson.Value {
	i := o.find(name)
	if i == o.count {
		return nil
	}
	m := &o.members[i]
	m.used = true
	if is := m.value.Kind(); kind != rawjson.Absent && is != kind && (kind != rawjson.True || is != rawjson.False) {
		o.Failf("member %q has the wrong type", name)
		return nil
	}
	return m.value
}

// Required is Optional for a member that must be there.
func (o *Object) Required(name string, kind byte) rawjson.Value {
	v := o.Optional(name, kind)
	if v == nil {
		o.Failf("required member %q is missing", name)
	}
	return v
}

// Boolean returns an optional boolean member.
func (o *Object) Boolean(name string, otherwise bool) bool {
	if b, ok := o.Optional(name, rawjson.True).Boolean(); ok {
		return b
	}
	return otherwise
}

// Integer returns an optional integer member.
func (o *Object) Integer(name string) (n int64, present bool) {
	v := o.Optional(name, rawjson.Number)
	if n, present = v.Integer(); v != nil && !present {
		o.Failf("member %q is not a 64-bit integer", name)
	}
	return n, present
}

// Identifier returns the content of a member that was got from o, which must be an <id>.
func (o *Object) Identifier(v rawjson.Value) []byte {
	text := v.Bytes()
	if v != nil && !IsIdentifier(text) {
		o.Failf("%s is not an identifier", v)
	}
	return text
}

// Err returns the first error so far.
func (o *Object) Err() *Error { return o.err }

// Finish returns the first error. A member that nobody asked for is one.
func (o *Object) Finish() *Error {
	for _, m := range o.members[:o.count] {
		if !m.used {
			o.Failf("member %q is not allowed here", m.name)
		}
	}
	return o.err
}

// IsIdentifier reports whether text is an <id> of RFC 7047, section 3.1.
func IsIdentifier[T string | []byte](text T) bool {
	for i := range len(text) {
		c := text[i]
		letter := c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z'
		if !letter && (i == 0 || c < '0' || c > '9') {
			return false
		}
	}
	return len(text) > 0
}
