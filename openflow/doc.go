// Package openflow speaks OpenFlow 1.5, with the Nicira extensions, to Open vSwitch.
//
// [Match], [Actions], [Flow], [Group] and [Meter] are immutable values that compare with == and serve as map keys.
// Each has one canonical form, so a value read back from a switch equals the value that was sent.
//
// A [Switch] makes a bridge hold a wanted set of those values, and exchanges packets with it. A [Conn] is a single
// connection, for reading what a bridge holds.
//
// Fields and actions have the names and meanings of ovs-fields(7) and ovs-actions(7).
//
// # Limits
//
//   - The actions of a flow, and the buckets of a group, take at most [MaxActionsLen] bytes.
//   - A Geneve option is 4 bytes long.
//   - OpenFlow cannot report a test on part of the VLAN priority, nor a test on the priority when the rest of the tag
//     is tested for zero. Such a flow works, but does not read back equal, so a [Switch] rewrites it, and the flows of
//     its table and cookie that it overlaps, each time that it reads the bridge. To match untagged frames, test
//     [VLANPresent] alone.
//   - A [Switch] sees what others change on its bridge only after a reconnection or [Switch.Resync].
package openflow
