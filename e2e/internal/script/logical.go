package script

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// These commands test the controller on logical flows that no northd writes.
func init() {
	define(map[string]command{
		"flows":   {"DATAPATH FLOW...", (*run).flows},
		"becomes": {"GUEST KIND ADDRESS [FIELD=VALUE...] at GUEST FIELD=VALUE...", (*run).becomes},
	})
}

var flowText = regexp.MustCompile(`^(in|e)gress (\d+): (.+?) => (.*)$`)

// flows replaces every logical flow in SB, and waits for the chassis. An earlier
// flow has the higher priority, and the egress pipeline ends in output.
func (r *run) flows(args []string) error {
	central, err := r.bed.Central()
	if err != nil {
		return err
	}
	found, err := central.Run("ovn-sbctl", "--bare", "--columns=_uuid", "find", "Datapath_Binding", "external_ids:name="+args[0],
		"--", "get", "SB_Global", ".", "nb_cfg", "--", "--columns=name", "list", "Chassis_Private")
	if err != nil {
		return err
	}
	words := strings.Fields(found.Stdout)
	if len(words) < 3 || !uuidText.MatchString(words[0]) {
		return fmt.Errorf("no datapath %q on a chassis", args[0])
	}
	datapath, chassis := words[0], words[2:]
	last, err := strconv.Atoi(words[1])
	if err != nil {
		return err
	}
	sequence := fmt.Sprint("nb_cfg=", last+1)
	write := []string{"ovn-sbctl", "--all", "destroy", "Logical_Flow", "--", "set", "SB_Global", ".", sequence}
	flows := append(slices.Clone(args[1:]), "egress 0: 1 => output;")
	for i, flow := range flows {
		m := flowText.FindStringSubmatch(flow)
		if m == nil {
			return fmt.Errorf("%q is not of the form 'ingress 0: MATCH => ACTIONS'", flow)
		}
		write = append(write, "--", "create", "Logical_Flow", "logical_datapath="+datapath, "pipeline="+m[1]+"gress", "table_id="+m[2],
			fmt.Sprint("priority=", len(flows)-i), "match="+strconv.Quote(m[3]), "actions="+strconv.Quote(m[4]))
	}
	if _, err := central.Run(write...); err != nil {
		return err
	}
	for _, name := range chassis {
		if _, err := central.Run("ovn-sbctl", "wait-until", "Chassis_Private", name, sequence); err != nil {
			return err
		}
	}
	return r.bed.DropCaches()
}

func (r *run) becomes(args []string) error {
	at := slices.Index(args, "at")
	if at < 3 || len(args) < at+3 {
		return errors.New("at, a guest and a field are needed after the address")
	}
	sender, senderErr := r.station(args[0])
	hearer, hearerErr := r.station(args[at+1])
	frame, err := r.frame(args[1], args[2], parseOptions(args[3:at]))
	if err := errors.Join(senderErr, hearerErr, err); err != nil {
		return err
	}
	var others []string
	err = r.expect([]string{"seen"}, "lost", func(ctx context.Context) (outcome string, err error) {
		outcome, others, err = sender.Transform(ctx, frame, hearer, args[at+2:])
		return outcome, err
	})
	if err != nil {
		return fmt.Errorf("%w; what arrived instead: %q", err, others)
	}
	return nil
}
