package script

import (
	"errors"
	"fmt"
	"strconv"

	"ovngo/e2e/internal/probe"
)

// These commands are for the kernel datapath: the userspace one shapes nothing,
// and a machine's own kernel may lack SCTP.
func init() {
	define(map[string]command{
		"associate": {"GUEST ADDRESS:PORT [from=ADDRESS] [sport=N] [closed] [keep=STREAM] OUTCOME...", call("sctp", "timeout")},
		"rate":      {"GUEST ADDRESS to=GUEST [dport=N] KBIT|full", (*run).rate},
	})
}

// rateTolerance is how far a measured rate may be off, in percent.
const rateTolerance = 5

func (r *run) rate(args []string) error {
	x, err := r.observation(args[0], "udp", args[1], args[2:])
	if err != nil {
		return err
	}
	if x.peer == nil || len(x.words) != 1 {
		return errors.New("to= and one rate are needed")
	}
	want := probe.OfferedRate
	if x.words[0] != "full" {
		if want, err = strconv.Atoi(x.words[0]); err != nil {
			return err
		}
	}
	got, err := x.sender.Rate(x.frame, x.peer)
	if err != nil {
		return err
	}
	r.ts.Logf("%d kbit/s arrive", got)
	if 100*max(got-want, want-got) > rateTolerance*want {
		return fmt.Errorf("%w: got %d kbit/s, want %d within %d%%", errMismatch, got, want, rateTolerance)
	}
	return nil
}
