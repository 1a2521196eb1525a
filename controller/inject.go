package controller

import (
	"errors"
	"fmt"

	"ovngo/controller/internal/compile"
	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

func (l *loop) inject(microflow string) error {
	out, err := injection(l.core.engine.Peek(), microflow)
	if err != nil {
		return fmt.Errorf("cannot inject the packet: %w", err)
	}
	return l.outlet.send(out)
}

// injection makes the packet that a microflow describes, as if it came from the interface of its inport.
func injection(r *engine.Run, microflow string) (out openflow.PacketOut, err error) {
	name, err := inportOf(microflow)
	if err != nil {
		return out, err
	}
	port, _ := portsByName.Only(r, name)
	a, attached := attachments.Only(r, port)
	if !attached {
		return out, fmt.Errorf("port %q has no interface on this chassis", name)
	}
	logical, err := compile.Parse(lang.Stage{Pipeline: lang.Ingress}, microflow, "drop;")
	if err != nil {
		return out, err
	}
	flow, err := logical.Compile(compile.Target{}, &resolver{run: r, datapath: port.Datapath(r)})
	if err != nil {
		return out, err
	}
	headers, err := soleMatch(flow)
	if err != nil {
		return out, err
	}
	if out.Packet, err = packet.Compose(headers.Without(layout.InPort)); err != nil {
		return out, err
	}
	if a.vlan != 0 {
		out.Actions = openflow.PushVLAN(a.ethType).Then(openflow.Load(vlanID, openflow.Uint(vlanPresent|uint64(a.vlan))))
	}
	out.Metadata, out.Actions = arrivingOn(a.ofport), out.Actions.Then(openflow.Resubmit(layout.TablePhysicalToLogical))
	return out, nil
}

func inportOf(microflow string) (string, error) {
	match, err := lang.ParseMatch(microflow)
	if err != nil {
		return "", err
	}
	if len(match.AddressSets())+len(match.PortGroups()) > 0 {
		return "", errors.New("a microflow gives each field one value, so it cannot name a set")
	}
	for leaf := range lang.Leaves(match.Expr()) {
		if c, ok := leaf.(*lang.Compare); ok && c.Symbol.Field == lang.InPort && c.Relation == lang.Eq && len(c.Values) == 1 {
			return c.Values[0].Text, nil
		}
	}
	return "", errors.New(`the microflow must name its port, as in inport == "vm1"`)
}

func soleMatch(flow compile.Flow) (openflow.Match, error) {
	if len(flow.Terms) == 0 {
		return openflow.Match{}, errors.New("no packet fits the microflow")
	}
	if clauses := flow.Terms[0].Clauses; len(flow.Terms) == 1 && len(clauses) == 1 && len(clauses[0].Matches) == 1 {
		return clauses[0].Matches[0], nil
	}
	return openflow.Match{}, errors.New("the microflow leaves a choice: give each field one value, and say ip4 or ip6")
}
