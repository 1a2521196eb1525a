package openflow

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// MaxMeterID is the highest ID that a meter can have. The lowest is 1.
const MaxMeterID = 0xffff0000

// A Meter drops the packets that exceed a rate. [ApplyMeter] and [ControllerSpec.Meter] use it.
type Meter struct {
	ID      uint32
	Packets bool // rates count packets a second and bursts packets, instead of kilobits
	Bands   Bands
}

// A Band is one rate above which a meter drops.
type Band struct {
	Rate  uint32
	Burst uint32 // 0 leaves it to the switch
}

// Bands is an immutable list of bands.
type Bands struct {
	packed string // for each band: rate:32 burst:32
}

// maxBands is the most that a meter's features can advertise.
const maxBands = 255

// NewBands returns the list of the given bands. If only some have a burst, the others get their rate as burst, as they
// would in the switch.
func NewBands(bands ...Band) Bands {
	someBurst := slices.ContainsFunc(bands, func(b Band) bool { return b.Burst != 0 })
	var w writer
	for _, b := range bands {
		if someBurst && b.Burst == 0 {
			b.Burst = b.Rate
		}
		w = w.u32(b.Rate).u32(b.Burst)
	}
	return Bands{string(w)}
}

// All yields the bands in order.
func (b Bands) All() iter.Seq[Band] {
	return func(yield func(Band) bool) {
		for s := b.packed; s != ""; s = s[8:] {
			if !yield(Band{uint32(readValue(s[:4]).Lo), uint32(readValue(s[4:8]).Lo)}) {
				return
			}
		}
	}
}

// Err reports a fault that shows without asking a switch.
func (m Meter) Err() error {
	if m.ID < 1 || m.ID > MaxMeterID {
		return fmt.Errorf("the meter ID %#x is reserved", m.ID)
	}
	if n := len(m.Bands.packed) / 8; n < 1 || n > maxBands {
		return fmt.Errorf("a meter has 1 to %d bands, not %d", maxBands, n)
	}
	for b := range m.Bands.All() {
		if b.Rate == 0 {
			return errors.New("a band's rate must be at least 1")
		}
	}
	return nil
}

// String returns m in the manner of ovs-ofctl.
func (m Meter) String() string {
	unit := "kbps"
	if m.Packets {
		unit = "pktps"
	}
	if m.Bands.haveBurst() {
		unit += " burst"
	}
	var s strings.Builder
	fmt.Fprintf(&s, "meter=%d %s bands=", m.ID, unit)
	for b := range m.Bands.All() {
		if fmt.Fprintf(&s, "type=drop rate=%d ", b.Rate); b.Burst != 0 {
			fmt.Fprintf(&s, "burst_size=%d ", b.Burst)
		}
	}
	return strings.TrimSpace(s.String())
}

func (b Bands) haveBurst() bool {
	for band := range b.All() {
		if band.Burst != 0 {
			return true
		}
	}
	return false
}
