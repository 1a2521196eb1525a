package jsonrpc

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

func readAll(r *Reader) ([]Message, error) {
	var all []Message
	for {
		m, err := r.Read()
		if err != nil {
			return all, err
		}
		m.Release()
		all = append(all, Message{Method: m.Method, Params: m.Params, Result: m.Result, Error: m.Error, ID: m.ID})
	}
}

func TestMessagesAreCutWhereverTheBytesBreak(t *testing.T) {
	long := `["` + strings.Repeat(`\\\"}`, freeBuffer) + `"]`
	input := ` {"id":{"a":[1]},"method":"echo","params":["}\\"]}{"id":1,"result":{},"error":null}` + "\n" +
		`{"id":null,"method":"x","method":"upd\u0061te","params":` + long + `}{"id":2,"error":"canceled"}`
	want := []Message{
		{Method: "echo", ID: []byte(`{"a":[1]}`), Params: []byte(`["}\\"]`)},
		{ID: []byte("1"), Result: []byte("{}")},
		{Method: "update", Params: []byte(long)},
		{ID: []byte("2"), Error: []byte(`"canceled"`)},
	}
	for _, source := range []io.Reader{strings.NewReader(input), iotest.OneByteReader(strings.NewReader(input))} {
		budget := &Budget{Limit: 1 << 20}
		got, err := readAll(NewReader(source, 1<<20, budget))
		if !errors.Is(err, io.EOF) || !reflect.DeepEqual(got, want) || budget.Used() != 0 {
			t.Errorf("read %d messages, then %v, holding %d bytes", len(got), err, budget.Used())
		}
	}
}

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	for input, cause := range map[string]string{
		"GET / HTTP/1.1":                      "starts with 'G'",
		"\x16\x03\x01":                        "speaks TLS",
		"{\x00":                               "unexpected",
		`{"a":` + strings.Repeat("[", 100):    "nesting",
		`{"a":"` + strings.Repeat("x", 2000):  "limit of 1000 bytes",
		`{"jsonrpc":"2.0"}`:                   `unexpected member "jsonrpc"`,
		`{"id":1,"method":"echo"}`:            `"params" is not an array`,
		`{"id":1,"method":3,"params":[]}`:     `"method" is not a name`,
		`{"id":1,"result":null,"error":null}`: "a reply needs",
		`{"id":1,"method":"a","params":[1,]}`: "invalid character",
	} {
		_, err := NewReader(strings.NewReader(input), 1000, nil).Read()
		if !errors.Is(err, ErrProtocol) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.40q: got %v, want %q", input, err, cause)
		}
	}
}

func TestBudgetIsSharedUntilRelease(t *testing.T) {
	budget := &Budget{Limit: 300 << 10}
	read := func() (*Message, error) {
		return NewReader(strings.NewReader(`{"id":1,"result":"`+strings.Repeat("x", 200<<10)+`"}`), 1<<20, budget).Read()
	}
	first, err := read()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := read(); !errors.Is(err, ErrProtocol) {
		t.Fatalf("second large message: %v", err)
	}
	first.Release()
	if _, err := read(); err != nil {
		t.Fatalf("after release: %v", err)
	}
}

func FuzzReader(f *testing.F) {
	f.Add([]byte(`{"id":1,"method":"transact","params":["db",{"op":"comment","comment":"\"}"}]} {"id":"echo","result":[]}`))
	f.Add([]byte(`{"id":[1e3,true],"error":{"error":"x\\"}}{"a`))
	f.Fuzz(func(t *testing.T, input []byte) {
		whole, _ := readAll(NewReader(bytes.NewReader(input), 1000, nil))
		bytewise, _ := readAll(NewReader(iotest.OneByteReader(bytes.NewReader(input)), 1000, nil))
		if !reflect.DeepEqual(whole, bytewise) {
			t.Fatalf("read whole: %v; a byte at a time: %v", whole, bytewise)
		}
		for _, m := range whole {
			for _, member := range [][]byte{m.ID, m.Params, m.Result, m.Error} {
				if member != nil && !json.Valid(member) {
					t.Fatalf("accepted %q", member)
				}
			}
		}
	})
}
