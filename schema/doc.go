// Package schema holds OVN's database schemas: package nb is the Northbound one
// and package sb the Southbound one.
//
// Each is declared in its folder's tables.txt, from which the schema JSON and
// the typed rows are generated.
package schema

//go:generate go run ./internal/generate nb sb
