package northd

import (
	"cmp"
	"fmt"
	"maps"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

// maxJumps is how many jumps in a row a packet can make. Each takes one of the 64
// steps backwards that Open vSwitch allows for the packet's whole journey.
const maxJumps = 16

// chain is those of a router's policies that have one name in their chain column.
// Evaluation starts in the one without a name.
type chain struct {
	on   router
	name string
}

type jump struct {
	from chain
	to   string
}

var (
	chains      = engine.NewSet[chain](program, "policy chains")
	jumpTargets = engine.NewIndex[chain, string](program, "jumps by chain")
	// innerJumps lead to a chain that jumps in its turn. No others can be part
	// of a loop, so a router can have any number of those at no cost to the search.
	innerJumps   = engine.NewIndex[router, jump](program, "jumps to chains that jump")
	refusedJumps = engine.NewMemoFunc(program, refuseJumps, maps.Equal)
	jumpFaults   = engine.NewMemo(program, faultOfJump)
)

func init() { jumpTargets.Each(listInnerJump) }

func (p policy) chain(r *engine.Run) chain {
	name, _ := p.row.Chain(r)
	return chain{p.on, name}
}

func (c chain) entered() match.Match {
	if c.name == "" {
		return register.InChain.Off
	}
	return register.InChain.On.And(register.Chain.Is(digestOf(c.name)))
}

func (p policy) joinChain(r *engine.Run) {
	chains.Add(r, p.chain(r))
	if to, _ := p.row.JumpChain(r); to != "" && p.row.Action(r) == "jump" {
		jumpTargets.Add(r, p.chain(r), to)
	}
}

func listInnerJump(r *engine.Run, from chain, to string) {
	if jumpTargets.Any(r, chain{from.on, to}) {
		innerJumps.Add(r, from.on, jump{from, to})
	}
}

// jump evaluates the stage again, among the policies of another chain. There is no return.
func (p policy) jump(r *engine.Run) (action.Action, bool) {
	to, _ := p.row.JumpChain(r)
	if fault := jumpFaults.Get(r, jump{p.chain(r), to}); fault != "" {
		problems.Report(r, policyColumns.JumpChain.Column, p.row.UUID(), "the jump to chain %q has no effect: %s", to, fault)
		return action.Action{}, false
	}
	return action.Join(register.InChain.Set, register.Chain.Set(digestOf(to)), goTo(stage.Policy)), true
}

func faultOfJump(r *engine.Run, j jump) string {
	switch {
	case j.to == "":
		return "it needs a jump_chain"
	case !chains.Has(r, chain{j.from.on, j.to}):
		return "the router has no policy in that chain"
	case !innerJumps.Has(r, j.from.on, j):
		return ""
	}
	return refusedJumps.Get(r, j.from.on)[j]
}

// refuseJumps finds the jumps to leave out so that the rest have no loop and no
// run longer than maxJumps. It searches in the order of names, from the first chain.
func refuseJumps(r *engine.Run, rt router) map[jump]string {
	jumps := innerJumps.Sorted(r, rt, func(a, b jump) int {
		return cmp.Or(strings.Compare(a.from.name, b.from.name), strings.Compare(a.to, b.to))
	})
	s := jumpSearch{jumps: map[string][]jump{}, longest: map[string]int{}, refused: map[jump]string{}}
	for _, j := range jumps {
		s.jumps[j.from.name] = append(s.jumps[j.from.name], j)
	}
	for _, j := range jumps {
		s.visit(j.from.name)
	}
	return s.refused
}

type jumpSearch struct {
	jumps   map[string][]jump
	longest map[string]int // the most jumps in a row from a chain, or zero while it is being visited
	refused map[jump]string
}

func (s jumpSearch) visit(name string) int {
	if longest, seen := s.longest[name]; seen {
		return longest
	}
	s.longest[name] = 0
	longest := 1
	for _, j := range s.jumps[name] {
		switch further := s.visit(j.to); further {
		case 0:
			s.refused[j] = "it would close a loop of jumps"
		case maxJumps:
			s.refused[j] = fmt.Sprintf("it would allow more than %d jumps in a row", maxJumps)
		default:
			longest = max(longest, 1+further)
		}
	}
	s.longest[name] = longest
	return longest
}
