package openflow

import "fmt"

const (
	meterAdd    = 0
	meterModify = 1
	meterDelete = 2

	meterKilobits = 1 << 0
	meterPackets  = 1 << 1
	meterBurst    = 1 << 2
	meterStats    = 1 << 3

	bandDrop = 1
)

// setMeter adds or modifies m (OpenFlow 1.5.1, 7.3.4.5).
func (b *batch) setMeter(m Meter, exists bool) uint32 {
	flags := meterStats | flag(m.Packets, meterPackets) | flag(!m.Packets, meterKilobits) |
		flag(m.Bands.haveBurst(), meterBurst)
	var bands writer
	for band := range m.Bands.All() {
		bands = bands.u16(bandDrop).u16(16).u32(band.Rate).u32(band.Burst).zeros(4)
	}
	command := uint16(meterAdd)
	if exists {
		command = meterModify
	}
	return b.finish(b.start(msgMeterMod).u16(command).u16(flags).u32(m.ID).bytes(bands))
}

func (b *batch) deleteMeter(id uint32) uint32 {
	return b.finish(b.start(msgMeterMod).u16(meterDelete).zeros(2).u32(id))
}

func (b *batch) requestMeters() { b.finish(b.startMultipart(multipartMeters).u32(anyID).zeros(4)) }

// A reportedMeter is an entry of a meter dump.
type reportedMeter struct {
	Meter
	foreign bool // a band does something other than drop
}

// decodeMeter reads an ofp_meter_desc (OpenFlow 1.5.1, 7.3.5.13).
func decodeMeter(entries *reader) (m reportedMeter, err error) {
	r := entries.record()
	flags := r.u16()
	m.ID, m.Packets = r.u32(), flags&meterPackets != 0
	var bands []Band
	for r.more() {
		kind, body := r.tlv()
		if kind != bandDrop || len(body) < 8 {
			m.foreign = true
			continue
		}
		band := Band{Rate: be.Uint32(body)}
		if flags&meterBurst != 0 {
			band.Burst = be.Uint32(body[4:])
		}
		bands = append(bands, band)
	}
	if r.short {
		return m, fmt.Errorf("in meter %d: %w", m.ID, errTruncated)
	}
	m.Bands = NewBands(bands...)
	return m, nil
}
