package data

import (
	"fmt"
	"slices"

	"ovngo/ovsdb/internal/rawjson"
)

// A Function is the test that a clause makes.
type Function uint8

// The functions of RFC 7047, section 5.1, and the two constant clauses of ovsdb-server(7).
const (
	False Function = iota
	True
	Equal
	NotEqual
	Includes
	Excludes
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
)

var functionNames = [...]string{"false", "true", "==", "!=", "includes", "excludes", "<", "<=", ">", ">="}

// A Clause tests one column. True and False have none.
type Clause struct {
	Column   *Column
	Function Function
	Datum    Datum
}

// Matches reports whether the row passes.
func (c Clause) Matches(r *Row) bool {
	if c.Column == nil {
		return c.Function == True
	}
	d := r.Get(c.Column)
	switch c.Function {
	case Equal, NotEqual:
		return d.Equal(c.Datum) == (c.Function == Equal)
	case Includes, Excludes:
		return c.Datum.each(func(key, value Atom) bool {
			had, ok := d.Get(key)
			return (ok && had == value) == (c.Function == Includes)
		})
	}
	if d.Len() == 0 || c.Datum.Len() == 0 {
		return false
	}
	switch order := d.First().Compare(c.Datum.First()); {
	case order < 0:
		return c.Function == Less || c.Function == LessOrEqual
	case order > 0:
		return c.Function == Greater || c.Function == GreaterOrEqual
	}
	return c.Function == LessOrEqual || c.Function == GreaterOrEqual
}

// Clauses reads an array of <condition>s. The result is not nil.
func (p *Parser) Clauses(t *Table, v rawjson.Value) ([]Clause, *Error) {
	if v.Kind() != rawjson.Array {
		return nil, SyntaxErrorf(v, "expected an array of conditions")
	}
	clauses := []Clause{}
	for element := range v.Elements() {
		c, err := p.clause(t, element)
		if err != nil {
			return nil, err
		}
		clauses = append(clauses, c)
	}
	return clauses, nil
}

func (p *Parser) clause(t *Table, v rawjson.Value) (c Clause, err *Error) {
	if b, ok := v.Boolean(); ok {
		if b {
			c.Function = True
		}
		return c, nil
	}
	var column, function, value rawjson.Value
	if !v.Unpack(&column, &function, &value) || function.Kind() != rawjson.String {
		return c, SyntaxErrorf(v, "a condition is [column, function, value]")
	}
	if c.Column, err = ParseColumn(t, column); err != nil {
		return c, err
	}
	i := slices.IndexFunc(functionNames[:], function.Is)
	if i < int(Equal) {
		return c, Errorf("unknown function", "no function is named %s", function)
	}
	c.Function = Function(i)
	typ := c.Column.typ
	switch numeric := typ.key.kind == KindInteger || typ.key.kind == KindReal; {
	case c.Function >= Less && (!numeric || typ.IsMap() || typ.max > 1):
		return c, SyntaxErrorf(v, "%s needs a single integer or real, which column %s is not", function, c.Column)
	case c.Function >= Less:
		typ.min = 1
	case c.Function == Includes && !typ.IsScalar():
		typ.min = 0
	case c.Function == Excludes && !typ.IsScalar():
		typ.min, typ.max = 0, Unlimited
	}
	c.Datum, err = p.Datum(&typ, value)
	return c, err
}

// AppendClause appends a <condition>.
func AppendClause(dst []byte, c Clause) []byte {
	if c.Column == nil {
		return append(dst, functionNames[c.Function]...)
	}
	dst = rawjson.AppendString(append(dst, '['), c.Column.name)
	dst = rawjson.AppendString(append(dst, ','), functionNames[c.Function])
	return append(AppendDatum(append(dst, ','), c.Datum, c.Column.typ.IsMap()), ']')
}

// A Condition selects rows by one column. Conditions on at most one element are
// == when they mean the same; larger ones only when one is a copy of the other.
type Condition struct {
	column     *Column // nil stands for _uuid
	function   Function
	key, value Atom
	many       *Datum
}

// NewCondition makes a Condition. A nil column is the _uuid of any table.
func NewCondition(c *Column, f Function, d Datum) Condition {
	condition := Condition{column: c, function: f}
	if d.Len() > 1 {
		condition.many = new(d)
		return condition
	}
	for key, value := range d.All() {
		condition.key, condition.value = key, value
	}
	return condition
}

func (c Condition) datum() Datum {
	switch {
	case c.many != nil:
		return *c.many
	case c.value.kind != 0:
		return leaf([]Atom{c.key, c.value}, true)
	}
	return Single(c.key)
}

func (c Condition) clause(t *Table) Clause {
	if c.column == nil && c.function != False {
		c.column = t.uuid
	}
	return Clause{c.column, c.function, c.datum()}
}

// Matches reports whether the row passes.
func (c Condition) Matches(r *Row) bool { return c.clause(r.table).Matches(r) }

// String returns the condition for display.
func (c Condition) String() string {
	name := "_uuid"
	if c.column != nil {
		name = c.column.name
	}
	return fmt.Sprint(name, " ", functionNames[c.function], " ", c.datum())
}

// ClausesOf converts conditions on table t. Nil stays nil, and empty stays empty.
func ClausesOf(t *Table, where []Condition) []Clause {
	if where == nil {
		return nil
	}
	clauses := make([]Clause, len(where))
	for i, c := range where {
		if c.column != nil && c.column.table != t {
			panic(foreignColumn(c.column, t))
		}
		clauses[i] = c.clause(t)
	}
	return clauses
}
