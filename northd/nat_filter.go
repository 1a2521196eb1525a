package northd

import (
	"errors"
	"fmt"
	"strings"

	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/schema/nb"
)

// natFilter narrows a NAT rule to some of its packets.
type natFilter struct {
	// allowed and exempted name address sets, for the far end of a connection.
	allowed, exempted string
	user              match.Match
	priority          int
}

// An exemption is a flow just above its rule's, so rules are two apart. The 16
// bits of a flow's priority leave room for that up to spacedPriorities.
const (
	plainNATPriority   = 100
	matchedNATPriority = 2000
	spacedPriorities   = 25000
)

type setOfFamily struct {
	set    nb.AddressSet
	family *family
}

var (
	setsOfNAT = engine.NewIndex[nb.AddressSet, struct{}](program, "address sets of NAT rules")
	// setFamilies has the IP versions in those sets. For a member of the wrong
	// one, controllers would leave out the whole flow.
	setFamilies = engine.NewSet[setOfFamily](program, "IP versions in address sets")
)

func init() {
	natRows.Each(listSetsOfNAT)
	engine.Join(setsOfNAT, listedAddresses, listSetFamily)
}

func listSetsOfNAT(r *engine.Run, _ nb.LogicalRouter, row nb.NAT) {
	for _, set := range []nb.AddressSet{row.AllowedExtIPs(r), row.ExemptedExtIPs(r)} {
		if !set.IsZero() {
			setsOfNAT.Add(r, set, struct{}{})
		}
	}
}

// listSetFamily passes over a malformed member, which is left out of SB.
func listSetFamily(r *engine.Run, set nb.AddressSet, _ struct{}, member string) {
	if _, err := lang.ParseInteger(member); err != nil {
		return
	}
	f := ipv4
	if strings.Contains(member, ":") {
		f = ipv6
	}
	setFamilies.Add(r, setOfFamily{set, f})
}

// flowPriority puts rules with a match first. Of the others, those of higher
// rank come first, and then those that allow only some addresses.
func (f natFilter) flowPriority(rank int) int {
	switch {
	case f.user != match.All:
		return matchedNATPriority + f.priority + min(f.priority, spacedPriorities)
	case f.allowed != "":
		return plainNATPriority + 4*rank + 2
	}
	return plainNATPriority + 4*rank
}

// selects matches the packets that the filter lets through, exemptions aside.
func (f natFilter) selects(far field.IP) match.Match { return inSet(far, f.allowed).And(f.user) }

// inSet holds for every address if there is no set. readSet has checked its name.
func inSet(f field.IP, name string) match.Match {
	if name == "" {
		return match.All
	}
	m, _ := field.InAddressSet(f, name)
	return m
}

// exempt lets packets past all later rules too: controllers would turn "not in
// the set" into a flow for nearly every bit of every member.
func (n natRule) exempt(flows flowWriter, scope natScope, far field.IP) {
	if n.exempted != "" {
		flows.add(scope.stage, scope.priority+1, match.And(scope.packets, n.here(), inSet(far, n.exempted)), action.Next)
	}
}

func (n *natRule) readAllowed(r *engine.Run) (err error) {
	n.allowed, err = n.readSet(r, n.row.AllowedExtIPs(r))
	return err
}

func (n *natRule) readExempted(r *engine.Run) (err error) {
	if n.exempted, err = n.readSet(r, n.row.ExemptedExtIPs(r)); n.allowed != "" && n.exempted != "" {
		return errors.New("it has allowed_ext_ips too, and can have only one of the two")
	}
	return err
}

func (n *natRule) readSet(r *engine.Run, set nb.AddressSet) (string, error) {
	if set.IsZero() {
		return "", nil
	}
	name := set.Name(r)
	for _, f := range families {
		if f != n.family() && setFamilies.Has(r, setOfFamily{set, f}) {
			return "", fmt.Errorf("address set %q has a member that is not of the IP version of %s", name, n.external)
		}
	}
	_, err := field.InAddressSet(n.family().src, name)
	return name, err
}

func (n *natRule) readMatch(r *engine.Run) (ok bool) {
	priority := int(n.row.Priority(r))
	if n.row.Match(r) == "" {
		if priority != 0 {
			problems.Report(r, natColumns.Priority.Column, n.row.UUID(), "it is ignored: only a rule with a match has a priority")
		}
		return true
	}
	if n.exempted != "" && priority >= spacedPriorities {
		problems.Report(r, natColumns.Priority.Column, n.row.UUID(),
			"its exemptions rank with rules of priority %d: use a priority below %d", priority+1, spacedPriorities)
	}
	n.priority = priority
	n.user, ok = userMatch(r, n.on.row, natColumns.Match.Column, n.row.UUID())
	return ok
}
