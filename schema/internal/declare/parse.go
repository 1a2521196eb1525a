// Package declare reads the declaration of a database and renders it as an
// RFC 7047 schema and as typed Go rows.
//
// A declaration has one statement a line, and "#" starts a comment:
//
//	database NAME VERSION
//	table NAME [root] [max-rows(N)] [index(COLUMN,...)]...
//	    COLUMN [optional|set|nonempty-set] ATOM [ephemeral]
//	    COLUMN map ATOM ATOM [ephemeral]
//
// A column is indented under its table. ATOM is one of:
//
//	boolean, real, uuid
//	integer, integer(MIN..MAX)   either bound may be left out
//	string, string(MIN..MAX)     bounds on the length
//	enum(A|B|...)                one of these strings
//	ref(TABLE), weak(TABLE)      a strong or a weak reference
package declare

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A Database is a parsed declaration.
type Database struct {
	name, version string
	tables        []*table
}

type table struct {
	name    string
	root    bool
	maxRows int
	indexes [][]string
	columns []column
}

type shape string

const (
	scalar      shape = ""
	optional    shape = "optional"
	set         shape = "set"
	nonemptySet shape = "nonempty-set"
	mapping     shape = "map"
)

type column struct {
	name       string
	shape      shape
	key, value atom
	ephemeral  bool
}

type atom struct {
	kind     string // an RFC 7047 atomic type
	min, max *int64
	enum     []string
	refTable string
	weak     bool
}

// Parse reads a declaration.
func Parse(text string) (*Database, error) {
	db := &Database{}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		if err := db.parseLine(line); err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	if db.name == "" {
		return nil, errors.New(`no "database NAME VERSION" line`)
	}
	return db, nil
}

func (db *Database) parseLine(line string) error {
	words := strings.Fields(line)
	switch {
	case len(words) == 0:
		return nil
	case line[0] == ' ' || line[0] == '\t':
		if len(db.tables) == 0 {
			return fmt.Errorf("column %s is outside a table", words[0])
		}
		return db.tables[len(db.tables)-1].parseColumn(words[0], words[1:])
	case words[0] == "database" && len(words) == 3:
		db.name, db.version = words[1], words[2]
		return nil
	case words[0] == "table" && len(words) >= 2:
		t := &table{name: words[1]}
		db.tables = append(db.tables, t)
		return t.parseOptions(words[2:])
	}
	return fmt.Errorf(`%q is neither "database NAME VERSION" nor "table NAME"`, line)
}

func (t *table) parseOptions(words []string) error {
	for _, word := range words {
		switch name, argument := splitCall(word); name {
		case "root":
			t.root = true
		case "index":
			t.indexes = append(t.indexes, strings.Split(argument, ","))
		case "max-rows":
			n, err := strconv.Atoi(argument)
			if err != nil || n < 1 {
				return fmt.Errorf("table %s: max-rows needs a positive number, not %q", t.name, argument)
			}
			t.maxRows = n
		default:
			return fmt.Errorf("table %s: unknown option %q", t.name, word)
		}
	}
	return nil
}

func (t *table) parseColumn(name string, words []string) error {
	c := column{name: name}
	if n := len(words); n > 0 && words[n-1] == "ephemeral" {
		c.ephemeral, words = true, words[:n-1]
	}
	if len(words) > 1 {
		c.shape, words = shape(words[0]), words[1:]
	}
	var err error
	switch {
	case len(words) == 2 && c.shape == mapping:
		var valueErr error
		c.key, err = parseAtom(words[0])
		c.value, valueErr = parseAtom(words[1])
		err = errors.Join(err, valueErr)
	case len(words) == 1 && (c.shape == scalar || c.shape == optional || c.shape == set || c.shape == nonemptySet):
		c.key, err = parseAtom(words[0])
	default:
		err = errors.New(`want "[optional|set|nonempty-set] ATOM" or "map ATOM ATOM"`)
	}
	if err != nil {
		return fmt.Errorf("column %s.%s: %w", t.name, name, err)
	}
	t.columns = append(t.columns, c)
	return nil
}

func parseAtom(word string) (atom, error) {
	name, argument := splitCall(word)
	bounded := name == "integer" || name == "string"
	switch {
	case argument == "" && (bounded || name == "boolean" || name == "real" || name == "uuid"):
		return atom{kind: name}, nil
	case argument != "" && (name == "ref" || name == "weak"):
		return atom{kind: "uuid", refTable: argument, weak: name == "weak"}, nil
	case argument != "" && name == "enum":
		return atom{kind: "string", enum: strings.Split(argument, "|")}, nil
	case bounded && strings.Contains(argument, ".."):
		low, high, _ := strings.Cut(argument, "..")
		minimum, minErr := parseBound(low)
		maximum, maxErr := parseBound(high)
		return atom{kind: name, min: minimum, max: maximum}, errors.Join(minErr, maxErr)
	}
	return atom{}, fmt.Errorf("unknown type %q", word)
}

func parseBound(text string) (*int64, error) {
	if text == "" {
		return nil, nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return nil, fmt.Errorf("bound %q is not an integer", text)
	}
	return &n, nil
}

// splitCall splits "name(argument)". Any other word is a name alone.
func splitCall(word string) (name, argument string) {
	name, rest, _ := strings.Cut(word, "(")
	if argument, closed := strings.CutSuffix(rest, ")"); closed {
		return name, argument
	}
	return word, ""
}
