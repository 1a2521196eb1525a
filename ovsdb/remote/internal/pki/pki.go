// Package pki secures connections as Open vSwitch does: both ends show a certificate signed by a known CA, and host
// names play no part. Files are read again when they change.
package pki

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"strings"
	"sync"
)

// Settings name the files and choices of one end.
type Settings struct {
	PrivateKey  string
	Certificate string
	CACert      string // "none" accepts any peer
	BootstrapCA bool   // if CACert does not exist, take it from the first peer
	PeerCACert  string // more certificates to show
	Protocols   string
	Ciphers     string
}

// A Loader holds the credentials that some Settings name. The zero value has none.
type Loader struct {
	mu       sync.Mutex
	settings Settings
	stamp    string // of the files when they were last read
	current  *credentials
	err      error
}

type credentials struct {
	config    *tls.Config
	roots     *x509.CertPool // nil if peers are not verified
	bootstrap string         // the CA file that is yet to be obtained
}

// Adopt reads the files now. If they cannot be used the loader stays as it was.
func (l *Loader) Adopt(settings Settings) error {
	stamp := stampOf(settings)
	fresh, err := read(settings)
	if err != nil {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.settings, l.stamp, l.current, l.err = settings, stamp, fresh, nil
	return nil
}

func (l *Loader) load(settings Settings, log *slog.Logger) (*credentials, error) {
	stamp := stampOf(settings)
	l.mu.Lock()
	defer l.mu.Unlock()
	if settings == l.settings && stamp == l.stamp && l.err == nil {
		return l.current, nil
	}
	fresh, err := read(settings)
	if err != nil && settings == l.settings && l.current != nil && l.current.bootstrap == "" {
		// A key and its certificate cannot be replaced in one step.
		log.Warn("TLS files changed but cannot be used; keeping the previous ones", "error", err)
		fresh, err = l.current, nil
	}
	l.settings, l.stamp, l.current, l.err = settings, stamp, fresh, err
	return fresh, err
}

func stampOf(s Settings) string {
	var stamp strings.Builder
	for _, path := range []string{s.PrivateKey, s.Certificate, s.CACert, s.PeerCACert} {
		if file, err := os.Stat(path); err == nil {
			fmt.Fprint(&stamp, file.ModTime().UnixNano(), file.Size())
		}
		stamp.WriteByte(';')
	}
	return stamp.String()
}

func read(s Settings) (*credentials, error) {
	if s.PrivateKey == "" || s.Certificate == "" || s.CACert == "" {
		return nil, errors.New("TLS needs a private key, a certificate and a CA certificate")
	}
	pair, err := readPair(s.Certificate, s.PrivateKey)
	if err != nil {
		return nil, fmt.Errorf("certificate %s with private key %s: %w", s.Certificate, s.PrivateKey, err)
	}
	c := &credentials{config: &tls.Config{
		ClientAuth:             tls.RequireAnyClientCert,
		InsecureSkipVerify:     true, // verify does the work, without a host name
		SessionTicketsDisabled: true,
	}}
	if err := errors.Join(setProtocols(c.config, s.Protocols), setCiphers(c.config, s.Ciphers)); err != nil {
		return nil, err
	}
	if s.PeerCACert != "" {
		extra, err := readCertificates(s.PeerCACert)
		if err != nil {
			return nil, err
		}
		for _, cert := range extra {
			pair.Certificate = append(pair.Certificate, cert.Raw)
		}
	}
	if err := c.trust(s, &pair); err != nil {
		return nil, err
	}
	c.config.Certificates = []tls.Certificate{pair}
	c.config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &pair, nil }
	return c, nil
}

// trust reads the CA. If that signed our own certificate it joins the chain, so that peers can bootstrap from us.
func (c *credentials) trust(s Settings, pair *tls.Certificate) error {
	if s.CACert == "none" {
		c.config.ClientAuth = tls.NoClientCert
		return nil
	}
	authorities, err := readCertificates(s.CACert)
	if s.BootstrapCA && errors.Is(err, fs.ErrNotExist) {
		c.bootstrap = s.CACert
		return nil
	}
	c.roots = x509.NewCertPool()
	for _, ca := range authorities {
		c.roots.AddCert(ca)
		if len(pair.Certificate) == 1 && !ca.Equal(pair.Leaf) && pair.Leaf.CheckSignatureFrom(ca) == nil {
			pair.Certificate = append(pair.Certificate, ca.Raw)
		}
	}
	return err
}

// readPEM passes over the byte order mark of a Windows editor, as OpenSSL does.
func readPEM(path string) ([]byte, error) {
	text, err := os.ReadFile(path)
	return bytes.ReplaceAll(text, []byte("\ufeff"), nil), err
}

func readPair(certificateFile, keyFile string) (tls.Certificate, error) {
	certificate, err := readPEM(certificateFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	key, err := readPEM(keyFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	return tls.X509KeyPair(certificate, key)
}

func readCertificates(path string) ([]*x509.Certificate, error) {
	text, err := readPEM(path)
	if err != nil {
		return nil, fmt.Errorf("CA certificate: %w", err)
	}
	var certs []*x509.Certificate
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if block.Type != "CERTIFICATE" {
			continue
		}
		cert, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return nil, fmt.Errorf("CA certificate %s: %w", path, err)
		}
		certs = append(certs, cert)
	}
	if len(certs) == 0 {
		return nil, fmt.Errorf("CA certificate %s: the file holds no PEM certificate", path)
	}
	return certs, nil
}

// Handshake lays TLS over socket, as the server if accepted is set. It returns the peer's verified name, if any.
// On failure it closes the socket.
func (l *Loader) Handshake(ctx context.Context, socket net.Conn, accepted bool, settings Settings, log *slog.Logger) (net.Conn, string, error) {
	c, err := l.load(settings, log)
	if err != nil {
		_ = socket.Close()
		return nil, "", err
	}
	config := c.config.Clone()
	config.VerifyConnection = func(state tls.ConnectionState) error { return c.verify(state.PeerCertificates, accepted) }
	conn := tls.Client(socket, config)
	if accepted {
		conn = tls.Server(socket, config)
	}
	err = conn.HandshakeContext(ctx)
	chain := conn.ConnectionState().PeerCertificates
	if err == nil && c.bootstrap != "" {
		err = bootstrap(c.bootstrap, chain)
	}
	switch {
	case err != nil:
		_ = socket.Close()
		return nil, "", fmt.Errorf("TLS handshake: %w", err)
	case c.roots == nil:
		return conn, "", nil
	}
	return conn, nameOf(chain[0]), nil
}
