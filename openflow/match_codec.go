package openflow

import "fmt"

const matchTypeOXM = 1

// Fields that a switch reports in place of InPort and VLANTCI, and one that says only "this is Ethernet".
var (
	oxmInPort     = oxm(0)
	oxmVLANVID    = oxm(6)
	oxmVLANPCP    = oxm(7)
	oxmPacketType = oxm(44)
)

// match appends m as an ofp_match (OpenFlow 1.5.1, 7.2.3.1).
func (w writer) match(m Match) writer {
	start := len(w)
	w = w.u16(matchTypeOXM).u16(0).terms(m)
	w.putLen(start+2, start)
	return w.align(start)
}

// terms appends m as a bare list of fields.
func (w writer) terms(m Match) writer {
	for t := range m.Terms() {
		f := t.Field
		if f == InPort {
			w = w.u32(uint32(oxmInPort) | 4).u32(Port(t.Value.Lo).wire())
			continue
		}
		// Without a mask, the switch would also test the four bits above the TCP flags.
		w = appendOXM(w, fields[f].standard, f.size(), t.Value, t.Mask, t.Mask != f.Mask() || f == TCPFlags)
	}
	return w
}

// An oxmEntry is one field as it is on the wire.
type oxmEntry struct {
	header  oxmHeader
	payload []byte
}

func (r *reader) oxm() oxmEntry {
	h := oxmHeader(r.u32())
	return oxmEntry{h, r.take(h.length())}
}

// term decodes e. It reports false if no Field can hold it.
func (e oxmEntry) term() (t Term, known bool) {
	size := len(e.payload)
	t.Value, t.Mask = readValue(e.payload), Ones(128)
	if e.header.masked() {
		size /= 2
		t.Value, t.Mask = readValue(e.payload[:size]), readValue(e.payload[size:])
	}
	switch e.header.id() {
	case oxmInPort:
		t.Field, known = InPort, size == 4
	case oxmVLANVID:
		t.Field, t.Mask, known = VLANTCI, t.Mask.And(Ones(13)), size == 2
	case oxmVLANPCP:
		t, known = Term{VLANTCI, t.Value.Lsh(13), VLANPCP().Mask()}, size == 1
	default:
		t.Field, known = fieldByID[e.header.id()]
		// The switch leaves out the leading zeros of a Geneve option.
		known = known && (size == t.Field.size() || t.Field >= tunMetadata0 && size < t.Field.size())
	}
	t.Mask = t.Mask.And(t.Field.Mask())
	t.Value = t.Value.And(t.Mask)
	return t, known
}

// decodeTerms decodes a bare list of fields. It returns those that no Field can hold as they were on the wire.
func decodeTerms(list []byte) (m Match, foreign []byte, err error) {
	r := reader{rest: list}
	for r.more() {
		e := r.oxm()
		if t, known := e.term(); known {
			m = m.With(t.Field, t.Value, t.Mask)
		} else if e.header.id() != oxmPacketType || !readValue(e.payload).IsZero() {
			foreign = writer(foreign).u32(uint32(e.header)).bytes(e.payload)
		}
	}
	if r.short {
		return Match{}, nil, fmt.Errorf("in a list of fields: %w", errTruncated)
	}
	return m, foreign, nil
}
