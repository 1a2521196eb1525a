// Package openflow speaks OpenFlow 1.5, with the Nicira extensions, to Open vSwitch.
//
// [Match], [Actions], [Flow], [Group] and [Meter] are immutable values that compare with == and serve as map keys.
// Each has one canonical form, so a value read back from a switch equals the value that was sent.
//
// A [Switch] makes a bridge hold a wanted set of those values, and exchanges packets with it. A [Conn] is a single
// connection, for reading what a bridge holds.
//
// Fields and actions have the names and meanings of ovs-fields(7) and ovs-actions(7).
package openflow
