package openflow

import (
	"fmt"
	"net/netip"
	"strings"
)

// String returns the actions in the syntax of ovs-actions(7).
func (a Actions) String() string {
	switch {
	case a.failed():
		return "invalid(" + a.wire[len(errorMark):] + ")"
	case a.IsZero():
		return "drop"
	}
	return formatActions([]byte(a.wire), 0)
}

// maxNesting is the depth of clone and ct actions that Open vSwitch accepts.
const maxNesting = 100

func formatActions(wire []byte, depth int) string {
	if depth > maxNesting {
		return "..."
	}
	var parts []string
	for list := (reader{rest: wire}); list.more(); {
		kind, body := list.tlv()
		r := &actionReader{reader{rest: body}, depth}
		text := r.standard(kind)
		if text == "" || r.short {
			text = fmt.Sprintf("unknown(%d:%x)", kind, body)
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, ",")
}

// An actionReader formats the body of one action. Its methods return "" for an action that they do not know.
type actionReader struct {
	reader
	depth int
}

func (r *actionReader) standard(kind uint16) string {
	switch kind {
	case actOutput:
		return fmt.Sprintf("output:%d", Port(r.u32()))
	case actPushVLAN:
		return fmt.Sprintf("push_vlan:%#x", r.u16())
	case actPopVLAN:
		return "pop_vlan"
	case actSetQueue:
		return fmt.Sprintf("set_queue:%d", r.u32())
	case actGroup:
		return fmt.Sprintf("group:%d", r.u32())
	case actMeter:
		return fmt.Sprintf("meter:%d", r.u32())
	case actDecTTL:
		return "dec_ttl"
	case actSetField:
		if t, known := r.oxm().term(); known {
			return "set_field:" + t.text() + "->" + t.Field.String()
		}
	case actCopyField:
		bits, from, to := int(r.u16()), int(r.u16()), int(r.u16())
		r.skip(2)
		return fmt.Sprintf("move:%v->%v", r.field().Sub(from, bits), r.field().Sub(to, bits))
	case actExperimenter:
		if r.u32() == niciraVendor {
			return r.nicira(r.u16())
		}
	}
	return ""
}

func (r *actionReader) nicira(subtype uint16) string {
	switch subtype {
	case nxPopQueue:
		return "pop_queue"
	case nxExit:
		return "exit"
	case nxCTClear:
		return "ct_clear"
	case nxNote:
		return "note:" + dottedHex(r.rest)
	case nxResubmit:
		if port := Port(r.u16()); port != PortInPort {
			return fmt.Sprintf("resubmit(%d,%d)", port, r.u8())
		}
		return fmt.Sprintf("resubmit(,%d)", r.u8())
	case nxOutputField:
		return "output:" + r.packedSubfield().String()
	case nxPush:
		return "push:" + r.stackSubfield().String()
	case nxPop:
		return "pop:" + r.stackSubfield().String()
	case nxSample:
		return fmt.Sprintf("sample(probability=%d,collector_set_id=%d,obs_domain_id=%d,obs_point_id=%d)",
			r.u16(), r.u32(), r.u32(), r.u32())
	case nxConjunction:
		clause, clauses := int(r.u8()), r.u8()
		return fmt.Sprintf("conjunction(%d,%d/%d)", r.u32(), clause+1, clauses)
	case nxClone:
		r.skip(6)
		return "clone(" + formatActions(r.rest, r.depth+1) + ")"
	case nxCheckPktLarger:
		size, bit := r.u16(), int(r.u16())
		return fmt.Sprintf("check_pkt_larger(%d)->%v", size, r.field().Bit(bit))
	case nxMultipath:
		return r.multipath()
	case nxBundle, nxBundleLoad:
		return r.bundle(subtype == nxBundleLoad)
	case nxLearn:
		return r.learn()
	case nxCT:
		return r.ct()
	case nxNAT:
		return r.nat()
	case nxController:
		return r.controller()
	}
	return ""
}

func (r *actionReader) field() Field { return fieldByID[oxmHeader(r.u32()).id()] }

func unpackSubfield(f Field, ofsNBits uint16) Subfield {
	return f.Sub(int(ofsNBits>>6), int(ofsNBits&63)+1)
}

func (r *actionReader) packedSubfield() Subfield {
	ofsNBits := r.u16()
	return unpackSubfield(r.field(), ofsNBits)
}

func (r *actionReader) stackSubfield() Subfield {
	offset := int(r.u16())
	return r.field().Sub(offset, int(r.u16()))
}

func (r *actionReader) hashFields() string {
	return nameOf(r.u16(), "eth_src", "symmetric_l4", "symmetric_l3l4", "symmetric_l3l4+udp", "nw_src", "nw_dst", "symmetric_l3")
}

func (r *actionReader) multipath() string {
	hashed, basis, _ := r.hashFields(), r.u16(), r.u16()
	algorithm := nameOf(r.u16(), "modulo_n", "hash_threshold", "hrw", "iter_hash")
	links, arg, _ := int(r.u16())+1, r.u32(), r.u16()
	return fmt.Sprintf("multipath(%s,%d,%s,%d,%d,%v)", hashed, basis, algorithm, links, arg, r.packedSubfield())
}

func (r *actionReader) bundle(load bool) string {
	algorithm, hashed, basis, _ := nameOf(r.u16(), "active_backup", "hrw"), r.hashFields(), r.u16(), r.u32()
	n, dst, _ := int(r.u16()), r.packedSubfield(), r.u32()
	var members arguments
	for ; n > 0 && !r.short; n-- {
		members.add(true, fmt.Sprint(r.u16()))
	}
	if load {
		return fmt.Sprintf("bundle_load(%s,%d,%s,ofport,%v,members:%v)", hashed, basis, algorithm, dst, members)
	}
	return fmt.Sprintf("bundle(%s,%d,%s,ofport,members:%v)", hashed, basis, algorithm, members)
}

func (r *actionReader) learn() string {
	idle, hard, priority, cookie, flags, table, _ := r.u16(), r.u16(), r.u16(), r.u64(), r.u16(), r.u8(), r.u8()
	args := arguments{fmt.Sprintf("table=%d,priority=%d", table, priority)}
	args.number("idle_timeout", idle)
	args.number("hard_timeout", hard)
	args.number("fin_idle_timeout", r.u16())
	args.number("fin_hard_timeout", r.u16())
	args.add(flags&learnDeleteLearnt != 0, "delete_learned")
	args.add(cookie != 0, fmt.Sprintf("cookie=%#x", cookie))
	for r.more() {
		if header := r.u16(); header != 0 {
			args.add(true, r.learnTerm(header))
		}
	}
	return "learn(" + args.String() + ")"
}

func (r *actionReader) learnTerm(header uint16) string {
	bits := int(header & learnBitsMask)
	subfield := func() string { return r.field().Sub(int(r.u16()), bits).String() }
	var src string
	if header&learnFromValue != 0 {
		src = readValue(r.take(learnValueSize(bits))).String()
	} else {
		src = subfield()
	}
	switch header & learnToMask {
	case learnToMatch:
		return subfield() + "=" + src
	case learnToLoad:
		return "load:" + src + "->" + subfield()
	}
	return "output:" + src
}

func (r *actionReader) ct() string {
	flags, zoneField, zone, table, _, alg := r.u16(), r.u32(), r.u16(), r.u8(), r.take(3), r.u16()
	var args arguments
	args.add(flags&ctCommit != 0, "commit")
	args.add(flags&ctForce != 0, "force")
	args.add(table != noTable, fmt.Sprintf("table=%d", table))
	if zoneField != 0 {
		args.add(true, "zone="+unpackSubfield(fieldByID[oxmHeader(zoneField).id()], zone).String())
	} else {
		args.number("zone", zone)
	}
	args.add(r.more(), "exec("+formatActions(r.rest, r.depth+1)+")")
	args.add(alg == 21, "alg=ftp")
	args.add(alg == 69, "alg=tftp")
	return "ct(" + args.String() + ")"
}

func (r *actionReader) nat() string {
	_, flags, present := r.u16(), r.u16(), r.u16()
	if flags == 0 {
		return "nat"
	}
	text := nameOf(flags&3, "", "src", "dst")
	for i, separator := range [...]string{"=", "-", "=", "-", ":", "-"} {
		switch bit := uint16(1) << i; {
		case present&bit == 0:
		case bit >= natPortMin:
			text += separator + fmt.Sprint(r.u16())
		case bit >= natIPv6Min:
			addr, _ := netip.AddrFromSlice(r.take(16))
			text += separator + "[" + addr.String() + "]"
		default:
			text += separator + Uint(uint64(r.u32())).IPv4().String()
		}
	}
	args := arguments{text}
	args.add(flags&natPersistent != 0, "persistent")
	args.add(flags&natHashPort != 0, "hash")
	args.add(flags&natRandomPort != 0, "random")
	return "nat(" + args.String() + ")"
}

func (r *actionReader) controller() string {
	var args arguments
	for r.skip(6); r.more(); {
		kind, body := r.tlv()
		args.add(kind == controllerID, fmt.Sprintf("id=%d", (&reader{rest: body}).u16()))
		args.add(kind == controllerUserdata, "userdata="+dottedHex(body))
		args.add(kind == controllerPause, "pause")
		args.add(kind == controllerMeter, fmt.Sprintf("meter_id=%d", readValue(body).Lo))
	}
	return "controller(" + args.String() + ")"
}

func dottedHex(b []byte) string { return strings.ReplaceAll(fmt.Sprintf("% x", b), " ", ".") }

// arguments collects the optional arguments of an action.
type arguments []string

func (a *arguments) add(present bool, text string) {
	if present {
		*a = append(*a, text)
	}
}

func (a *arguments) number(name string, n uint16) { a.add(n != 0, fmt.Sprintf("%s=%d", name, n)) }

func (a arguments) String() string { return strings.Join(a, ",") }
