package script

import "errors"

func init() { define(map[string]command{"tap": {"GUEST HOST DEVICE", (*run).tap}}) }

func (r *run) tap(args []string) error {
	g, guestErr := r.bed.Guest(args[0])
	h, hostErr := r.bed.Host(args[1])
	if err := errors.Join(guestErr, hostErr); err != nil {
		return err
	}
	return g.OpenTap(h, args[2])
}
