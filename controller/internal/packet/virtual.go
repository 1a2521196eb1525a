package packet

import (
	"encoding/binary"
	"errors"
	"time"

	"ovngo/controller/internal/layout"
)

// A VirtualClaim says that a parent has announced a virtual port's address.
type VirtualClaim struct {
	Datapath, Port, Parent uint32 // tunnel keys
}

// VirtualPorts handles bind_vport. It is called for each claim, repeats included.
type VirtualPorts func(VirtualClaim)

func (v VirtualPorts) attach(h *Handlers) { h.handlers[layout.OpcodeBindVirtual] = v.bind }

func (VirtualPorts) tick(time.Time) time.Time { return time.Time{} }

// bind reads nothing of the packet: the flow has matched all that matters.
func (v VirtualPorts) bind(r request) error {
	if len(r.arguments) < 4 {
		return errors.New("bind_vport names no port")
	}
	v(VirtualClaim{r.datapath(), binary.BigEndian.Uint32(r.arguments), r.key(layout.InPort)})
	return nil
}
