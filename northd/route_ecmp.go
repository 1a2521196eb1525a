package northd

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

// maxPaths keeps the OpenFlow group of a route or policy within one message.
const maxPaths = 1024

// digestOf stands for a name in a register. Unlike a serial number it needs no
// memory across restarts, and no flow changes when another name comes or goes.
func digestOf(name string) uint64 {
	sum := sha256.Sum256([]byte(name))
	return binary.BigEndian.Uint64(sum[:])
}

// takeOneOf spreads connections over paths, which are sorted and distinct. The
// chosen one is taken in the following stage, by flows that all routes or
// policies with those paths share.
func (rt router) takeOneOf(r *engine.Run, paths []path, following *stage.Stage) action.Action {
	ways, texts := make([]action.Action, len(paths)), []string{following.Name}
	for i, p := range paths {
		ways[i] = p.take(r)
		texts = append(texts, ways[i].String())
		if p.nextHop.Is6() {
			solicitedHops.Add(r, rt, p.nextHop)
		}
	}
	if len(ways) == 1 {
		return ways[0]
	}
	group := digestOf(strings.Join(texts, "\n"))
	for i, way := range ways {
		rt.flows(r).add(following, 100, register.ECMPGroup.Is(group).And(register.ECMPMember.Is(i+1)), way)
	}
	return action.Join(register.ECMPGroup.Set(group), action.Select(register.ECMPMember, len(ways)))
}

// replySymmetrically records, in a connection that comes in by the route's
// port, the neighbour that it came from. Replies go back there, past routes and
// policies. Every inbound packet renews the record, so it follows a sender that
// changes path, and needs none of the learnt flows that 23.03 lets time out.
func (route staticRoute) replySymmetrically(r *engine.Run, target routeTarget) {
	if !boolOption(r, routeColumns.Options, route.row, "ecmp_symmetric_reply", false) || route.discards() {
		return
	}
	if !target.on.isGateway(r) {
		problems.Report(r, routeColumns.Options.Column, route.row.UUID(),
			"ecmp_symmetric_reply has no effect: it needs a gateway router, one with options:chassis")
		return
	}
	p, flows := route.port, target.on.flows(r)
	key, _ := portKeys.Get(r, p.name)
	routed, other := target.fields()
	inbound, outbound := field.InPort.Is(p.name).And(within(other, target.prefix)), within(routed, target.prefix)

	flows.add(stage.Defragment, 40, inbound, action.Track)
	flows.add(stage.Defragment, 40, outbound, action.Track)
	flows.add(stage.ECMPStateful, 100, match.And(inbound, match.Not(match.Reply), match.Or(match.New, match.Established)),
		action.Commit(field.ReplyMAC.Copy(field.EthSrc), field.ReplyPort.Set(key)), action.Next)
	flows.add(stage.Route, symmetricReplyPriority, match.And(outbound, match.Reply, field.ReplyPort.Is(key)),
		action.DecrementTTL, register.SymmetricReply.Set, p.leave(r))
	flows.add(stage.Policy, math.MaxUint16, register.SymmetricReply.On, action.Next)
	flows.add(stage.Resolve, 200, register.SymmetricReply.On, field.EthDst.Copy(field.ReplyMAC), action.Next)
}
