package bed

import (
	"fmt"
	"time"
)

// Spawn runs any program as the daemon HOST/NAME.
func (h *Host) Spawn(name string, argv ...string) error {
	if h.bed.parts[h.Name+"/"+name] != nil {
		return fmt.Errorf("%s already has a daemon named %s", h.Name, name)
	}
	_, err := h.launch(name, nil, nil, argv...)
	return err
}

// AwaitExit waits for a daemon that has been told to exit, and checks its status.
func (d *Daemon) AwaitExit() error {
	if d.cmd == nil {
		return fmt.Errorf("%s is not running", d.Name)
	}
	select {
	case <-d.ended:
	case <-time.After(Patience):
		return fmt.Errorf("%s still runs after %v", d.Name, Patience)
	}
	state := d.cmd.ProcessState
	if d.cmd = nil; !state.Success() {
		return fmt.Errorf("%s: %v", d.Name, state)
	}
	return nil
}
