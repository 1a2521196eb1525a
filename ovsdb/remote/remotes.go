package remote

import (
	"errors"
	"fmt"
	"maps"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"ovngo/ovsdb/remote/internal/stream"
)

// remotes is where a server has been told to take connections, and where it does.
type remotes struct {
	mu        sync.Mutex
	asked     map[string]*follower // by the text given to Listen; nil unless it is a db: remote
	endpoints map[string]*endpoint // by target
	failures  map[string]error     // targets from a database that could not be opened
}

// Listen adds a remote. A passive one (punix:, ptcp:, pssl:) is bound before Listen returns. An active one (unix:,
// tcp:, ssl:) is dialled again whenever it is lost. "db:DATABASE,TABLE,COLUMN" stands for the remotes in that column,
// or in the rows it refers to, as they change; their failures are logged and retried. A known remote is left alone.
func (s *Server) Listen(remote string) error {
	r := &s.remotes
	r.mu.Lock()
	defer r.mu.Unlock()
	if s.ctx.Err() != nil {
		return errClosed
	}
	if _, known := r.asked[remote]; known {
		return nil
	}
	if strings.HasPrefix(remote, "db:") {
		f, err := s.follow(remote)
		if err != nil {
			return fmt.Errorf("remote %q: %w", remote, err)
		}
		r.asked[remote] = f
		s.reconcileLocked()
		return nil
	}
	if err := s.checkStatic(remote); err != nil {
		return err
	}
	if r.endpoints[remote] == nil {
		e, err := s.openEndpoint(remote, endpointOptions{dscp: defaultDSCP})
		if err != nil {
			return err
		}
		r.endpoints[remote] = e
	}
	r.asked[remote] = nil
	return nil
}

// checkStatic refuses a TLS remote for which no credentials have been named.
func (s *Server) checkStatic(remote string) error {
	target, err := stream.Parse(remote, "")
	if err != nil || !target.TLS {
		return err
	}
	if o := s.tls.Load(); o.PrivateKey == "" || o.Certificate == "" || o.CACert == "" {
		return fmt.Errorf("remote %q needs a private key, a certificate and a CA certificate", remote)
	}
	return s.checkTLS(*s.tls.Load())
}

// RemoveRemote undoes Listen, and ends the remote's sessions.
func (s *Server) RemoveRemote(remote string) error {
	r := &s.remotes
	r.mu.Lock()
	defer r.mu.Unlock()
	f, known := r.asked[remote]
	if !known {
		return fmt.Errorf("no such remote: %q", remote)
	}
	if f != nil {
		f.stop()
	}
	delete(r.asked, remote)
	s.reconcileLocked()
	return nil
}

// Remotes lists what was given to Listen, sorted.
func (s *Server) Remotes() []string {
	s.remotes.mu.Lock()
	defer s.remotes.mu.Unlock()
	return slices.Sorted(maps.Keys(s.remotes.asked))
}

// Addr returns the address to which a passive target is bound, or nil.
func (s *Server) Addr(target string) net.Addr {
	if e := s.endpoint(target); e != nil && e.listener != nil {
		return e.listener.Addr()
	}
	return nil
}

func (s *Server) endpoint(target string) *endpoint {
	s.remotes.mu.Lock()
	defer s.remotes.mu.Unlock()
	return s.remotes.endpoints[target]
}

func (s *Server) reconcile() {
	s.remotes.mu.Lock()
	defer s.remotes.mu.Unlock()
	s.reconcileLocked()
}

// reconcileLocked makes the endpoints match the remotes. It closes first, since a new target may want an old port.
func (s *Server) reconcileLocked() {
	r := &s.remotes
	wanted := s.wantedEndpoints()
	for target, e := range r.endpoints {
		if options, ok := wanted[target]; ok && options.dscp == e.currentOptions().dscp {
			e.setOptions(options)
			continue
		}
		e.close()
		delete(r.endpoints, target)
	}
	failures := map[string]error{}
	for target, options := range wanted {
		if r.endpoints[target] != nil {
			continue
		}
		e, err := s.openEndpoint(target, options)
		if err == nil {
			r.endpoints[target] = e
			continue
		}
		if failures[target] = err; r.failures[target] == nil {
			s.log.Error("cannot open remote", "error", err)
		}
	}
	r.failures = failures
}

// wantedEndpoints lets a row's options, which may restrict clients, prevail over a bare target of the same text.
func (s *Server) wantedEndpoints() map[string]endpointOptions {
	wanted := map[string]endpointOptions{}
	if s.ctx.Err() != nil {
		return wanted
	}
	for _, remote := range slices.Sorted(maps.Keys(s.remotes.asked)) {
		connections := []connection{{target: remote, options: endpointOptions{dscp: defaultDSCP}}}
		if f := s.remotes.asked[remote]; f != nil {
			connections = f.connections()
		}
		for _, c := range connections {
			if _, seen := wanted[c.target]; !seen || c.row != nil {
				wanted[c.target] = c.options
			}
		}
	}
	return wanted
}

// statusInterval is how often status columns are written, and failed remotes tried again.
const statusInterval = 2500 * time.Millisecond

var errClosed = errors.New("the server is closed")
