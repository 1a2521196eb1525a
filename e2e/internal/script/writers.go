package script

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/rpc"
)

const (
	writerCount = 4
	// warmRows are acknowledged before the scenario goes on.
	warmRows = 200
	// maxRows ends a writer whose database was never killed.
	maxRows = 100_000
)

// writers insert rows into NB until their connections break, and remember
// which inserts were acknowledged.
type writers struct {
	done  sync.WaitGroup
	total atomic.Int64
	acked [writerCount][]string
}

func (r *run) writersCommand(args []string) error {
	central, err := r.bed.Central()
	switch {
	case err != nil:
		return err
	case args[0] == "start" && r.writers == nil:
		return r.startWriters(central.Socket(bed.NBSocket))
	case args[0] == "verify" && r.writers != nil:
		return r.verifyWriters(central.Socket(bed.NBSocket))
	}
	return errors.New("writers take start, then verify")
}

var writerRounds atomic.Int64

func (r *run) startWriters(socket string) error {
	w, round := &writers{}, writerRounds.Add(1)
	r.writers = w
	for i := range writerCount {
		conn, err := rpc.Dial(socket, bed.Patience)
		if err != nil {
			return err
		}
		w.done.Go(func() {
			defer conn.Close()
			for n := range maxRows {
				name := fmt.Sprintf("written_%d_%d_%d", round, i, n)
				insert := fmt.Appendf(nil, `["OVN_Northbound",{"op":"insert","table":"Address_Set","row":{"name":%q}}]`, name)
				if _, err := conn.Transact(insert); err != nil {
					return
				}
				w.acked[i] = append(w.acked[i], name)
				w.total.Add(1)
			}
		})
	}
	return r.bed.Await(r.patience, func() error {
		if total := w.total.Load(); total < warmRows {
			return fmt.Errorf("only %d inserts were acknowledged", total)
		}
		return nil
	})
}

func (r *run) verifyWriters(socket string) error {
	w := r.writers
	r.writers = nil
	w.done.Wait()
	conn, err := rpc.Dial(socket, bed.Patience)
	if err != nil {
		return err
	}
	defer conn.Close()
	rows, err := rpc.Select[struct{ Name string }](conn, "OVN_Northbound", "Address_Set", "name")
	if err != nil {
		return err
	}
	present := map[string]bool{}
	for _, row := range rows {
		present[row.Name] = true
	}
	for _, names := range w.acked {
		for _, name := range names {
			if !present[name] {
				return fmt.Errorf("%w: the acknowledged Address_Set %s is gone", errMismatch, name)
			}
		}
	}
	r.ts.Logf("all %d acknowledged rows are present", w.total.Load())
	return nil
}
