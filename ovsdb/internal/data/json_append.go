package data

import (
	"strconv"

	"ovngo/ovsdb/internal/rawjson"
)

// AppendAtom appends an <atom>.
func AppendAtom(dst []byte, a Atom) []byte {
	switch a.kind {
	case KindString:
		return rawjson.AppendString(dst, a.text)
	case KindUUID:
		return append(AppendUUID(append(dst, `["uuid","`...), a.id), `"]`...)
	case KindReal:
		return strconv.AppendFloat(dst, a.Real(), 'g', -1, 64)
	case KindBoolean:
		return strconv.AppendBool(dst, a.Boolean())
	}
	return strconv.AppendInt(dst, a.Integer(), 10)
}

// AppendDatum appends a <value>. An empty datum does not know whether it is a map.
func AppendDatum(dst []byte, d Datum, isMap bool) []byte {
	switch {
	case isMap:
		dst = append(dst, `["map",[`...)
		for key, value := range d.All() {
			dst = AppendAtom(append(rawjson.Comma(dst), '['), key)
			dst = append(AppendAtom(append(dst, ','), value), ']')
		}
	case d.Len() == 1:
		return AppendAtom(dst, d.First())
	default:
		dst = append(dst, `["set",[`...)
		for key := range d.All() {
			dst = AppendAtom(rawjson.Comma(dst), key)
		}
	}
	return append(dst, "]]"...)
}

// AppendValue appends a column as a member of the object that dst has open.
func AppendValue(dst []byte, c *Column, d Datum) []byte {
	dst = append(append(append(rawjson.Comma(dst), '"'), c.name...), '"', ':')
	return AppendDatum(dst, d, c.typ.IsMap())
}

// AppendRow appends a <row> with all the given columns.
func AppendRow(dst []byte, r *Row, columns []*Column) []byte {
	dst = append(dst, '{')
	for _, c := range columns {
		dst = AppendValue(dst, c, r.Get(c))
	}
	return append(dst, '}')
}

// AppendSparseRow appends a <row> with those of the given columns that are not at their default.
func AppendSparseRow(dst []byte, r *Row, columns []*Column) []byte {
	dst = append(dst, '{')
	for _, c := range columns {
		if d := r.Get(c); !Identical(d, c.initial) {
			dst = AppendValue(dst, c, d)
		}
	}
	return append(dst, '}')
}

// AppendModify appends the "modify" of an update2 notification, and reports whether it has any column.
func AppendModify(dst []byte, old, new *Row, columns []*Column) ([]byte, bool) {
	dst = append(dst, '{')
	empty := len(dst)
	for _, c := range columns {
		was, is := old.Get(c), new.Get(c)
		if was.Equal(is) {
			continue
		}
		if c.typ.max > 1 {
			is = Delta(was, is)
		}
		dst = AppendValue(dst, c, is)
	}
	return append(dst, '}'), len(dst) > empty
}
