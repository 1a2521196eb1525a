package data

import (
	"math"
	"slices"
	"strconv"

	"ovngo/ovsdb/internal/rawjson"
)

func appendTextMember(dst []byte, name, text string) []byte {
	if text == "" {
		return dst
	}
	return rawjson.AppendString(rawjson.AppendName(dst, name), text)
}

func appendIntegerMember(dst []byte, name string, n int) []byte {
	return strconv.AppendInt(rawjson.AppendName(dst, name), int64(n), 10)
}

func (s *Schema) appendJSON(dst []byte) []byte {
	dst = appendTextMember(append(dst, '{'), "name", s.name)
	dst = appendTextMember(dst, "version", s.version)
	dst = appendTextMember(dst, "cksum", s.checksum)
	dst = append(dst, `,"tables":{`...)
	collects := slices.ContainsFunc(s.tables, func(t *Table) bool { return !t.root })
	for _, t := range s.tables {
		dst = t.appendJSON(rawjson.AppendName(dst, t.name), collects)
	}
	return append(dst, "}}"...)
}

func (t *Table) appendJSON(dst []byte, markRoot bool) []byte {
	dst = append(dst, `{"columns":{`...)
	for _, c := range t.columns {
		dst = c.typ.appendJSON(append(rawjson.AppendName(dst, c.name), `{"type":`...))
		if !c.mutable {
			dst = append(dst, `,"mutable":false`...)
		}
		if c.ephemeral {
			dst = append(dst, `,"ephemeral":true`...)
		}
		dst = append(dst, '}')
	}
	dst = append(dst, '}')
	if t.root && markRoot {
		dst = append(dst, `,"isRoot":true`...)
	}
	if t.maxRows != Unlimited {
		dst = appendIntegerMember(dst, "maxRows", t.maxRows)
	}
	if len(t.indexes) > 0 {
		dst = append(dst, `,"indexes":[`...)
		for _, index := range t.indexes {
			dst = AppendColumnNames(rawjson.Comma(dst), index)
		}
		dst = append(dst, ']')
	}
	return append(dst, '}')
}

// AppendColumnNames appends an array of the columns' names.
func AppendColumnNames(dst []byte, columns []*Column) []byte {
	dst = append(dst, '[')
	for _, c := range columns {
		dst = rawjson.AppendString(rawjson.Comma(dst), c.name)
	}
	return append(dst, ']')
}

func (t *Type) appendJSON(dst []byte) []byte {
	if t.IsScalar() && t.key.isPlain() {
		return t.key.appendJSON(dst)
	}
	dst = t.key.appendJSON(append(dst, `{"key":`...))
	if t.value != nil {
		dst = t.value.appendJSON(append(dst, `,"value":`...))
	}
	if t.min != 1 {
		dst = appendIntegerMember(dst, "min", t.min)
	}
	if t.max == Unlimited {
		dst = appendTextMember(dst, "max", "unlimited")
	} else if t.max != 1 {
		dst = appendIntegerMember(dst, "max", t.max)
	}
	return append(dst, '}')
}

// bounds returns the bounds that exclude something.
func (b *BaseType) bounds() (low, high Atom) {
	if b.low != Integer(math.MinInt64) && b.low != Real(-math.MaxFloat64) && (b.kind != KindString || b.low != Integer(0)) {
		low = b.low
	}
	if b.high != Integer(math.MaxInt64) && b.high != Real(math.MaxFloat64) {
		high = b.high
	}
	return low, high
}

func (b *BaseType) isPlain() bool {
	low, high := b.bounds()
	return b.enum.Len() == 0 && low.kind == 0 && high.kind == 0 && b.refName == ""
}

func (b *BaseType) appendJSON(dst []byte) []byte {
	if b.isPlain() {
		return rawjson.AppendString(dst, b.kind.String())
	}
	dst = appendTextMember(append(dst, '{'), "type", b.kind.String())
	if b.enum.Len() > 0 {
		dst = AppendDatum(append(dst, `,"enum":`...), b.enum, false)
	}
	low, high := b.bounds()
	for i, bound := range []Atom{low, high} {
		if bound.kind != 0 {
			dst = AppendAtom(rawjson.AppendName(dst, boundNames[b.kind][i]), bound)
		}
	}
	dst = appendTextMember(dst, "refTable", b.refName)
	if b.weak {
		dst = appendTextMember(dst, "refType", "weak")
	}
	return append(dst, '}')
}
