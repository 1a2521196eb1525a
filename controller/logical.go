package controller

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ovngo/controller/internal/compile"
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	logicalFlows = engine.Rows(program, sb.LogicalFlowTable)

	flowsOfGroup     = engine.Referrers(program, sb.LogicalFlowColumns.LogicalDPGroup)
	datapathsOfGroup = engine.Members(program, sb.LogicalDPGroupColumns.Datapaths)
	activeInGroup    = engine.NewIndex[sb.LogicalDPGroup, datapath](program, "active datapaths of groups")

	sharedCompilations = engine.NewMemoFunc(program, compileShared, func(_, _ sharedCompilation) bool { return false })
)

func init() {
	logicalFlows.Each(installOwnFlow)
	datapathsOfGroup.Each(noteGroupMember)
	engine.Join(flowsOfGroup, activeInGroup, installGroupFlow)
}

// installOwnFlow installs a flow that belongs to one datapath.
func installOwnFlow(r *engine.Run, flow sb.LogicalFlow) {
	row := flow.LogicalDatapath(r)
	if row.IsZero() {
		return
	}
	if d, ok := activeDatapath(r, row); ok && appliesHere(r, flow) {
		install(r, flow, d, compileFor(r, flow, d))
	}
}

func noteGroupMember(r *engine.Run, group sb.LogicalDPGroup, row sb.DatapathBinding) {
	if d, ok := activeDatapath(r, row); ok {
		activeInGroup.Add(r, group, d)
	}
}

// installGroupFlow installs a flow in one datapath of its group.
func installGroupFlow(r *engine.Run, _ sb.LogicalDPGroup, flow sb.LogicalFlow, d datapath) {
	if !appliesHere(r, flow) {
		return
	}
	shared := sharedCompilations.Get(r, sharedFlow{flow, d.isSwitch})
	if shared.namesPort {
		shared.flow = compileFor(r, flow, d)
	}
	install(r, flow, d, shared.flow)
}

// appliesHere is false for a flow that its northd has tied to a port elsewhere.
func appliesHere(r *engine.Run, flow sb.LogicalFlow) bool {
	name := flow.Tags(r).Get("in_out_port")
	if name == "" {
		return true
	}
	port, ok := portsByName.Only(r, name)
	return ok && meetsPipelines(r, port)
}

type sharedFlow struct {
	flow     sb.LogicalFlow
	isSwitch bool
}

// A sharedCompilation serves every datapath of a kind, unless the flow names a
// port, which means something else in each.
type sharedCompilation struct {
	flow      compile.Flow
	namesPort bool
}

func compileShared(r *engine.Run, s sharedFlow) sharedCompilation {
	names := resolver{run: r}
	flow, err := compileFlow(r, s.flow, compile.Target{IsSwitch: s.isSwitch}, &names)
	if names.askedForPort {
		return sharedCompilation{namesPort: true}
	}
	return sharedCompilation{flow: reportCompilation(r, s.flow, flow, err)}
}

func compileFor(r *engine.Run, row sb.LogicalFlow, d datapath) compile.Flow {
	flow, err := compileFlow(r, row, compile.Target{IsSwitch: d.isSwitch}, &resolver{run: r, datapath: d.row})
	return reportCompilation(r, row, flow, err)
}

func compileFlow(r *engine.Run, row sb.LogicalFlow, target compile.Target, names *resolver) (compile.Flow, error) {
	match, err := expandTemplates(r, row.Match(r))
	if err != nil {
		return compile.Flow{}, fmt.Errorf("match: %w", err)
	}
	actions, err := expandTemplates(r, row.Actions(r))
	if err != nil {
		return compile.Flow{}, fmt.Errorf("actions: %w", err)
	}
	logical, err := compile.Parse(stageOf(r, row), match, actions)
	if err != nil {
		return compile.Flow{}, err
	}
	names.flow, target.Meter = row, controllerMeter(r, row)
	return logical.Compile(target, names)
}

func stageOf(r *engine.Run, row sb.LogicalFlow) lang.Stage {
	if row.Pipeline(r) == "egress" {
		return lang.Stage{Pipeline: lang.Egress, Table: int(row.TableID(r))}
	}
	return lang.Stage{Pipeline: lang.Ingress, Table: int(row.TableID(r))}
}

// reportCompilation reports what a flow lost in translation, and returns the rest.
func reportCompilation(r *engine.Run, row sb.LogicalFlow, flow compile.Flow, err error) compile.Flow {
	c := &sb.LogicalFlowColumns
	if err != nil {
		problems.Report(r, faultyColumn(err), row.UUID(), "the flow is left out: %v", err)
		return compile.Flow{}
	}
	for _, skipped := range flow.Skipped {
		problems.Report(r, c.Match.Column, row.UUID(), "%v", skipped)
	}
	return flow
}

// faultyColumn goes by the word with which package compile begins its errors.
func faultyColumn(err error) *ovsdb.Column {
	name, _, _ := strings.Cut(err.Error(), ":")
	return cmp.Or(sb.LogicalFlowTable.Column(name), sb.LogicalFlowColumns.TableID.Column)
}

// A placement says what becomes of each match of one clause of a logical flow.
type placement struct {
	datapath uint32
	table    uint8
	priority uint16
	effect   effect
}

func (p placement) add(r *engine.Run, match openflow.Match) {
	match = match.WithUint(layout.Datapath, uint64(p.datapath))
	candidates.Add(r, openflow.FlowKey{Table: p.table, Priority: p.priority, Match: match}, p.effect)
}

func install(r *engine.Run, row sb.LogicalFlow, d datapath, flow compile.Flow) {
	whole := placement{d.key, flow.Table, uint16(row.Priority(r)), effect{actions: flow.Actions, origin: row.UUID()}}
	for i, term := range flow.Terms {
		if len(term.Clauses) == 1 {
			installClause(r, d, whole, term.Clauses[0])
			continue
		}
		if slices.ContainsFunc(term.Clauses, func(c compile.Clause) bool { return lacksPorts(r, d, whole, c) }) {
			continue
		}
		id := conjunctionIDs.Get(r, conjunction{row, i, d.key, flow.Table})
		if id == 0 {
			problems.Report(r, sb.LogicalFlowColumns.Match.Column, row.UUID(), "part of the flow is left out: no conjunction id is free for it")
			continue
		}
		whole.add(r, term.Base.WithUint(openflow.ConjID, uint64(id)))
		for n, clause := range term.Clauses {
			part := whole
			part.effect.actions, part.effect.isClause = openflow.Conjunction(id, n+1, len(term.Clauses)), true
			installClause(r, d, part, clause)
		}
	}
}

// lacksPorts is true of a clause of port groups that have no port to match here.
// Its conjunction cannot hold, so a chassis is spared the address sets of the
// security groups that it has no member of.
func lacksPorts(r *engine.Run, d datapath, p placement, clause compile.Clause) bool {
	return len(clause.Matches) == 0 && !slices.ContainsFunc(clause.Sets, func(ref compile.SetRef) bool {
		if !ref.IsPortGroup {
			return true
		}
		group, _ := portGroupsByName.Only(r, strconv.Itoa(int(d.key))+"_"+ref.Name)
		return portGroupKeys.Any(r, portGroupPart{group, d.row, testsPresentPort(p, ref)})
	})
}

func installClause(r *engine.Run, d datapath, p placement, clause compile.Clause) {
	for _, match := range clause.Matches {
		p.add(r, match)
	}
	for _, ref := range clause.Sets {
		useSet(r, d, p, ref)
	}
}

// resolver answers the compiler from a run, which so depends on what the flow names.
type resolver struct {
	run          *engine.Run
	flow         sb.LogicalFlow
	datapath     sb.DatapathBinding // zero if the flow is compiled for all
	askedForPort bool
}

func (x *resolver) PortKey(name string) (uint32, bool) {
	if name == "none" { // what get_fdb gives for an unknown address
		return 0, true
	}
	r := x.run
	if x.askedForPort = true; x.datapath.IsZero() {
		return 0, false
	}
	if port, ok := portsByName.Only(r, name); ok && port.Datapath(r) == x.datapath {
		return keyOf(r, port), true
	}
	return groupsByName.Only(r, groupName{x.datapath, name})
}

func (x *resolver) IsResident(name string) bool {
	port, ok := portsByName.Only(x.run, name)
	return ok && isResident(x.run, port)
}

func (x *resolver) TunnelTo(name string) (openflow.Port, bool) {
	port, _ := portsByName.Only(x.run, name)
	chassis, ok := remoteChassis(x.run, port)
	if !ok {
		return 0, false
	}
	ofport := tunnels.Get(x.run, farEnd{chassis: chassis}).ofport
	return ofport, ofport != 0
}

func (x *resolver) AddressSet(name string) ([]string, bool) {
	row, ok := addressSetsByName.Only(x.run, name)
	return row.Addresses(x.run).Slice(), ok
}
