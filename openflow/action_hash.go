package openflow

import (
	"cmp"
	"fmt"
	"math/bits"
)

// HashFields chooses the headers that [Multipath] and [Bundle] hash.
type HashFields uint16

// The sets of headers, as in ovs-actions(7).
const (
	HashEthSrc HashFields = iota
	HashSymmetricL4
	HashSymmetricL3L4
	HashSymmetricL3L4UDP
	HashIPSrc
	HashIPDst
	HashSymmetricL3
)

// MultipathAlgorithm is how [Multipath] turns a hash into a link.
type MultipathAlgorithm uint16

// The algorithms, as in ovs-actions(7).
const (
	MultipathModuloN MultipathAlgorithm = iota
	MultipathHashThreshold
	MultipathHRW
	MultipathIterHash
)

// MultipathSpec holds the arguments of [Multipath].
type MultipathSpec struct {
	Fields    HashFields
	Basis     uint16
	Algorithm MultipathAlgorithm
	Links     int    // from 1 to 65,536
	Arg       uint32 // used by MultipathIterHash
	Dst       Subfield
}

// Multipath hashes the packet and stores a link number, from 0 to Links-1, in Dst.
func Multipath(spec MultipathSpec) Actions {
	if spec.Links < 1 || spec.Links > 1<<16 {
		return invalid("multipath", fmt.Errorf("%d links: there must be 1 to 65536", spec.Links))
	}
	last := uint16(spec.Links - 1)
	if err := cmp.Or(spec.Dst.checkWrite(), checkWidth(spec.Dst, bits.Len16(last), 64)); err != nil {
		return invalid("multipath", err)
	}
	return newNicira(nxMultipath).u16(uint16(spec.Fields)).u16(spec.Basis).zeros(2).
		u16(uint16(spec.Algorithm)).u16(last).u32(spec.Arg).zeros(2).
		u16(spec.Dst.ofsNBits()).u32(spec.Dst.Field.niciraHeader()).endAction("multipath")
}

// BundleAlgorithm is how [Bundle] chooses among the live ports.
type BundleAlgorithm uint16

// The algorithms, as in ovs-actions(7).
const (
	BundleActiveBackup BundleAlgorithm = iota // the first
	BundleHRW                                 // by hash
)

// BundleSpec holds the arguments of [Bundle] and [BundleLoad].
type BundleSpec struct {
	Algorithm BundleAlgorithm
	Fields    HashFields
	Basis     uint16
	Members   []Port // at most 2,048
}

const maxBundleMembers = 2048

// Bundle sends the packet to one live port among the members.
func Bundle(spec BundleSpec) Actions { return spec.action("bundle", nxBundle, 0, 0) }

// BundleLoad stores the number of one live port among the members in dst, or [PortNone].
func BundleLoad(spec BundleSpec, dst Subfield) Actions {
	if err := cmp.Or(dst.checkWrite(), checkWidth(dst, 16, 64)); err != nil {
		return invalid("bundle_load", err)
	}
	return spec.action("bundle_load", nxBundleLoad, dst.ofsNBits(), dst.Field.niciraHeader())
}

func (spec BundleSpec) action(name string, subtype, ofsNBits uint16, dst uint32) Actions {
	if len(spec.Members) > maxBundleMembers {
		return invalid(name, fmt.Errorf("%d members: the limit is %d", len(spec.Members), maxBundleMembers))
	}
	w := newNicira(subtype).u16(uint16(spec.Algorithm)).u16(uint16(spec.Fields)).u16(spec.Basis).
		u32(InPort.niciraHeader()).u16(uint16(len(spec.Members))).u16(ofsNBits).u32(dst).zeros(4)
	for _, port := range spec.Members {
		w = w.u16(uint16(port))
	}
	return w.endAction(name)
}
