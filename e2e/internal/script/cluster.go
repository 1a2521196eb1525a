package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/rpc"
)

func init() {
	define(map[string]command{
		"fails":    {"PART COMMAND...", (*run).fails},
		"outlasts": {"HOST[,HOST...] COMMAND...", (*run).outlasts},
	})
}

// fails runs a command that must make a part end with status 1.
func (r *run) fails(args []string) error {
	err := r.exits(args)
	if err == nil {
		return fmt.Errorf("%w: %s ended with status 0", errMismatch, args[0])
	} else if strings.HasSuffix(err.Error(), args[0]+": exit status 1") {
		return nil
	}
	return err
}

// A tenant inserts rows through one member, on one connection, until it is told to stop.
type tenant struct {
	host   *bed.Host
	prefix string
	acked  atomic.Int64
	stop   atomic.Bool
	ended  chan error
}

// steadyRows are acknowledged to each tenant before the command, and as many after it.
const steadyRows = 20

// outlasts runs a command while a client of each host writes. None may lose its
// connection or get an error, and each host must then have exactly the acknowledged rows.
func (r *run) outlasts(args []string) error {
	var tenants []*tenant
	for name := range strings.SplitSeq(args[0], ",") {
		host, err := r.bed.Host(name)
		if err != nil {
			return err
		}
		t := &tenant{host: host, prefix: fmt.Sprintf("tenant_%d_", writerRounds.Add(1)), ended: make(chan error, 1)}
		defer t.stop.Store(true)
		go func() { t.ended <- t.write() }()
		tenants = append(tenants, t)
	}
	err := r.awaitWrites(tenants)
	if err == nil {
		err = r.do(args[1:])
	}
	if err == nil {
		err = r.awaitWrites(tenants)
	}
	for _, t := range tenants {
		t.stop.Store(true)
		err = errors.Join(err, <-t.ended)
	}
	for i := 0; err == nil && i < len(tenants); i++ {
		err = checkTenants(tenants[i].host, tenants)
	}
	return err
}

func (t *tenant) write() error {
	conn, err := rpc.Dial(t.host.Socket(bed.NBSocket), bed.Patience)
	if err != nil {
		return err
	}
	defer conn.Close()
	// The table has no index, so a doubled insert would show.
	for !t.stop.Load() {
		insert := fmt.Appendf(nil, `["OVN_Northbound",{"op":"insert","table":"DHCP_Options","row":{"cidr":"192.0.2.0/24","external_ids":["map",[["name","%s%d"]]]}}]`, t.prefix, t.acked.Load())
		if _, err := conn.Transact(insert); err != nil {
			return fmt.Errorf("the client of %s: %w", t.host.Name, err)
		}
		t.acked.Add(1)
	}
	return nil
}

func (r *run) awaitWrites(tenants []*tenant) (err error) {
	for _, t := range tenants {
		goal := t.acked.Load() + steadyRows
		err = errors.Join(err, r.bed.Await(r.patience, func() error {
			if t.acked.Load() < goal && len(t.ended) == 0 {
				return fmt.Errorf("the client of %s gets no answer", t.host.Name)
			}
			return nil
		}))
	}
	return err
}

func checkTenants(host *bed.Host, tenants []*tenant) error {
	output, err := host.Run("ovn-nbctl", "--bare", "--columns=external_ids", "list", "DHCP_Options")
	for _, t := range tenants {
		names := slices.DeleteFunc(strings.Fields(output.Stdout), func(name string) bool { return !strings.HasPrefix(name, "name="+t.prefix) })
		slices.Sort(names)
		if rows, acked := len(names), int(t.acked.Load()); err == nil && (rows != acked || len(slices.Compact(names)) != acked) {
			err = fmt.Errorf("%w: %s has %d rows for the %d inserts acknowledged by %s", errMismatch, host.Name, rows, acked, t.host.Name)
		}
	}
	return err
}
