package compile

import (
	"fmt"

	"ovngo/internal/lang"
	"ovngo/openflow"
)

// loadFragmentMTU assigns one of the two fields that no OpenFlow field holds.
func (e *encoder) loadFragmentMTU(l lang.Load) openflow.Actions {
	e.fail(fmt.Errorf("assigning %s is not implemented yet", l.Dst))
	return openflow.Actions{}
}
