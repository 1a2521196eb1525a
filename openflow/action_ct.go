package openflow

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
)

// CTSpec holds the arguments of [CT].
type CTSpec struct {
	Commit      bool
	Force       bool     // with Commit: end a connection that runs in the other direction
	Zone        uint16   // the zone, unless ZoneField is set
	ZoneField   Subfield // 16 bits that hold the zone
	Recirculate bool     // go on with the tracked packet in Table
	Table       uint8
	ALG         uint16  // 21 for FTP, 69 for TFTP, 0 for none
	Exec        Actions // a [NAT] action and, with Commit, writes to [CTMark] and [CTLabel]
}

const (
	ctCommit = 1 << 0
	ctForce  = 1 << 1

	// noTable also stands for all tables in a request.
	noTable = 0xff
)

// CT sends the packet through the connection tracker. The flow must match on IP.
func CT(spec CTSpec) Actions {
	if spec.Exec.failed() {
		return spec.Exec
	}
	if err := spec.check(); err != nil {
		return invalid("ct", err)
	}
	w := newNicira(nxCT).u16(flag(spec.Commit, ctCommit) | flag(spec.Force, ctForce))
	if spec.ZoneField == (Subfield{}) {
		w = w.u32(0).u16(spec.Zone)
	} else {
		w = w.u32(spec.ZoneField.Field.niciraHeader()).u16(spec.ZoneField.ofsNBits())
	}
	if !spec.Recirculate {
		spec.Table = noTable
	}
	return w.u8(spec.Table).zeros(3).u16(spec.ALG).str(spec.Exec.wire).endAction("ct")
}

func (spec CTSpec) check() error {
	switch {
	case spec.Force && !spec.Commit:
		return errors.New("force needs commit")
	case spec.Table != 0 && !spec.Recirculate:
		return errors.New("a table is given, but Recirculate is not set")
	case spec.Table == noTable:
		return errors.New("there is no table 255")
	case spec.ZoneField == Subfield{}:
		return nil
	case spec.Zone != 0:
		return errors.New("the zone is given both as a number and as a field")
	}
	return cmp.Or(spec.ZoneField.checkRead(), checkWidth(spec.ZoneField, 16, 16))
}

// CTClear makes the packet untracked.
func CTClear() Actions { return newNicira(nxCTClear).endAction("ct_clear") }

// NATKind says which end of a new connection [NAT] translates.
type NATKind uint16

// The kinds of translation.
const (
	NATExisting    NATKind = iota // apply only what the connection already has
	NATSource                     // SNAT
	NATDestination                // DNAT
)

// NATSpec holds the arguments of [NAT]. Each Max may be left zero for a range of one.
type NATSpec struct {
	Kind             NATKind
	AddrMin, AddrMax netip.Addr
	PortMin, PortMax uint16
	Persistent       bool
	HashPort         bool
	RandomPort       bool
}

// Flags of the NAT action, above its kind.
const (
	natPersistent = 1 << (2 + iota)
	natHashPort
	natRandomPort
)

// The parts of a range that a NAT action holds, in this order.
const (
	natIPv4Min = 1 << iota
	natIPv4Max
	natIPv6Min
	natIPv6Max
	natPortMin
	natPortMax
)

// NAT translates addresses and ports. It is valid only in [CTSpec.Exec].
func NAT(spec NATSpec) Actions {
	if spec.AddrMax == spec.AddrMin {
		spec.AddrMax = netip.Addr{}
	}
	if spec.PortMax == spec.PortMin {
		spec.PortMax = 0
	}
	if err := spec.check(); err != nil {
		return invalid("nat", err)
	}
	flags := uint16(spec.Kind) | flag(spec.Persistent, natPersistent) |
		flag(spec.HashPort, natHashPort) | flag(spec.RandomPort, natRandomPort)
	present := flag(spec.AddrMin.Is4(), natIPv4Min) | flag(spec.AddrMax.Is4(), natIPv4Max) |
		flag(spec.AddrMin.Is6(), natIPv6Min) | flag(spec.AddrMax.Is6(), natIPv6Max) |
		flag(spec.PortMin != 0, natPortMin) | flag(spec.PortMax != 0, natPortMax)
	w := newNicira(nxNAT).zeros(2).u16(flags).u16(present).bytes(spec.AddrMin.AsSlice()).bytes(spec.AddrMax.AsSlice())
	for _, port := range [...]uint16{spec.PortMin, spec.PortMax} {
		if port != 0 {
			w = w.u16(port)
		}
	}
	return w.endAction("nat")
}

func (spec NATSpec) check() error {
	switch {
	case spec.Kind > NATDestination:
		return fmt.Errorf("unknown kind %d", spec.Kind)
	case spec.Kind == NATExisting && spec != NATSpec{}:
		return errors.New("ranges and flags need NATSource or NATDestination")
	case spec.HashPort && spec.RandomPort:
		return errors.New("ports cannot be chosen both by hash and at random")
	case spec.AddrMax.IsValid() && (spec.AddrMax.BitLen() != spec.AddrMin.BitLen() || spec.AddrMax.Less(spec.AddrMin)):
		return fmt.Errorf("%v to %v is not a range of addresses", spec.AddrMin, spec.AddrMax)
	case spec.PortMax != 0 && (spec.PortMin == 0 || spec.PortMax < spec.PortMin):
		return fmt.Errorf("%d to %d is not a range of ports", spec.PortMin, spec.PortMax)
	case spec.PortMin != 0 && !spec.AddrMin.IsValid():
		return errors.New("a port needs an address")
	}
	return nil
}
