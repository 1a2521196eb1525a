// Package engine keeps the results of rules up to date as their inputs change.
//
// A rule is a pure function of one key. It reads database rows and
// collections through a Run, which records each read, and adds to other
// collections through the same Run, which records each output. When something
// that a run read changes, the engine withdraws the run's outputs and runs it
// again. Collections count their producers, so only a real difference goes on.
//
//	rows, Inputs ──▶ rule ──▶ Set, Index ──▶ rule ──▶ Output ──▶ Watch
//	      └──▶ Memo ──┘           └──▶ Join, Reach, Allocator ──┘
//
// A Program holds the declarations, usually in package variables. An Engine
// holds one state of a Program. It starts no goroutine and reads no clock, and
// one goroutine at a time may use it:
//
//	e.Apply(changes) // and Input.Set
//	e.Settle()       // Watch callbacks note what was touched
//	x.Has(e.Peek(), k)
//
// Declarations may come in any order: the engine learns which rule feeds which
// from the reads and writes it sees. A rule must not depend on its own
// outputs; Reach covers the one recursion that networks need.
package engine
