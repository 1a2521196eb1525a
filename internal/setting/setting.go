// Package setting lists what users can set, and how far ovngo honours each.
//
// Clients take a column's presence as proof that its feature works, so a
// setting that is stored but has no effect must be reported. The list is in
// topics, each a file that starts with its title. Under each [Table], a line has
// a setting, its state, and perhaps default=VALUE and by=SCENARIO, the end-to-end
// scenario that proves it. A setting is a column, column:key for a key of a map,
// or column=value for one value of a column. docs/features.md is generated from it.
package setting

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// State is how far a setting is honoured.
type State string

// The states.
const (
	Works State = "works"
	// Inert settings tune the internals of stock OVN, and need no effect.
	Inert State = "inert"
	// Missing settings are stored, have no effect, and are reported where they are used.
	Missing State = "missing"
)

// Setting is a column, a key in it, or a value of it.
type Setting struct {
	Column     *ovsdb.Column
	Key, Value string
	State      State
	// Default is the value of a key that asks for nothing. It is "false" unless declared.
	Default         string
	Topic, Scenario string
}

func (s Setting) String() string {
	switch {
	case s.Key != "":
		return s.Column.Name() + ":" + s.Key
	case s.Value != "":
		return s.Column.Name() + "=" + s.Value
	}
	return s.Column.Name()
}

//go:embed topics
var topics embed.FS

// vswitch is as much of Open vSwitch's schema as holds settings.
var vswitch = func() *ovsdb.Schema {
	const table = `{"columns": {"external_ids": {"type": {"key": "string", "value": "string", "min": 0, "max": "unlimited"}}}}`
	schema, err := ovsdb.ParseSchema([]byte(`{"name": "Open_vSwitch", "version": "0.0.0", "tables": {"Open_vSwitch": ` + table + `, "Interface": ` + table + `}}`))
	if err != nil {
		panic(err)
	}
	return schema
}()

// all lists the settings topic by topic.
var all = func() (all []Setting) {
	names, _ := fs.Glob(topics, "topics/*.txt") // the pattern is valid
	for _, name := range names {
		text, _ := topics.ReadFile(name) // it has just been listed
		settings, err := parse(nb.Schema, string(text))
		if err != nil {
			panic(name + ": " + err.Error())
		}
		all = append(all, settings...)
	}
	return all
}()

var (
	// Northbound lists the settings of the Northbound database.
	Northbound = slices.DeleteFunc(slices.Clone(all), Setting.isOfChassis)
	// OpenVSwitch lists those of a chassis, which are keys of its Open_vSwitch table's external_ids.
	OpenVSwitch = slices.DeleteFunc(slices.Clone(all), func(s Setting) bool { return s.Column.Table() != vswitch.Table("Open_vSwitch") })
)

func (s Setting) isOfChassis() bool { return vswitch.Table(s.Column.Table().Name()) != nil }

func parse(schema *ovsdb.Schema, text string) (settings []Setting, err error) {
	var table *ovsdb.Table
	title, _, _ := strings.Cut(strings.TrimPrefix(text, "# "), "\n")
	for line := range strings.Lines(text) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
		case line[0] == '[':
			name := strings.Trim(line, "[]")
			table = cmp.Or(schema.Table(name), vswitch.Table(name))
		default:
			s, ok := parseLine(table, strings.Fields(line))
			if !ok {
				return nil, fmt.Errorf("%q is not a column of the table above it, with a state", line)
			}
			s.Topic = title
			settings = append(settings, s)
		}
	}
	return settings, nil
}

func parseLine(table *ovsdb.Table, words []string) (s Setting, ok bool) {
	if table == nil || len(words) < 2 {
		return s, false
	}
	name := words[0]
	name, s.Key, _ = strings.Cut(name, ":")
	name, s.Value, _ = strings.Cut(name, "=")
	s.Column, s.State, s.Default, ok = table.Column(name), State(words[1]), "false", true
	for _, word := range words[2:] {
		switch key, value, _ := strings.Cut(word, "="); key {
		case "default":
			s.Default = value
		case "by":
			s.Scenario = value
		default:
			ok = false
		}
	}
	return s, ok && s.Column != nil && (s.State == Works || s.State == Inert || s.State == Missing)
}

// UsedBy reports whether a column's value asks for the setting's effect.
func (s Setting) UsedBy(d ovsdb.Datum) bool {
	switch {
	case s.Key != "":
		value, set := d.Get(ovsdb.String(s.Key))
		if set && value.Kind() == ovsdb.KindString {
			return value.Text() != "" && !strings.EqualFold(value.Text(), s.Default)
		}
		return set
	case s.Value != "":
		return d.Has(ovsdb.String(s.Value))
	}
	return !d.Equal(s.Column.Default())
}
