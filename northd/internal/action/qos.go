package action

import "fmt"

// SetMeter drops what exceeds a rate in kbit/s. A burst, in kbit, of 0 is the switch's choice.
func SetMeter(rate, burst int64) Action {
	if burst == 0 {
		return Action{fmt.Sprintf("set_meter(%d);", rate)}
	}
	return Action{fmt.Sprintf("set_meter(%d, %d);", rate, burst)}
}

// SetQueue chooses the queue in which the packet waits on the uplink.
func SetQueue(id int) Action { return Action{fmt.Sprintf("set_queue(%d);", id)} }
