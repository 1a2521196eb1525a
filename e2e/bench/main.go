// Command bench measures ovngo beside stock OVN on a Kubernetes-shaped cluster:
// one after the other, from outside, over the same sockets, on default settings.
// It fails if either side did not do the work. A missed target is only printed.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"ovngo/e2e/internal/bed"
)

// A plan is what to measure.
type plan struct {
	cluster
	samples   int
	budget    time.Duration
	chassis   bool
	workloads []string
}

const kubernetesWorkload, raftWorkload = "kubernetes", "raft"

// minSamples are taken however slow they are.
const minSamples = 3

func main() {
	log.SetFlags(0)
	var p plan
	flag.IntVar(&p.nodes, "nodes", 200, "nodes in the cluster")
	flag.IntVar(&p.podsPerNode, "pods", 50, "pods on each node")
	flag.IntVar(&p.samples, "samples", 100, "how often to time each small change")
	flag.DurationVar(&p.budget, "budget", 20*time.Second, "stop sampling a change after this long")
	flag.BoolVar(&p.chassis, "chassis", true, "also measure node 0's chassis")
	flag.DurationVar(&bed.Patience, "patience", 20*time.Minute, "give up on one step after this long")
	workloads := flag.String("workloads", kubernetesWorkload+","+raftWorkload, "the workloads to run, between commas")
	names := flag.String("mix", "ovngo,stock", "the mix to measure and, after a comma, its reference")
	dir := flag.String("dir", "/var/tmp", "where the databases go; fsync there is part of the result")
	flag.Parse()
	p.workloads = strings.Split(*workloads, ",")
	mixes, err := bed.ParseMixes(*names)
	if err == nil && len(mixes) > 2 {
		err = errors.New("-mix takes one mix or two")
	}
	if err := errors.Join(err, p.check()); err != nil {
		log.Fatal(err)
	}
	if err := bed.EnterSandbox(slices.ContainsFunc(mixes, bed.Mix.UsesOvngo)); err != nil {
		log.Fatal(err)
	}
	if err := compare(p, mixes, *dir); err != nil {
		log.Fatal(err)
	}
}

func (p plan) check() error {
	switch {
	case flag.NArg() > 0:
		return fmt.Errorf("unexpected argument %q", flag.Arg(0))
	case slices.ContainsFunc(p.workloads, func(name string) bool { return name != kubernetesWorkload && name != raftWorkload }):
		return fmt.Errorf("-workloads takes %s and %s", kubernetesWorkload, raftWorkload)
	case p.nodes < 1 || p.nodes > maxNodes:
		return fmt.Errorf("-nodes must be from 1 to %d", maxNodes)
	case p.podsPerNode < 1 || p.samples < minSamples || p.podsPerNode+p.samples > maxPods:
		return fmt.Errorf("-pods must be at least 1, -samples at least %d, and their sum at most %d, which a node's subnet holds", minSamples, maxPods)
	}
	return nil
}

func compare(p plan, mixes []bed.Mix, parent string) error {
	dir, err := os.MkdirTemp(parent, "ovngo-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, syscall.SIGINT, syscall.SIGTERM)
	go func() {
		<-interrupts
		_ = os.RemoveAll(dir)
		os.Exit(1)
	}()
	size := fmt.Sprintf("%d nodes, %d pods, %d ACLs, %d datapaths", p.nodes, p.pods(), 3*p.groups(), p.datapaths())
	if slices.Contains(p.workloads, kubernetesWorkload) {
		err = tabulate(size+"; the targets are for 200 nodes", p, mixes, dir, measure)
	}
	if err == nil && slices.Contains(p.workloads, raftWorkload) {
		err = tabulate("Three members", p, mixes, dir, measureRaft)
		if err == nil && mixes[0].Database == bed.Ovngo {
			err = tabulate("Three members with northd, and "+size, p, mixes[:1], dir, measureLoadedRaft)
		}
	}
	return err
}

func tabulate(title string, p plan, mixes []bed.Mix, dir string, measure func(plan, bed.Mix, string) ([]figure, error)) error {
	var sides [][]figure
	for _, mix := range mixes {
		figures, err := measure(p, mix, dir)
		if err != nil {
			return fmt.Errorf("%s: %w", mix.Name, err)
		}
		sides = append(sides, figures)
	}
	return report(os.Stdout, title, mixes, sides)
}
