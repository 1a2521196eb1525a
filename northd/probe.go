package northd

import (
	"math"
	"strconv"
	"time"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

const probeOption = "northd_probe_interval"

func init() { once.Each(checkProbeInterval) }

func checkProbeInterval(r *engine.Run, _ struct{}) {
	numberOption(r, nb.NBGlobalColumns.Options, northGlobal(r), probeOption, 0, math.MaxInt32, 0)
}

// probeInterval returns zero for the default, and a negative value for no probes.
func probeInterval(text string) time.Duration {
	switch ms, err := strconv.ParseInt(text, 10, 32); {
	case err != nil || ms < 0:
		return 0
	case ms == 0:
		return -1
	default:
		return time.Duration(ms) * time.Millisecond
	}
}

// followProbe tunes the sources that are reached over a socket.
func (n *runner) followProbe() {
	probe := n.translator.probe
	if probe == nil || *probe == n.probe {
		return
	}
	n.probe = *probe
	for _, source := range []ovsdb.Source{n.config.NB, n.config.SB} {
		if client, ok := source.(interface{ SetProbe(time.Duration) }); ok {
			client.SetProbe(n.probe)
		}
	}
}

// noteProbe reads the option from the changes, because a standby runs no rule.
func (t *translator) noteProbe(changes []ovsdb.Change) {
	for _, c := range changes {
		if c.New != nil && c.New.Table() == nb.NBGlobalTable.Table {
			text := ""
			if value, ok := c.New.Get(nb.NBGlobalColumns.Options.Column).Get(ovsdb.String(probeOption)); ok {
				text = value.Text()
			}
			t.probe = new(probeInterval(text))
		}
	}
}
