package script

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

func init() { define(map[string]command{"resumes": {"HOST...", (*run).resumes}}) }

var (
	switchWrite = regexp.MustCompile(`OFPT_(FLOW|GROUP|METER)_MOD|NXT_(CT_FLUSH|TLV_TABLE_MOD)`)
	// Guests can speak at any time, and so change the tables of neighbours and of learnt MACs.
	learntWrite = regexp.MustCompile(`OFPT_FLOW_MOD.* table:(66|67|71|72) `)
)

func (r *run) resumes(hosts []string) error {
	for _, name := range hosts {
		h, err := r.bed.Host(name)
		if err != nil {
			return err
		}
		if h.HasOurController() { // the stock one rewrites every flow
			if err := r.resume(name); err != nil {
				return err
			}
		}
	}
	return nil
}

// resume kills and starts a controller, with ovs-vswitchd's log as the witness that it writes nothing.
func (r *run) resume(host string) error {
	vswitchd, err := r.bed.Part(host + "/vswitchd")
	if err != nil {
		return err
	}
	before := len(vswitchd[0].Log())
	err = errors.Join(r.catchUp(host), r.doAll(
		"run "+host+" ovs-appctl vlog/disable-rate-limit vconn",
		"run "+host+" ovs-appctl vlog/set vconn:console:dbg",
		"crash "+host+"/controller",
		"start "+host+"/controller"))
	if err != nil {
		return err
	}
	if err := errors.Join(r.catchUp(host), r.doAll("run "+host+" ovs-ofctl dump-desc br-int")); err != nil {
		return err
	}
	err = r.await(func() error {
		_, since, read := strings.Cut(vswitchd[0].Log()[before:], "received: OFPST_FLOW request")
		if !read || !strings.Contains(since, "received: OFPST_DESC request") {
			return fmt.Errorf("%w: the log of %s/vswitchd does not show the restart", errMismatch, host)
		}
		return nil
	})
	writes := slices.DeleteFunc(strings.Split(vswitchd[0].Log()[before:], "\n"), func(line string) bool {
		return !switchWrite.MatchString(line) || learntWrite.MatchString(line)
	})
	if len(writes) > 0 {
		return fmt.Errorf("%w: %s wrote to its switch:\n%s", errMismatch, host, strings.Join(writes, "\n"))
	}
	return errors.Join(err, r.doAll("run "+host+" ovs-appctl vlog/set vconn:console:info"))
}

// catchUp is sync for one chassis, since others may be down.
func (r *run) catchUp(host string) error {
	if err := r.doAll("nbctl --wait=sb sync", "nbctl get NB_Global . nb_cfg"); err != nil {
		return err
	}
	return r.doAll("until ^" + strings.TrimSpace(r.output.Stdout) + "$ sbctl get Chassis_Private " + host + " nb_cfg")
}

func (r *run) doAll(lines ...string) error {
	for _, line := range lines {
		if err := r.do(strings.Fields(line)); err != nil {
			return fmt.Errorf("%s: %w", line, err)
		}
	}
	return nil
}
