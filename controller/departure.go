package controller

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// departurePatience is how long "exit" waits for the databases.
const departurePatience = 5 * time.Second

// Why a loop ends before its context does.
var (
	errExit   = errors.New("told to exit")
	errAfresh = errors.New("starting afresh")
)

// exit takes the chassis out of service for good, unless another controller is
// to follow. It runs off the loop, and returns when the loop may end.
func (o *operator) exit(args []string, log *slog.Logger) (err error) {
	switch {
	case len(args) == 0:
		if err = o.depart(); err != nil {
			log.Warn(err.Error())
		} else {
			log.Info("the chassis has left: its Southbound rows and its tunnels are removed")
		}
	case args[0] != "--restart":
		return fmt.Errorf("the only argument is --restart, not %q", args[0])
	}
	_ = o.desk.Do(func() { o.ending = errExit }) // it fails only if the loop has ended
	return err
}

func (o *operator) depart() error {
	var departed chan struct{}
	err := o.desk.Do(func() {
		if o.departed == nil {
			o.departed, o.paused = make(chan struct{}, 1), false
		}
		departed = o.departed
	})
	if err != nil {
		return err
	}
	select {
	case <-departed:
		return nil
	case <-o.desk.Closed():
	case <-time.After(departurePatience):
	}
	return errors.New(`exiting before the databases have answered, so the chassis may still be registered: remove it with "ovn-sbctl chassis-del"`)
}

// leave takes the place of a round of the loop once the chassis is leaving.
func (l *loop) leave(ctx context.Context) {
	l.core.engine.Settle()
	writes, edits, done := l.core.departure()
	if done && !l.sbWriter.busy && !l.localWriter.busy && len(l.departed) == 0 {
		l.departed <- struct{}{}
	}
	l.write(ctx, func() []sbWrite { return writes }, func() []vswitch.Edit { return edits })
}

// departure returns what is left to remove: first the Southbound rows, then the
// tunnels and marks. The flows stay, as under the stock daemon.
func (c *core) departure() (writes []sbWrite, edits []vswitch.Edit, done bool) {
	if !c.view.complete {
		return nil, nil, false
	}
	e, r := c.engine, c.engine.Peek()
	if writes = departingRows(e); len(writes) > 0 {
		return writes, nil, false
	}
	for name := range interfaces.Scan(e) {
		switch i, _ := interfaces.Get(r, name); {
		case i.Tunnel.ID != "":
			edits = append(edits, vswitch.RemovePort{UUID: i.PortUUID})
		case i.Marks.Installed:
			edits = append(edits, vswitch.SetInstalled{Interface: i.UUID})
		}
	}
	return nil, edits, len(edits) == 0
}

// departingRows leaves the chassis's own row until last, since access control asks for it.
func departingRows(e *engine.Engine) (writes []sbWrite) {
	r, name := e.Peek(), setting(e.Peek(), keySystemID)
	me, registered := chassisByName.Only(r, name)
	if registered {
		for port := range portRows.Scan(e) {
			if port.Chassis(r) == me {
				writes = append(writes, rebind{port: port, from: me})
			}
		}
		for group := range ownGroups.Keys().Scan(e) {
			for row := range ownGroups.All(r, group) {
				writes = append(writes, withdraw{sb.IGMPGroupTable.Table, row.UUID()})
			}
		}
	}
	if private, ok := privateByName.Only(r, name); ok {
		writes = append(writes, withdraw{sb.ChassisPrivateTable.Table, private.UUID()})
	}
	if registered && len(writes) == 0 {
		writes = append(writes, withdraw{sb.ChassisTable.Table, me.UUID()})
	}
	return writes
}

type withdraw struct {
	table *ovsdb.Table
	row   ovsdb.UUID
}

func (w withdraw) addTo(t *ovsdb.Transaction, _ int64) { t.Delete(w.table, w.row) }
