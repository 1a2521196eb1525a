package compile

import (
	"encoding/binary"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

func init() { define(map[lang.Op]encodeFunc{lang.OpBindVirtual: on((*encoder).bindVirtual)}) }

// bindVirtual gives the handler the virtual port's key as its argument, and the parent's as the input port.
func (e *encoder) bindVirtual(b lang.BindVirtual) openflow.Actions {
	key, ok := e.resolver.PortKey(b.Port)
	if !ok {
		return openflow.Actions{}
	}
	userdata := binary.BigEndian.AppendUint32(layout.OpcodeBindVirtual.Userdata(), key)
	return withArguments([]lang.Ref{b.Parent}, []openflow.Field{layout.InPort}, e.controller(userdata))
}
