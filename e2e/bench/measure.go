package main

import (
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"syscall"
	"time"

	"ovngo/e2e/internal/bed"
)

// A side is one mix being measured.
type side struct {
	plan
	bed        *bed.Bed
	client     *client
	central    *bed.Host
	node       *bed.Host // node 0, once it runs
	daemons    []*bed.Daemon
	centralMiB float64
	figures    []figure
}

func measure(p plan, mix bed.Mix, dir string) ([]figure, error) {
	b, err := bed.New(mix, dir)
	if err != nil {
		return nil, err
	}
	defer b.Close()
	b.Dummy = true
	s := &side{plan: p, bed: b}
	steps := []func() error{s.startCentral, s.load, func() error { return s.timeChanges(inSB) }, s.restart}
	if p.chassis {
		steps = append(steps, s.startChassis, func() error { return s.timeChanges(inSwitch) }, s.weighChassis)
	}
	return s.take(append(steps, s.checkCluster, s.weighCentral)...)
}

func (s *side) take(steps ...func() error) ([]figure, error) {
	for _, step := range steps {
		if err := errors.Join(step(), s.bed.Check()); err != nil {
			return nil, fmt.Errorf("%w\n%s", err, s.bed.Logs(20))
		}
	}
	return s.figures, nil
}

func (s *side) record(name string, u unit, target float64, samples ...float64) {
	f := figure{name, u, target, slices.Sorted(slices.Values(samples))}
	s.figures = append(s.figures, f)
	log.Printf("%s: %s: %s", s.bed.Mix.Name, name, u.format(f.median()))
}

// parts lists, once each, the daemons that play the parts.
func (s *side) parts(names ...string) (all []*bed.Daemon) {
	for _, name := range names {
		daemons, _ := s.bed.Part(name) // a part that has not started has none
		all = append(all, daemons...)
	}
	return slices.Compact(all)
}

func (s *side) startCentral() (err error) {
	if s.central, err = s.bed.AddHost("central"); err != nil {
		return err
	}
	if err := s.central.StartCentral(); err != nil {
		return err
	}
	s.daemons = s.parts("database", "northd")
	s.client, err = connect(s.central)
	return err
}

func (s *side) load() error {
	var requests [][]byte
	for t := range s.items() {
		requests = append(requests, params(northbound, t.operations...))
	}
	start := time.Now()
	for _, request := range requests {
		if _, err := s.client.nb.Transact(request); err != nil {
			return err
		}
	}
	if _, err := s.client.commit(inSB); err != nil {
		return err
	}
	s.record("Load the cluster", seconds, 3, time.Since(start).Seconds())
	return s.checkCluster()
}

// checkCluster makes sure that SB has the whole cluster and nothing else.
func (s *side) checkCluster() error {
	last := &transaction{}
	lastACL := flowFrom(addACL(last, s.groups()-1, 1000, "ip4", "drop"), "")
	lastRoute := flowFrom(addRoute(last, clusterRouter, "src-ip", nodeSubnet(s.nodes-1).String(), joinIP(s.nodes-1)), "")
	errs := []error{s.checkSB(lastACL), s.checkSB(lastRoute)}
	for table, want := range map[string]int{"Datapath_Binding": s.datapaths(), "Port_Binding": s.portBindings(), "Load_Balancer": s.services()} {
		got, err := s.client.count(table, "")
		if err == nil && got != want {
			err = fmt.Errorf("SB has %d rows of %s, want %d", got, table, want)
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

func (s *side) checkSB(e evidence) error {
	n, err := s.client.count(e.table, e.condition)
	if err == nil && n == 0 {
		return fmt.Errorf("SB has no %s where %s", e.table, e.condition)
	}
	return err
}

func (s *side) timeChanges(until stage) error {
	for _, c := range changes {
		name, target := "To SB: "+c.name, c.toSB
		if until == inSwitch {
			name, target = "To the switch: "+c.name, c.toSwitch
		}
		samples, err := s.sample(c, until)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		s.record(name, seconds, target, samples...)
	}
	return nil
}

// sample times a series of changes, each from rest, and then takes them back.
func (s *side) sample(c change, until stage) (samples []float64, err error) {
	var undo []value
	var shown []evidence
	for start := time.Now(); len(samples) < minSamples || len(samples) < s.samples && time.Since(start) < s.budget; {
		t := &transaction{}
		e := c.build(s.cluster, t, len(samples))
		if err := awaitRest(s.daemons); err != nil {
			return nil, err
		}
		took, err := s.client.commit(until, t.operations...)
		if err != nil {
			return nil, err
		}
		// At once, so that a sequence number that ran ahead of the work shows.
		if err := s.checkSB(e); err != nil {
			return nil, err
		}
		samples, undo, shown = append(samples, took.Seconds()), append(undo, t.undo...), append(shown, e)
	}
	if until == inSwitch {
		if err := s.checkSwitch(shown); err != nil {
			return nil, err
		}
	}
	_, err = s.client.commit(until, undo...)
	return samples, err
}

func (s *side) flows() (string, error) {
	output, err := s.node.Run("ovs-ofctl", "-O", "OpenFlow15", "--no-stats", "dump-flows", "br-int")
	return output.Stdout, err
}

func (s *side) checkSwitch(shown []evidence) error {
	flows, err := s.flows()
	if err != nil {
		return err
	}
	groups, err := s.node.Run("ovs-ofctl", "-O", "OpenFlow15", "dump-groups", "br-int")
	if err != nil {
		return err
	}
	for _, e := range shown {
		if !strings.Contains(flows, e.flow) && !strings.Contains(groups.Stdout, e.flow) {
			return fmt.Errorf("the switch has no flow with %s", e.flow)
		}
	}
	return nil
}

func (s *side) restart() error {
	err := errors.Join(awaitRest(s.daemons), s.noteCentralPeak())
	s.client.close()
	for _, d := range s.daemons {
		err = errors.Join(err, d.End(syscall.SIGKILL))
	}
	if err != nil {
		return err
	}
	start := time.Now()
	// Databases first, or a northd of its own would sit out its reconnection delay.
	for _, part := range []string{"database", "northd"} {
		if err := bed.Start(slices.DeleteFunc(s.parts(part), (*bed.Daemon).Running)...); err != nil {
			return err
		}
	}
	if s.client, err = connect(s.central); err != nil {
		return err
	}
	if _, err := s.client.commit(inSB); err != nil {
		return err
	}
	s.record("Restart after kill -9, until synced", seconds, 4, time.Since(start).Seconds())
	return s.checkCluster()
}

func (s *side) startChassis() (err error) {
	if s.node, err = s.bed.AddHost(nodeName(0)); err != nil {
		return err
	}
	if err := s.node.StartOVS(); err != nil {
		return err
	}
	var ports []string
	setup := []string{"ovs-vsctl", "add-br", "br-int", "--", "set", "Bridge", "br-int", "datapath_type=dummy", "fail_mode=secure",
		"--", "add-br", "br-ex", "--", "set", "Bridge", "br-ex", "datapath_type=dummy",
		"--", "set", "Open_vSwitch", ".", "external_ids:ovn-bridge-mappings=" + physicalNetwork + ":br-ex"}
	for i := range s.podsPerNode {
		port := podName(0, i)
		ports = append(ports, port)
		setup = append(setup, "--", "add-port", "br-int", port, "--", "set", "Interface", port, "type=dummy", "external_ids:iface-id="+port)
	}
	if _, err := s.node.Run(setup...); err != nil {
		return err
	}
	if err := awaitRest(s.daemons); err != nil {
		return err
	}
	start := time.Now()
	if err := s.node.StartController(); err != nil {
		return err
	}
	if err := s.client.awaitUp(ports); err != nil {
		return err
	}
	s.record("Start a chassis, until its ports are up", seconds, 8, time.Since(start).Seconds())
	s.daemons = s.parts("database", "northd", s.node.Name+"/controller", s.node.Name+"/ovs")
	_, err = s.client.commit(inSwitch)
	return err
}

func (s *side) weighChassis() error {
	flows, flowsErr := s.flows()
	peak, err := peakMiB(s.parts(s.node.Name + "/controller"))
	s.record("OpenFlow flows on the chassis", count, 1, float64(strings.Count(flows, "actions=")))
	s.record("Peak memory, controller", mebibytes, 2, peak)
	return errors.Join(flowsErr, err)
}

func (s *side) noteCentralPeak() error {
	peak, err := peakMiB(s.parts("database", "northd"))
	s.centralMiB = max(s.centralMiB, peak)
	return err
}

func (s *side) weighCentral() error {
	err := s.noteCentralPeak()
	s.record("Peak memory, databases and northd", mebibytes, 3, s.centralMiB)
	return err
}
