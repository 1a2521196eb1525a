package lang

import (
	"iter"
	"maps"
)

// A syntax says how to parse an action that starts with its name.
type syntax struct {
	parse        parseFunc
	prerequisite string
	result       shape // of the field in "field = name(...)"
}

// A parseFunc parses what follows the action's name, up to the semicolon.
type parseFunc func(p *actionParser, op Op, result Ref) Action

var grammar = map[Op]syntax{}

// otherNames are the manual's spellings of what northd writes otherwise.
var otherNames = map[Op]Op{"check_ecmp_nh": OpChkECMPNH, "check_ecmp_nh_mac": OpChkECMPNHMAC}

// NamedOps yields every action that starts with its name, in no particular order.
func NamedOps() iter.Seq[Op] { return maps.Keys(grammar) }

// define adds to the grammar. Each file calls it from init for its own actions.
func define(more map[Op]syntax) { maps.Copy(grammar, more) }

func init() {
	define(map[Op]syntax{
		OpOutput: {parse: bare},
		OpNext:   {parse: parseNext},
		OpClone:  {parse: parseClone},
		OpPush:   {parse: call(anyField)},
		OpPop:    {parse: call(writableField)},

		OpCTNext:        {parse: thenNext, prerequisite: "ip"},
		OpCTCommit:      {parse: parseCommit, prerequisite: "ip"},
		OpCTCommitNAT:   {parse: thenNext, prerequisite: "ip"},
		OpCTClear:       {parse: bare},
		OpCTDNAT:        {parse: parseNAT, prerequisite: "ip"},
		OpCTSNAT:        {parse: parseNAT, prerequisite: "ip"},
		OpCTDNATInCZone: {parse: parseNAT, prerequisite: "ip"},
		OpCTSNATInCZone: {parse: parseNAT, prerequisite: "ip"},
		OpCTSNATToVIP:   {parse: bare},

		OpARP:        {parse: newPacket, prerequisite: "ip"},
		OpNDNS:       {parse: newPacket, prerequisite: "ip"},
		OpNDNA:       {parse: newPacket, prerequisite: "nd_ns"},
		OpNDNARouter: {parse: newPacket, prerequisite: "nd_ns"},
		OpICMP4:      {parse: newPacket, prerequisite: "ip4"},
		OpICMP4Error: {parse: newPacket, prerequisite: "ip4"},
		OpICMP6:      {parse: newPacket, prerequisite: "ip6"},
		OpICMP6Error: {parse: newPacket, prerequisite: "ip6"},
		OpTCPReset:   {parse: newPacket, prerequisite: "tcp"},
		OpSCTPAbort:  {parse: newPacket, prerequisite: "sctp"},
		OpReject:     {parse: newPacket},

		OpGetARP:      {parse: call(portField, ip4Field)},
		OpPutARP:      {parse: call(portField, ip4Field, macField)},
		OpLookupARP:   {parse: call(portField, ip4Field, macField), result: bitField},
		OpLookupARPIP: {parse: call(portField, ip4Field), result: bitField},
		OpGetND:       {parse: call(portField, ip6Field)},
		OpPutND:       {parse: call(portField, ip6Field, macField)},
		OpLookupND:    {parse: call(portField, ip6Field, macField), result: bitField},
		OpLookupNDIP:  {parse: call(portField, ip6Field), result: bitField},
		OpGetFDB:      {parse: call(macField), result: portField},
		OpPutFDB:      {parse: call(portField, macField)},
		OpLookupFDB:   {parse: call(portField, macField), result: bitField},

		OpCheckInPortSec:    {parse: call(), result: writableField},
		OpCheckOutPortSec:   {parse: call(), result: writableField},
		OpChkLBHairpin:      {parse: call(), result: bitField},
		OpChkLBHairpinReply: {parse: call(), result: bitField},
		OpChkLBAff:          {parse: call(), result: bitField},
		OpChkECMPNH:         {parse: call(), result: bitField},
		OpChkECMPNHMAC:      {parse: call(), result: bitField},
		OpCheckPktLarger:    {parse: numeric("a length", 0xffff), result: bitField},
		OpSetQueue:          {parse: numeric("a queue", 0xf000)},

		OpHandleSvcCheck:    {parse: call(portField)},
		OpHandleDHCPv6Reply: {parse: bare},
	})
}

// A shape is the kind of field that an action takes or gives.
type shape struct {
	name     string // empty for no field at all
	width    int    // 0 for any
	writable bool
}

var (
	anyField      = shape{name: "a field"}
	writableField = shape{name: "a field", writable: true}
	bitField      = shape{name: "a 1-bit field", width: 1}
	portField     = shape{name: "a port field", width: portWidth}
	ip4Field      = shape{name: "a 32-bit field", width: 32}
	macField      = shape{name: "a 48-bit field", width: 48}
	ip6Field      = shape{name: "a 128-bit field", width: 128}
)

// portWidth is the width of the tunnel key that a string field holds at run time.
const portWidth = 32
