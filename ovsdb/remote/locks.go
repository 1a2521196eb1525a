package remote

import (
	"fmt"
	"slices"
	"sync"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/jsonrpc"
)

// maxName bounds the name of a lock and the id of a monitor, which a session keeps.
const maxName = 4096

// lock serves lock, steal and unlock (RFC 7047, section 4.1.8).
func (s *session) lock(r *request) error {
	var name rawjson.Value
	switch {
	case s.endpoint.currentOptions().readOnly:
		return errReadOnlyLock
	case s.endpoint.currentOptions().lockless:
		return data.Errorf(data.TagPermission, "client %q has a role, so it may not use locks", s.peerName)
	case !r.Params.Unpack(&name) || !data.IsIdentifier(name.Bytes()):
		return data.SyntaxErrorf(r.Params, "%s takes one identifier", r.Method)
	case len(name) > maxName:
		return data.Errorf(data.TagResources, "a lock's name may have at most %d bytes", maxName)
	case r.Method != "unlock" && s.locks >= s.server.limits.Locks:
		return data.Errorf(data.TagResources, "a session may request at most %d locks", s.server.limits.Locks)
	}
	switch result, err := s.changeLock(r.Method, name.Text()); {
	case err != nil:
		return err
	case r.Method == "unlock":
		return s.reply(r, result) // after the lock's events, since nothing may be said of it later
	default:
		s.conn.Send(func(o *jsonrpc.Output) { // before them
			s.writeUpdates(o)
			o.Reply(r.ID, result)
		})
		return nil
	}
}

func (s *session) changeLock(method, name string) (result []byte, err *ovsdb.Error) {
	held := true
	switch method {
	case "unlock":
		if err = s.holder.Unlock(name); err == nil {
			s.locks--
		}
		return emptyObject, err
	case "steal":
		err = s.holder.Steal(name)
	default:
		held, err = s.holder.Lock(name)
	}
	if err == nil {
		s.locks++
	}
	return fmt.Appendf(nil, `{"locked":%t}`, held), err
}

// lockEvents are the locked and stolen notifications not yet sent, at most two for each lock.
type lockEvents struct {
	mu     sync.Mutex
	events []lockEvent
}

type lockEvent struct {
	name string
	held bool
}

func (l *lockEvents) add(name string, held bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	// A lock's events alternate, so a third one undoes the second.
	if slices.Contains(l.events, lockEvent{name, held}) {
		l.events = slices.DeleteFunc(l.events, func(e lockEvent) bool { return e == lockEvent{name, !held} })
		return
	}
	l.events = append(l.events, lockEvent{name, held})
}

func (l *lockEvents) take() []lockEvent {
	l.mu.Lock()
	defer l.mu.Unlock()
	events := l.events
	l.events = nil
	return events
}

func writeLockEvents(o *jsonrpc.Output, events []lockEvent) {
	for _, e := range events {
		method := "stolen"
		if e.held {
			method = "locked"
		}
		o.Request(method, nil, append(rawjson.AppendString([]byte("["), e.name), ']'))
	}
}
