// Package rawjson walks JSON text in place. OVSDB's objects need their members
// out of order (a row cannot be read before its table is known), which a
// streaming decoder cannot give and a tree of values would pay for in
// allocations. The text is validated once, so the walk itself cannot fail.
package rawjson

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
)

// A Value is one valid JSON value without surrounding space. Nil is an absent value.
type Value []byte

// Kinds of value.
const (
	Absent = 0
	Null   = 'n'
	True   = 't'
	False  = 'f'
	Number = '0'
	String = '"'
	Array  = '['
	Object = '{'
)

// Parse validates text. The result shares its memory.
func Parse(text []byte) (Value, error) {
	repeats := jsontext.AllowDuplicateNames(true)
	if jsontext.Value(text).IsValid(repeats) {
		return bytes.TrimSpace(text), nil
	}
	_, err := jsontext.NewDecoder(bytes.NewReader(text), repeats).ReadValue()
	switch {
	case err == nil:
		err = errors.New("more text follows the value")
	case errors.Is(err, io.EOF):
		err = errors.New("no value")
	}
	return nil, fmt.Errorf("invalid JSON: %w", err)
}

// Kind tells what sort of value v is.
func (v Value) Kind() byte {
	if len(v) == 0 {
		return Absent
	}
	if c := v[0]; c != '-' && (c < '0' || c > '9') {
		return c
	}
	return Number
}

// Elements yields the elements of an array, and nothing for any other value.
func (v Value) Elements() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		if v.Kind() != Array {
			return
		}
		for element, rest := cut(v[1:]); element != nil && yield(element); {
			element, rest = cut(rest)
		}
	}
}

// Members yields the names and values of an object, and nothing for any other value.
func (v Value) Members() iter.Seq2[[]byte, Value] {
	return func(yield func([]byte, Value) bool) {
		if v.Kind() != Object {
			return
		}
		for name, rest := cut(v[1:]); name != nil; name, rest = cut(rest) {
			var value Value
			if value, rest = cut(rest); !yield(name.Bytes(), value) {
				return
			}
		}
	}
}

// Unpack stores the elements of an array, and reports whether it had exactly as many as into.
func (v Value) Unpack(into ...*Value) bool {
	n := 0
	for element := range v.Elements() {
		if n == len(into) {
			return false
		}
		*into[n] = element
		n++
	}
	return n == len(into) && v.Kind() == Array
}

// Len counts the elements of an array.
func (v Value) Len() int {
	n := 0
	for range v.Elements() {
		n++
	}
	return n
}

// Bytes returns the content of a string, sharing v's memory unless it has
// escapes. It is nil for any other value.
func (v Value) Bytes() []byte {
	if v.Kind() != String {
		return nil
	}
	if bytes.IndexByte(v, '\\') < 0 {
		return v[1 : len(v)-1]
	}
	text, _ := jsontext.AppendUnquote(nil, v) // v is valid
	return text
}

// Text returns a copy of the content of a string.
func (v Value) Text() string { return string(v.Bytes()) }

// Is reports whether v is the given string.
func (v Value) Is(text string) bool { return v.Kind() == String && string(v.Bytes()) == text }

// Integer returns a number that has no fraction, however it is written.
func (v Value) Integer() (int64, bool) {
	if v.Kind() != Number {
		return 0, false
	}
	if !bytes.ContainsAny(v, ".eE") {
		n, err := strconv.ParseInt(string(v), 10, 64)
		return n, err == nil
	}
	f, ok := v.Real()
	return int64(f), ok && f == math.Trunc(f) && math.Abs(f) < 1<<63
}

// Real returns a number that fits a float64.
func (v Value) Real() (float64, bool) {
	if v.Kind() != Number {
		return 0, false
	}
	f, err := strconv.ParseFloat(string(v), 64)
	return f, err == nil
}

// Boolean returns true or false.
func (v Value) Boolean() (value, ok bool) {
	return v.Kind() == True, v.Kind() == True || v.Kind() == False
}

// AppendString appends text as a JSON string. Bytes that are not UTF-8 become U+FFFD.
func AppendString(dst []byte, text string) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c == '"' || c == '\\' || c >= 0x80 {
			dst, _ = jsontext.AppendQuote(dst, text) // the error only reports the replacement
			return dst
		}
	}
	return append(append(append(dst, '"'), text...), '"')
}

// Comma appends a comma unless dst has just opened an array or object.
func Comma(dst []byte) []byte {
	if n := len(dst); n > 0 && dst[n-1] != '[' && dst[n-1] != '{' {
		return append(dst, ',')
	}
	return dst
}

// AppendName starts a member of the object that dst has open.
func AppendName(dst []byte, name string) []byte {
	return append(AppendString(Comma(dst), name), ':')
}

// cut splits the next value from the inside of an array or object. The value is nil at the end.
func cut(text []byte) (Value, []byte) {
	start := 0
	for text[start] <= ' ' || text[start] == ',' || text[start] == ':' {
		start++
	}
	end := start
	switch text[start] {
	case ']', '}':
		return nil, nil
	case '"':
		end = skipString(text, start)
	case '[', '{':
		end = skipNested(text, start)
	default:
		for c := text[end]; c > ' ' && c != ',' && c != ']' && c != '}'; c = text[end] {
			end++
		}
	}
	return text[start:end:end], text[end:]
}

func skipString(text []byte, i int) int {
	for {
		i += 1 + bytes.IndexByte(text[i+1:], '"')
		escapes := 0
		for text[i-1-escapes] == '\\' {
			escapes++
		}
		if escapes%2 == 0 {
			return i + 1
		}
	}
}

func skipNested(text []byte, i int) int {
	for depth := 0; ; i++ {
		switch text[i] {
		case '"':
			i = skipString(text, i) - 1
		case '[', '{':
			depth++
		case ']', '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
}
