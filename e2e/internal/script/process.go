package script

import (
	"errors"
	"syscall"

	"ovngo/e2e/internal/bed"
)

func init() {
	define(map[string]command{
		"begin":  {"MIX", (*run).begin},
		"spawn":  {"HOST NAME PROGRAM [ARG...]", (*run).spawn},
		"appctl": {"HOST DAEMON ARG...", (*run).appctl},
		"exits":  {"PART COMMAND...", (*run).exits},
		"freeze": {"PART", signalPart(syscall.SIGSTOP)},
		"thaw":   {"PART", signalPart(syscall.SIGCONT)},
	})
}

// begin is for a scenario that chooses its own daemons.
func (r *run) begin(args []string) error {
	mixes, err := bed.ParseMixes(args[0])
	if err == nil {
		r.bed.Mix = mixes[0]
	}
	return err
}

func (r *run) spawn(args []string) error {
	h, err := r.bed.Host(args[0])
	if err != nil {
		return err
	}
	return h.Spawn(args[1], args[2:]...)
}

func (r *run) appctl(args []string) error {
	return r.program(append([]string{args[0], "ovn-appctl", "-t"}, args[1:]...))
}

func (r *run) exits(args []string) error {
	daemons, err := r.bed.Part(args[0])
	if err == nil {
		err = r.do(args[1:])
	}
	if err != nil {
		return err
	}
	for _, d := range daemons {
		err = errors.Join(err, d.AwaitExit())
	}
	return err
}

func signalPart(signal syscall.Signal) func(*run, []string) error {
	return func(r *run, args []string) error {
		daemons, err := r.bed.Part(args[0])
		for _, d := range daemons {
			if !d.Running() {
				return errors.New(d.Name + " is not running")
			}
			err = errors.Join(err, syscall.Kill(d.PID(), signal))
		}
		return err
	}
}
