package script

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"ovngo/e2e/internal/bed"
)

func (r *run) chassis(names []string) error {
	for _, name := range names {
		if err := r.bed.AddChassis(name); err != nil {
			return err
		}
		r.publish(name)
	}
	return nil
}

func (r *run) host(args []string) error {
	_, err := r.bed.AddHost(args[0])
	r.publish(args[0])
	return err
}

// publish makes a host's directory known to the scenario as $NAME.
func (r *run) publish(name string) {
	if h, err := r.bed.Host(name); err == nil {
		r.ts.Setenv(name, h.Dir)
	}
}

func (r *run) ovs(args []string) error {
	h, err := r.bed.Host(args[0])
	if err != nil {
		return err
	}
	return h.StartOVS()
}

func (r *run) ovngo(args []string) error {
	h, err := r.bed.Host(args[0])
	if err != nil {
		return err
	}
	return h.StartOvngo(args[1:]...)
}

func (r *run) crash(args []string) error     { return r.end(args[0], syscall.SIGKILL) }
func (r *run) terminate(args []string) error { return r.end(args[0], syscall.SIGTERM) }

func (r *run) end(part string, signal syscall.Signal) error {
	daemons, err := r.bed.Part(part)
	for _, d := range slices.Backward(daemons) {
		err = errors.Join(err, d.End(signal))
	}
	return err
}

func (r *run) start(args []string) error {
	daemons, err := r.bed.Part(args[0])
	if err != nil {
		return err
	}
	return bed.Start(daemons...)
}

// log waits for a line, or for an exact number of them.
func (r *run) log(args []string) error {
	daemons, partErr := r.bed.Part(args[0])
	pattern, patternErr := regexp.Compile(args[1])
	o := parseOptions(args[2:])
	_, exact := o.values["count"]
	want := option(o, "count", strconv.Atoi)
	if len(o.words) > 0 {
		return fmt.Errorf("unknown option %s", o.words[0])
	}
	if err := errors.Join(partErr, patternErr, o.finish()); err != nil {
		return err
	}
	return r.await(func() error {
		got := matchingLines(daemons, pattern)
		switch {
		case exact && len(got) > want:
			return fmt.Errorf("%d lines match, want %d:\n%s", len(got), want, strings.Join(got, ""))
		case exact && len(got) < want, !exact && len(got) == 0:
			return fmt.Errorf("%w: %d lines of %s match", errMismatch, len(got), args[0])
		}
		return nil
	})
}

func matchingLines(daemons []*bed.Daemon, pattern *regexp.Regexp) (lines []string) {
	for _, d := range daemons {
		for line := range strings.Lines(d.Log()) {
			if pattern.MatchString(line) {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

func onCentral(tool string) func(*run, []string) error {
	return func(r *run, args []string) error {
		central, err := r.bed.Central()
		if err != nil {
			return err
		}
		return r.program(append([]string{central.Name, tool}, args...))
	}
}

func (r *run) vsctl(args []string) error {
	return r.program(append([]string{args[0], "ovs-vsctl"}, args[1:]...))
}

func (r *run) program(args []string) error {
	place, err := r.bed.Place(args[0])
	if err != nil {
		return err
	}
	output, err := place.Run(args[1:]...)
	r.output = &output
	return err
}
