package openflow

import "fmt"

// A reference is a flow's use of a group or a meter.
type reference struct {
	kind referenceKind
	id   uint32
}

type referenceKind uint8

const (
	usesGroup referenceKind = iota
	usesMeter
	// usesControllerMeter differs from usesMeter in that the switch takes the flow even if it lacks the meter. The
	// flow then stays unmetered until it is written again.
	usesControllerMeter
)

func (ref reference) String() string {
	if ref.kind == usesGroup {
		return fmt.Sprintf("group %d", ref.id)
	}
	return fmt.Sprintf("meter %d", ref.id)
}

// references calls visit for each use of a group or a meter in a.
func (a Actions) references(visit func(reference)) {
	const niciraHeaderLen, nestedAt = 10, 16
	walkTLVs(a.wire, func(kind uint16, action string) {
		switch {
		case kind == actGroup && len(action) >= 8:
			visit(reference{usesGroup, uint32(readValue(action[4:8]).Lo)})
		case kind == actMeter && len(action) >= 8:
			visit(reference{usesMeter, uint32(readValue(action[4:8]).Lo)})
		case kind == actExperimenter && len(action) >= nestedAt:
			switch readValue(action[4:niciraHeaderLen]).Lo {
			case niciraVendor<<16 | nxClone:
				Actions{action[nestedAt:]}.references(visit)
			case niciraVendor<<16 | nxController:
				walkTLVs(action[nestedAt:], func(kind uint16, property string) {
					if kind == controllerMeter {
						visit(reference{usesControllerMeter, uint32(readValue(property[4:]).Lo)})
					}
				})
			}
		}
	})
}

// walkTLVs visits the actions or properties in s, each with its header, up to the first that is malformed.
func walkTLVs(s string, visit func(kind uint16, whole string)) {
	for len(s) >= 4 {
		n := int(s[2])<<8 | int(s[3])
		if n < 4 || n+padding(n) > len(s) {
			return
		}
		visit(uint16(s[0])<<8|uint16(s[1]), s[:n])
		s = s[n+padding(n):]
	}
}

// users indexes the wanted flows by what they use. A switch that deletes a group or a meter also deletes, without a
// word, the flows that use it; the index keeps the ledger of flows true through that.
type users map[reference]map[FlowKey]struct{}

func (u users) add(key FlowKey, a Actions) {
	a.references(func(ref reference) {
		if u[ref] == nil {
			u[ref] = map[FlowKey]struct{}{}
		}
		u[ref][key] = struct{}{}
	})
}

func (u users) remove(key FlowKey, a Actions) {
	a.references(func(ref reference) {
		if delete(u[ref], key); len(u[ref]) == 0 {
			delete(u, ref)
		}
	})
}
