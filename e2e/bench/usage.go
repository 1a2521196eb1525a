package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"ovngo/e2e/internal/bed"
)

// peakMiB sums the daemons' peak resident sizes.
func peakMiB(daemons []*bed.Daemon) (float64, error) {
	var total float64
	for _, d := range daemons {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", d.PID()))
		if err != nil {
			return 0, err
		}
		_, line, _ := strings.Cut(string(status), "VmHWM:")
		var kibibytes float64
		if _, err := fmt.Sscan(line, &kibibytes); err != nil {
			return 0, fmt.Errorf("peak memory of %s: %w", d.Name, err)
		}
		total += kibibytes / 1024
	}
	return total, nil
}

// cpuTime sums the processor time that the daemons have used.
func cpuTime(daemons []*bed.Daemon) (time.Duration, error) {
	var total time.Duration
	for _, d := range daemons {
		var used unix.Timespec
		clock := int32(^d.PID()<<3 | 2) // what clock_getcpuclockid(3) returns
		if err := unix.ClockGettime(clock, &used); err != nil {
			return 0, fmt.Errorf("processor time of %s: %w", d.Name, err)
		}
		total += time.Duration(used.Nano())
	}
	return total, nil
}

// awaitRest waits until the daemons are all but idle. The stock northd goes on
// working after it has reported a change, and the next one must not pay for that.
func awaitRest(daemons []*bed.Daemon) error {
	const window = 20 * time.Millisecond
	var before time.Duration
	for start := time.Now(); time.Since(start) < bed.Patience; time.Sleep(window) {
		now, err := cpuTime(daemons)
		if err != nil || before > 0 && now-before < window/10 {
			return err
		}
		before = now
	}
	return fmt.Errorf("the daemons are still busy after %v", bed.Patience)
}
