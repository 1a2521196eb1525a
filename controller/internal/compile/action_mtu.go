package compile

import (
	"encoding/binary"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// loadFragmentMTU assigns one of the two fields that no OpenFlow field holds. The
// packet waits while a handler writes it, with no meter: it has passed one already.
func (e *encoder) loadFragmentMTU(l lang.Load) openflow.Actions {
	mtu := uint16(patternOf(l.Value, 16).value.Lo)
	userdata := binary.BigEndian.AppendUint16(layout.OpcodePutICMP4MTU.Userdata(), mtu)
	if l.Dst.Symbol.Field == lang.ICMP6FragMTU {
		userdata = binary.BigEndian.AppendUint32(layout.OpcodePutICMP6MTU.Userdata(), uint32(mtu))
	}
	return openflow.Controller(openflow.ControllerSpec{Userdata: userdata, Pause: true})
}
