package faults

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

// A state is a register: how many writes it has had, and the tag of the last.
type state struct {
	Count int    `json:"index"`
	Last  string `json:"sink"`
}

type operation struct {
	client    string
	member    *member
	register  int
	tag       string // of a write
	tenure    string // of a write by one that held the lock throughout, as far as it was told
	call, end int64
	answered  bool
	saw       state // before any write
}

type history struct {
	start time.Time

	mu         sync.Mutex
	operations []operation
	complaints []error
}

func (h *history) now() int64 { return int64(time.Since(h.start)) }

func (h *history) add(op operation) {
	op.end = h.now()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.operations = append(h.operations, op)
}

func (h *history) complain(err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.complaints = append(h.complaints, err)
}

// writesSince returns the acknowledged writes that began after a time.
func (h *history) writesSince(since int64) (writes []operation) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, op := range slices.Backward(h.operations) {
		if op.end < since {
			break
		} else if op.call >= since && op.answered && op.tag != "" {
			writes = append(writes, op)
		}
	}
	return writes
}

var model = porcupine.Model{
	Init: func() any { return state{} },
	Step: func(before, input, _ any) (bool, any) {
		s, op := before.(state), input.(operation)
		fits := !op.answered || op.saw == s
		if op.tag != "" {
			s = state{s.Count + 1, op.tag}
		}
		return fits, s
	},
}

// checkRegister judges the operations on one register, given its final count and the tags that it has.
func checkRegister(operations []operation, count int, tags []string) error {
	ran := map[string]bool{}
	for _, tag := range tags {
		ran[tag] = true
	}
	if count != len(ran) {
		return fmt.Errorf("%d writes were counted %d times", len(ran), count)
	}
	var events []porcupine.Operation
	var writes []operation
	for _, op := range operations {
		switch {
		case op.tag == "":
		case op.answered && !ran[op.tag]:
			return fmt.Errorf("write %s was acknowledged, and is lost", op.tag)
		case op.answered:
			writes = append(writes, op)
		case ran[op.tag]:
			op.end = math.MaxInt64
		default:
			continue
		}
		delete(ran, op.tag)
		events = append(events, porcupine.Operation{Input: op, Call: op.call, Return: op.end})
	}
	if len(ran) > 0 {
		return fmt.Errorf("writes that were refused have run: %v", ran)
	}
	if result := porcupine.CheckOperationsTimeout(model, events, 10*time.Minute); result != porcupine.Ok {
		return fmt.Errorf("the history of %d operations is not found linearizable: %s", len(events), result)
	}
	return checkTenures(writes)
}

// checkTenures wants nobody else's write between two that a client made while it held the lock.
func checkTenures(writes []operation) error {
	slices.SortFunc(writes, func(a, b operation) int { return cmp.Compare(a.saw.Count, b.saw.Count) })
	last := map[string]operation{}
	for _, op := range writes {
		if previous, ok := last[op.tenure]; ok && op.tenure != "" && op.saw.Last != previous.tag {
			return fmt.Errorf("two holders of the lock: %s came between %s and %s", op.saw.Last, previous.tag, op.tag)
		}
		last[op.tenure] = op
	}
	return nil
}

func TestCheckerFindsEachKindOfViolation(t *testing.T) {
	write := func(tag, tenure string, at int64, saw state) operation {
		return operation{tag: tag, tenure: tenure, call: at, end: at + 1, answered: true, saw: saw}
	}
	first, unknown := write("a", "A", 0, state{}), operation{tag: "b", call: 2, end: 3}
	for want, err := range map[string]error{
		"<nil>":         errors.Join(checkRegister([]operation{first, unknown}, 1, []string{"a"}), checkRegister([]operation{first, unknown}, 2, []string{"a", "b"})),
		"is lost":       checkRegister([]operation{first}, 0, nil),
		"counted 2":     checkRegister([]operation{first}, 2, []string{"a"}),
		"refused":       checkRegister([]operation{first}, 2, []string{"a", "b"}),
		"linearizable:": checkRegister([]operation{first, {call: 2, end: 3, answered: true}}, 1, []string{"a"}),
		"two holders":   checkRegister([]operation{first, unknown, write("c", "A", 4, state{2, "b"})}, 3, []string{"a", "b", "c"}),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
