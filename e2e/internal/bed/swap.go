package bed

import (
	"errors"
	"slices"
	"syscall"
)

// SwapNorthd ends the running northd and starts one of the other origin on the
// same databases. That needs a mix in which northd is a process of its own.
func (b *Bed) SwapNorthd() error {
	daemons, err := b.Part("northd")
	if err != nil {
		return err
	}
	d := daemons[0]
	if slices.Contains(b.parts["database"], d) {
		return errors.New("northd cannot be swapped: it shares a process with the databases")
	}
	if err := d.End(syscall.SIGTERM); err != nil {
		return err
	}
	remotes := []string{"--ovnnb-db=unix:" + d.host.Socket(NBSocket), "--ovnsb-db=unix:" + d.host.Socket(SBSocket)}
	if d.argv[0] == "ovngo" {
		d.argv = stockDaemon("ovn-northd", remotes...)
	} else {
		d.argv = append([]string{"ovngo", "ovn-northd"}, remotes...)
	}
	return Start(d)
}
