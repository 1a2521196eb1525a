package openflow

import (
	"cmp"
	"fmt"
)

// SetField sets the whole of f.
func SetField(f Field, value Value) Actions { return Load(f.All(), value) }

// Load sets the bits of dst. Bit 0 of value goes to the first of them.
func Load(dst Subfield, value Value) Actions {
	if err := cmp.Or(dst.checkWrite(), checkFits(value, dst)); err != nil {
		return invalid("set_field", err)
	}
	return SetMasked(dst.Field, value.Lsh(dst.Offset), dst.Mask())
}

func checkFits(value Value, s Subfield) error {
	if value.BitLen() > s.Bits {
		return fmt.Errorf("%v does not fit in %v", value, s)
	}
	return nil
}

// SetMasked sets the bits of f under mask to those of value. Bits beyond the field's width are dropped.
func SetMasked(f Field, value, mask Value) Actions {
	if err := f.All().checkWrite(); err != nil {
		return invalid("set_field", err)
	}
	if mask = mask.And(f.Mask()); mask.IsZero() {
		return Actions{}
	}
	value, masked, size := value.And(mask), mask != f.Mask(), f.size()
	switch { // the switch reports a Geneve option without its leading zeros
	case f >= tunMetadata0 && masked:
		size = (mask.BitLen() + 7) / 8
	case f >= tunMetadata0:
		size = (value.BitLen() + 7) / 8
	}
	w := appendOXM(newAction(actSetField), fields[f].standard, size, value, mask, masked)
	return writer(w).endAction("set_field")
}

// SetFields sets every bit that m tests to the value that it is tested for. With [Match.Pipeline], it
// restores the metadata of a packet.
func SetFields(m Match) Actions {
	var lists []Actions
	for t := range m.Terms() {
		lists = append(lists, SetMasked(t.Field, t.Value, t.Mask))
	}
	return Concat(lists...)
}

// Move copies src to dst, which must be equally wide.
func Move(src, dst Subfield) Actions {
	if err := cmp.Or(src.checkRead(), dst.checkWrite(), checkSameWidth(src, dst)); err != nil {
		return invalid("move", err)
	}
	return newAction(actCopyField).u16(uint16(src.Bits)).u16(uint16(src.Offset)).u16(uint16(dst.Offset)).zeros(2).
		u32(src.Field.standardHeader()).u32(dst.Field.standardHeader()).endAction("move")
}

func checkSameWidth(src, dst Subfield) error {
	if src.Bits != dst.Bits {
		return fmt.Errorf("%v and %v differ in width", src, dst)
	}
	return nil
}

// Push puts src on the stack.
func Push(src Subfield) Actions { return stackAction("push", nxPush, src, src.checkRead()) }

// Pop takes the top of the stack into dst.
func Pop(dst Subfield) Actions { return stackAction("pop", nxPop, dst, dst.checkWrite()) }

func stackAction(name string, subtype uint16, s Subfield, err error) Actions {
	if err != nil {
		return invalid(name, err)
	}
	return newNicira(subtype).u16(uint16(s.Offset)).u32(s.Field.niciraHeader()).u16(uint16(s.Bits)).endAction(name)
}

// DecTTL decrements the IPv4 TTL or the IPv6 hop limit. The flow must match on IP.
func DecTTL() Actions { return newAction(actDecTTL).endAction("dec_ttl") }

// PushVLAN adds a VLAN header with the given Ethernet type, 0x8100 or 0x88a8. To give it an ID, follow it with
// Load(VLANTCI.Sub(0, 13), Uint(0x1000|id)).
func PushVLAN(ethType uint16) Actions {
	if ethType != 0x8100 && ethType != 0x88a8 {
		return invalid("push_vlan", fmt.Errorf("%#04x is not a VLAN Ethernet type", ethType))
	}
	return newAction(actPushVLAN).u16(ethType).endAction("push_vlan")
}

// PopVLAN removes the outer VLAN header. The flow must match on [VLANPresent], or push a header first.
func PopVLAN() Actions { return newAction(actPopVLAN).endAction("pop_vlan") }

// CheckPktLarger sets the single bit dst to whether the packet is longer than size bytes.
func CheckPktLarger(size uint16, dst Subfield) Actions {
	if err := cmp.Or(dst.checkWrite(), checkWidth(dst, 1, 1)); err != nil {
		return invalid("check_pkt_larger", err)
	}
	return newNicira(nxCheckPktLarger).u16(size).u16(uint16(dst.Offset)).u32(dst.Field.niciraHeader()).
		endAction("check_pkt_larger")
}

func checkWidth(s Subfield, least, most int) error {
	switch {
	case s.Bits < least:
		return fmt.Errorf("%v has %d bits, but at least %d are needed", s, s.Bits, least)
	case s.Bits > most:
		return fmt.Errorf("%v has %d bits, but at most %d are allowed", s, s.Bits, most)
	}
	return nil
}
