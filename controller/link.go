package controller

import (
	"context"
	"log/slog"
	"path/filepath"
	"sync"
	"time"

	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/packet"
	"ovngo/controller/internal/vswitch"
	"ovngo/openflow"
)

// startPatience is how long ovs-vswitchd may take to set up a new bridge before
// the link tries anyway, and so logs that nothing answers.
const startPatience = 2 * time.Second

// A link is the OpenFlow side of one bridge: its switch, and the way from there to the packet handlers.
// The channels of a nil link never deliver.
type link struct {
	bridge   string
	sw       *openflow.Switch
	handlers *packet.Handlers

	deadline <-chan time.Time // nil once started
	stop     context.CancelFunc
	// wasOpen is set from when the bridge is seen to be insecure until
	// ovs-vswitchd has made it secure, which erases its flows.
	wasOpen bool
}

func newLink(runDir, bridge string, handlers *packet.Handlers, log *slog.Logger) (*link, error) {
	sw, err := openflow.NewSwitch(openflow.SwitchConfig{
		Target:       "unix:" + filepath.Join(runDir, bridge+".mgmt"),
		LearntTables: []uint8{layout.TableCheckHairpinReply, layout.TableECMPNextHopMAC, layout.TableECMPNextHop, layout.TableAffinity},
		Logger:       log,
	})
	if err != nil {
		return nil, err
	}
	return &link{bridge: bridge, sw: sw, handlers: handlers, deadline: time.After(startPatience), stop: func() {}}, nil
}

func (k *link) follow(ctx context.Context, tasks *sync.WaitGroup, u vswitch.Update) {
	switch {
	case !u.Bridge.Secure:
		k.wasOpen = true
	case k.wasOpen && u.System.Applied:
		k.wasOpen = false
		k.sw.Resync()
	}
	if k.deadline != nil && u.Bridge.Running && !k.wasOpen {
		k.start(ctx, tasks)
	}
}

func (k *link) start(ctx context.Context, tasks *sync.WaitGroup) {
	k.deadline = nil
	ctx, k.stop = context.WithCancel(ctx)
	tasks.Go(func() { k.sw.Run(ctx) })
	tasks.Go(func() {
		for {
			select {
			case in := <-k.sw.Packets():
				k.handlers.Enqueue(in)
			case <-ctx.Done():
				return
			}
		}
	})
}

func (k *link) updates() <-chan openflow.Status {
	if k == nil {
		return nil
	}
	return k.sw.Updates()
}

func (k *link) overdue() <-chan time.Time {
	if k == nil {
		return nil
	}
	return k.deadline
}

// release sends on the packets that were held for want of these neighbors.
func (k *link) release(known []packet.Neighbor) {
	for _, n := range known {
		k.handlers.Resolved(n)
	}
}
