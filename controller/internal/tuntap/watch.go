package tuntap

import "github.com/vishvananda/netlink"

// A watch hears of changes to the host's devices.
type watch struct {
	updates chan netlink.LinkUpdate // nil while stopped; netlink closes it on done, or when it has lost an update
	done    chan struct{}
}

// start leaves the watch stopped if the kernel refuses it.
func (w *watch) start() {
	updates, done := make(chan netlink.LinkUpdate), make(chan struct{})
	if err := netlink.LinkSubscribe(updates, done); err == nil {
		w.updates, w.done = updates, done
	}
}

func (w *watch) stop() {
	if w.updates == nil {
		return
	}
	close(w.done)
	go func(updates <-chan netlink.LinkUpdate) {
		for range updates { // the sender may be in the middle of one
			continue
		}
	}(w.updates)
	*w = watch{}
}
