package rawjson

import (
	"bytes"
	"encoding/json"
	"reflect"
	"testing"
)

// decode builds by walking what encoding/json builds by parsing.
func decode(v Value) any {
	switch v.Kind() {
	case Array:
		elements := []any{}
		for element := range v.Elements() {
			elements = append(elements, decode(element))
		}
		return elements
	case Object:
		members := map[string]any{}
		for name, value := range v.Members() {
			members[string(name)] = decode(value)
		}
		return members
	case String:
		return v.Text()
	case Number:
		return json.Number(v)
	case Null:
		return nil
	}
	b, _ := v.Boolean()
	return b
}

func FuzzWalkAgreesWithEncodingJSON(f *testing.F) {
	for _, seed := range []string{
		` { "a" : [ 1 , -2.5e3,true, null ] , "b\"\\":{"":"]}\\"},"a":false } `, `[[],{},[[""]],"\u00e9\n"]`, `7`, `[1,]`, ``, `{} {}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		v, err := Parse(text)
		if err != nil {
			return
		}
		var want any
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		if err := decoder.Decode(&want); err != nil {
			t.Fatalf("accepted %q: %v", text, err)
		}
		if got := decode(v); !reflect.DeepEqual(got, want) {
			t.Fatalf("%q: got %#v, want %#v", text, got, want)
		}
		if s, ok := want.(string); ok && Value(AppendString(nil, s)).Text() != s {
			t.Fatalf("%q does not survive quoting", s)
		}
	})
}

func TestInteger(t *testing.T) {
	for text, want := range map[string]int64{"-9223372036854775808": -1 << 63, "1e3": 1000, "2.0": 2} {
		if n, ok := Value(text).Integer(); !ok || n != want {
			t.Errorf("%s: got %d, %v", text, n, ok)
		}
	}
	for _, text := range []string{"9223372036854775808", "1.5", "1e19", `"1"`, ""} {
		if _, ok := Value(text).Integer(); ok {
			t.Errorf("%s passes as an integer", text)
		}
	}
}
