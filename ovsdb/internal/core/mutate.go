package core

import (
	"math"
	"slices"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

var mutators = []string{"insert", "delete", "+=", "-=", "*=", "/=", "%="}

// A mutation is a <mutation> of RFC 7047, section 5.1.
type mutation struct {
	column  *data.Column
	mutator string
	operand data.Datum
}

func (x *execution) mutateOp() (result, *data.Error) {
	o := &x.object
	table, where, list := x.table(), o.Required("where", rawjson.Array), o.Required("mutations", rawjson.Array)
	if err := o.Finish(); err != nil {
		return result{}, err
	}
	var mutations []mutation
	var columns []*data.Column
	for v := range list.Elements() {
		m, err := x.parseMutation(table, v)
		if err != nil {
			return result{}, err
		}
		mutations, columns = append(mutations, m), append(columns, m.column)
	}
	return x.eachMatch(table, where, func(old *data.Row) *data.Error {
		row := old
		for _, m := range mutations {
			d, err := m.apply(row.Get(m.column))
			if err != nil {
				return err
			}
			row = data.Amend(row, []data.Value{{Column: m.column, Datum: d}})
		}
		if row == old {
			return nil
		}
		return x.write(Write{Verb: data.Mutate, Old: old, New: row, Columns: columns})
	})
}

func (x *execution) parseMutation(t *data.Table, v rawjson.Value) (m mutation, err *data.Error) {
	var column, mutator, operand rawjson.Value
	if !v.Unpack(&column, &mutator, &operand) || mutator.Kind() != rawjson.String {
		return m, data.SyntaxErrorf(v, "a mutation is [column, mutator, value]")
	}
	if m.column, err = data.ParseColumn(t, column); err != nil {
		return m, err
	}
	if err = checkMutable(m.column); err != nil {
		return m, err
	}
	i := slices.IndexFunc(mutators, mutator.Is)
	if i < 0 {
		return m, data.Errorf("unknown mutator", "no mutator is named %s", mutator)
	}
	m.mutator = mutators[i]
	typ, ok := m.operandType()
	if !ok {
		return m, data.SyntaxErrorf(v, "mutator %s does not apply to column %s", mutator, m.column)
	}
	m.operand, err = x.parser.Datum(&typ, operand)
	if err != nil && m.mutator == "delete" && typ.IsMap() {
		typ = data.SetType(typ.Key(), nil, 0, data.Unlimited)
		m.operand, err = x.parser.Datum(&typ, operand)
	}
	return m, err
}

func (m mutation) operandType() (data.Type, bool) {
	t := m.column.Type()
	switch m.mutator {
	case "insert":
		return data.SetType(t.Key(), t.Value(), 0, t.Max()), !t.IsScalar()
	case "delete":
		return data.SetType(t.Key(), t.Value(), 0, data.Unlimited), !t.IsScalar()
	}
	kind := t.Key().Kind()
	return data.PlainType(kind), !t.IsMap() && (kind == data.KindInteger || kind == data.KindReal && m.mutator != "%=")
}

func (m mutation) apply(old data.Datum) (d data.Datum, err *data.Error) {
	switch m.mutator {
	case "insert":
		d = data.Union(old, m.operand)
	case "delete":
		d = data.Subtract(old, m.operand)
	default:
		if d, err = m.calculate(old); err != nil {
			return d, data.Within(err, "column %s", m.column)
		}
	}
	return d, data.CheckValue(m.column, old, d)
}

func (m mutation) calculate(old data.Datum) (data.Datum, *data.Error) {
	operand := m.operand.First()
	atoms := make([]data.Atom, 0, old.Len())
	for a := range old.All() {
		if (m.mutator == "/=" || m.mutator == "%=") && (operand == data.Integer(0) || operand == data.Real(0)) {
			return old, data.Errorf(data.TagDomain, "division by zero")
		}
		next, ok := arithmetic(a, m.mutator[0], operand)
		if !ok {
			return old, data.Errorf(data.TagRange, "the result of %s %s %s is out of range", a, m.mutator, operand)
		}
		atoms = append(atoms, next)
	}
	d := data.NewSet(atoms...)
	if d.Len() < old.Len() {
		return old, data.Errorf(data.TagConstraint, "the result of %s %s has duplicates", m.mutator, operand)
	}
	return d, nil
}

func arithmetic(a data.Atom, operator byte, b data.Atom) (data.Atom, bool) {
	if a.Kind() == data.KindInteger {
		n, ok := integerArithmetic(a.Integer(), operator, b.Integer())
		return data.Integer(n), ok
	}
	f := a.Real()
	switch operator {
	case '+':
		f += b.Real()
	case '-':
		f -= b.Real()
	case '*':
		f *= b.Real()
	default:
		f /= b.Real()
	}
	return data.Real(f), !math.IsInf(f, 0)
}

func integerArithmetic(a int64, operator byte, b int64) (int64, bool) {
	overflows := a == math.MinInt64 && b == -1
	switch operator {
	case '+':
		return a + b, a+b > a == (b > 0)
	case '-':
		return a - b, a-b < a == (b > 0)
	case '*':
		return a * b, b == 0 || !overflows && a*b/b == a
	case '/':
		return a / b, !overflows
	}
	return a % b, !overflows
}
