// Package stage lays out the logical pipelines. docs/pipeline.md is generated from it.
package stage

import (
	"slices"

	"ovngo/internal/lang"
	"ovngo/northd/internal/action"
)

// Pipeline is the stages that a packet passes on one side of a datapath.
type Pipeline struct {
	Title     string
	Router    bool
	Direction lang.Pipeline
	Stages    []*Stage
	prefix    string
}

// These come first: Go would put off a stage that names one until it is set,
// and so change the order of the stages.
var next, drop, output = action.Next, action.Drop, action.Output

// The four pipelines.
var (
	SwitchIngress = &Pipeline{Title: "Switch ingress", Direction: lang.Ingress, prefix: "ls_in_"}
	SwitchEgress  = &Pipeline{Title: "Switch egress", Direction: lang.Egress, prefix: "ls_out_"}
	RouterIngress = &Pipeline{Title: "Router ingress", Router: true, Direction: lang.Ingress, prefix: "lr_in_"}
	RouterEgress  = &Pipeline{Title: "Router egress", Router: true, Direction: lang.Egress, prefix: "lr_out_"}

	Pipelines = []*Pipeline{SwitchIngress, SwitchEgress, RouterIngress, RouterEgress}
)

// Stage is one logical table.
type Stage struct {
	Pipeline  *Pipeline
	Table     int
	Name      string
	Otherwise action.Action // for a packet that no flow of the stage matches
	Purpose   string
}

// add appends a stage. Go initialises the variables of a file in the order in
// which they are written, so that order is the pipeline's.
func (p *Pipeline) add(name string, otherwise action.Action, purpose string) *Stage {
	s := &Stage{p, len(p.Stages), p.prefix + name, otherwise, purpose}
	p.Stages = append(p.Stages, s)
	return s
}

// Span lists the stages from first to last of one pipeline.
func Span(first, last *Stage) []*Stage {
	if first.Pipeline != last.Pipeline {
		panic(first.Name + " and " + last.Name + " are in different pipelines")
	}
	return slices.Clone(first.Pipeline.Stages[first.Table : last.Table+1])
}
