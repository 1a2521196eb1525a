package data

import (
	"slices"
	"unsafe"
)

// A Datum is an immutable set or map of atoms, in key order. A scalar is a set
// of one, and the zero Datum is empty. Versions of a large Datum made by With
// and Without share all but the changed parts, and comparing two of them costs
// only as much as they differ.
type Datum struct {
	// This file alone knows the layout:
	//
	//	pointer          word
	//	&numberTags[k]   the bits of one integer, real or boolean
	//	bytes            formText    | size = bytes of one string
	//	[]UUID           formUUIDs   | size = elements
	//	[]string         formStrings | size = elements    } a map alternates
	//	[]Atom           formAtoms   | size = elements    } keys and values
	//	[]Datum          formBranch  | size = elements below, width = children
	//
	// Branches make a B+ tree whose leaves are the other forms.
	_       [0]func() // == would compare addresses
	pointer unsafe.Pointer
	word    uint64
}

type form uint8

const (
	formEmpty form = iota
	formNumber
	formText
	formUUIDs
	formStrings
	formAtoms
	formBranch
)

const (
	sizeMask   = 1<<40 - 1
	widthShift = 40
	formShift  = 48
	mapFlag    = 1 << 56

	// fanout is the most elements in a leaf, and the most children of a branch.
	fanout = 32
)

var numberTags [KindBoolean + 1]byte

func pack[T any](f form, first *T, size int, isMap bool) Datum {
	d := Datum{pointer: unsafe.Pointer(first), word: uint64(f)<<formShift | uint64(size)}
	if isMap {
		d.word |= mapFlag
	}
	return d
}

func (d Datum) numberKind() uintptr { return uintptr(d.pointer) - uintptr(unsafe.Pointer(&numberTags)) }

func (d Datum) form() form {
	if d.numberKind() < uintptr(len(numberTags)) {
		return formNumber
	}
	return form(d.word >> formShift)
}

func (d Datum) size() int   { return int(d.word & sizeMask) }
func (d Datum) isMap() bool { return d.word&mapFlag != 0 && d.form() != formNumber }

// Identical reports, in constant time, that two datums are the same memory. Equal ones need not be.
func Identical(a, b Datum) bool { return a.pointer == b.pointer && a.word == b.word }

// Len returns the number of elements.
func (d Datum) Len() int {
	if f := d.form(); f == formNumber || f == formText {
		return 1
	}
	return d.size()
}

func stride(isMap bool) int {
	if isMap {
		return 2
	}
	return 1
}

// slot returns an atom of a leaf, counting keys and values alike.
func (d Datum) slot(i int) Atom {
	switch d.form() {
	case formNumber:
		return number(Kind(d.numberKind()), d.word)
	case formText:
		return String(unsafe.String((*byte)(d.pointer), d.size()))
	case formUUIDs:
		return Reference(unsafe.Slice((*UUID)(d.pointer), d.size())[i])
	case formStrings:
		return String(unsafe.Slice((*string)(d.pointer), d.size()*stride(d.isMap()))[i])
	case formAtoms:
		return unsafe.Slice((*Atom)(d.pointer), d.size()*stride(d.isMap()))[i]
	}
	return Atom{}
}

func (d Datum) key(i int) Atom { return d.slot(i * stride(d.isMap())) }

func (d Datum) value(i int) Atom {
	if !d.isMap() {
		return Atom{}
	}
	return d.slot(2*i + 1)
}

func (d Datum) children() []Datum {
	return unsafe.Slice((*Datum)(d.pointer), uint8(d.word>>widthShift))
}

// Single makes a set of one.
func Single(a Atom) Datum {
	switch a.kind {
	case KindString:
		if a.text == "" {
			return pack[byte](formText, nil, 0, false)
		}
		return pack(formText, unsafe.StringData(a.text), len(a.text), false)
	case KindUUID:
		return uuidAt(new(a.id))
	case 0:
		return Datum{}
	}
	return Datum{pointer: unsafe.Pointer(&numberTags[a.kind]), word: a.id.high()}
}

// uuidAt makes a set of one from memory that never changes.
func uuidAt(id *UUID) Datum { return pack(formUUIDs, id, 1, false) }

// leaf copies slots, which are in order, into the smallest form that holds them.
func leaf(slots []Atom, isMap bool) Datum {
	size := len(slots) / stride(isMap)
	switch {
	case len(slots) == 0:
		return Datum{}
	case len(slots) == 1:
		return Single(slots[0])
	case allOfKind(slots, KindString):
		texts := make([]string, len(slots))
		for i := range slots {
			texts[i] = slots[i].text
		}
		return pack(formStrings, &texts[0], size, isMap)
	case !isMap && allOfKind(slots, KindUUID):
		ids := make([]UUID, len(slots))
		for i := range slots {
			ids[i] = slots[i].id
		}
		return pack(formUUIDs, &ids[0], size, false)
	}
	atoms := make([]Atom, len(slots))
	copy(atoms, slots)
	return pack(formAtoms, &atoms[0], size, isMap)
}

func allOfKind(atoms []Atom, kind Kind) bool {
	return !slices.ContainsFunc(atoms, func(a Atom) bool { return a.kind != kind })
}

// branch copies children, of which none is empty.
func branch(children []Datum) Datum {
	if len(children) == 0 {
		return Datum{}
	}
	own, size := make([]Datum, len(children)), 0
	for i, child := range children {
		own[i] = child
		size += child.Len()
	}
	d := pack(formBranch, &own[0], size, own[0].isMap())
	d.word |= uint64(len(own)) << widthShift
	return d
}
