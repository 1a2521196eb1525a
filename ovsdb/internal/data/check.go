package data

import (
	"math"
	"strings"
	"unicode/utf8"
)

// CheckAtom reports why a is not a value of type b.
func CheckAtom(b *BaseType, a Atom) *Error {
	measure, what := a, "value"
	switch {
	case a.kind != b.kind:
		return Errorf(TagConstraint, "%s is not of type %s", a, b.kind)
	case b.enum.Len() > 0:
		if !b.enum.Has(a) {
			return Errorf(TagConstraint, "%s is not one of the allowed values (%s)", a, b.enum)
		}
	case a.kind == KindReal && (math.IsNaN(a.Real()) || math.IsInf(a.Real(), 0)):
		return Errorf(TagConstraint, "%s is not a finite number", a)
	case a.kind == KindString:
		if !utf8.ValidString(a.text) || strings.IndexByte(a.text, 0) >= 0 {
			return Errorf(TagConstraint, "%s is not UTF-8 text without null bytes", a)
		}
		if b.low.kind != 0 || b.high.kind != 0 {
			measure, what = Integer(int64(utf8.RuneCountInString(a.text))), "length"
		}
	}
	if b.low.kind != 0 && measure.Compare(b.low) < 0 {
		return Errorf(TagConstraint, "%s is less than the minimum allowed %s, %s", a, what, b.low)
	}
	if b.high.kind != 0 && measure.Compare(b.high) > 0 {
		return Errorf(TagConstraint, "%s is greater than the maximum allowed %s, %s", a, what, b.high)
	}
	return nil
}

// CheckElements reports why an element of d does not fit t. It looks only at
// those that valid, a datum known to fit, lacks.
func CheckElements(t *Type, valid, d Datum) (err *Error) {
	if d.Len() > 0 && d.isMap() != t.IsMap() {
		return Errorf(TagConstraint, "a set and a map cannot stand for each other")
	}
	check := func(key, value Atom) bool {
		if err = CheckAtom(t.key, key); err == nil && t.value != nil {
			err = CheckAtom(t.value, value)
		}
		return err == nil
	}
	if IsLarge(valid) {
		differences(valid, d, func(key, value Atom, added bool) bool { return !added || check(key, value) })
	} else {
		d.each(check)
	}
	return err
}

// CheckValue reports why column c, which holds valid, cannot hold d.
func CheckValue(c *Column, valid, d Datum) *Error {
	err := CheckElements(&c.typ, valid, d)
	if err == nil {
		err = checkSize(&c.typ, d.Len(), TagConstraint)
	}
	if err != nil {
		return Within(err, "column %s", c)
	}
	return nil
}

func checkSize(t *Type, n int, tag string) *Error {
	if n < t.min {
		return Errorf(tag, "no elements, but at least %d is required", t.min)
	}
	if n > t.max {
		return Errorf(tag, "%d elements, but at most %d are allowed", n, t.max)
	}
	return nil
}

// CheckRow reports why a column of r, set or not, does not fit its type.
func CheckRow(r *Row) *Error {
	for _, c := range r.table.columns {
		if d := r.Get(c); d.Len() > 0 || c.typ.min > 0 {
			if err := CheckValue(c, Datum{}, d); err != nil {
				return err
			}
		}
	}
	return nil
}
