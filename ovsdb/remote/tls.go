package remote

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"

	"ovngo/ovsdb"
	"ovngo/ovsdb/remote/internal/pki"
)

// SetTLS replaces the TLS options, for connections made from now on. It reports what is wrong with them, except with
// files that a database names: those may be set later, and are reported when a connection needs them.
func (s *Server) SetTLS(options TLSOptions) error {
	if err := s.checkTLS(options); err != nil {
		return err
	}
	s.tls.Store(&options)
	return nil
}

func (s *Server) checkTLS(options TLSOptions) error {
	settings, err := s.resolveTLS(options)
	if err != nil || settings != pki.Settings(options) || options == (TLSOptions{}) {
		return err
	}
	return s.credentials.Adopt(settings)
}

// resolveTLS replaces each db: reference by the first text in its column.
func (s *Server) resolveTLS(options TLSOptions) (pki.Settings, error) {
	o := pki.Settings(options)
	for _, setting := range []*string{&o.PrivateKey, &o.Certificate, &o.CACert, &o.PeerCACert, &o.Protocols, &o.Ciphers} {
		if !strings.HasPrefix(*setting, "db:") {
			continue
		}
		db, column, err := s.findColumn(*setting)
		if err == nil && !holds(column, ovsdb.KindString) {
			err = errors.New("the column does not hold strings")
		}
		if err != nil {
			return o, fmt.Errorf("TLS setting %q: %w", *setting, err)
		}
		*setting = ""
		for row := range db.Snapshot().Rows(column.Table()) {
			if *setting = textIn(row, column.Name()); *setting != "" {
				o.BootstrapCA = o.BootstrapCA || setting == &o.CACert && flagIn(row, "bootstrap_ca_cert")
				s.checkSuites(row)
				break
			}
		}
	}
	return o, nil
}

// checkSuites warns, once for each value, of a choice that crypto/tls does not offer.
func (s *Server) checkSuites(row *ovsdb.Row) {
	suites := textIn(row, "ssl_ciphersuites")
	if last := s.ignoredSuites.Swap(&suites); suites != "" && (last == nil || *last != suites) {
		s.log.Warn("ssl_ciphersuites has no effect: every TLS 1.3 suite with AES-GCM or ChaCha20 is allowed",
			"table", row.Table().Name(), "row", row.UUID().String(), "value", suites)
	}
}

func (s *Server) handshake(ctx context.Context, socket net.Conn, accepted bool) (net.Conn, string, error) {
	settings, err := s.resolveTLS(*s.tls.Load())
	if err != nil {
		_ = socket.Close()
		return nil, "", err
	}
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	return s.credentials.Handshake(ctx, socket, accepted, settings, s.log)
}
