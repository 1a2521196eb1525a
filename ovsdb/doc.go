// Package ovsdb is a database that follows RFC 7047, generic over any schema.
//
// Values ([Atom], [Datum]) and rows ([Row]) are immutable, so they are shared
// instead of copied. A [Store] keeps databases on disk and serves reads from
// memory. Programs follow a database through a [Source], which is either a
// [Database] in the same process or a client from package remote.
package ovsdb
