package openflow

import "fmt"

// A TLV maps a Geneve option of 4 bytes to the field TunMetadata(Index).
type TLV struct {
	Class uint16
	Type  uint8
	Index uint8
}

const tlvLen = 4

// Err reports an index beyond the last field.
func (t TLV) Err() error {
	if t.Index >= numTunMetadata {
		return fmt.Errorf("the index %d is beyond the last, %d", t.Index, numTunMetadata-1)
	}
	return nil
}

// String returns t in the manner of ovs-ofctl.
func (t TLV) String() string {
	return fmt.Sprintf("{class=%#x,type=%#x,len=%d}->tun_metadata%d", t.Class, t.Type, tlvLen, t.Index)
}

// A reportedTLV is an entry of a switch's table, where options can have any length.
type reportedTLV struct {
	TLV
	length uint8
}

const (
	tlvAdd    = 0
	tlvDelete = 1
)

func (b *batch) modifyTLV(command uint16, t reportedTLV) uint32 {
	return b.finish(b.startNicira(nxTLVMod).u16(command).zeros(6).
		u16(t.Class).u8(t.Type).u8(t.length).u16(uint16(t.Index)).zeros(2))
}

func (b *batch) requestTLVs() { b.finish(b.startNicira(nxTLVRequest)) }

func decodeTLVs(payload []byte) ([]reportedTLV, error) {
	r := reader{rest: payload}
	r.skip(16) // the table's limits
	var table []reportedTLV
	for r.more() {
		class, kind, length, index := r.u16(), r.u8(), r.u8(), r.u16()
		r.skip(2)
		table = append(table, reportedTLV{TLV{class, kind, uint8(index)}, length})
	}
	if r.short {
		return nil, fmt.Errorf("in the TLV table: %w", errTruncated)
	}
	return table, nil
}
