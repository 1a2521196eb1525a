package trust

import (
	"crypto/ecdsa"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// Credentials are what a node shows its peers, and checks them by. They never change.
type Credentials struct {
	Subject
	Certificate, CA *x509.Certificate
	Key             *ecdsa.PrivateKey
}

// NewCredentials checks that the parts belong together.
func NewCredentials(key *ecdsa.PrivateKey, certificate, ca []byte) (c *Credentials, err error) {
	c = &Credentials{Key: key}
	if c.Certificate, err = x509.ParseCertificate(certificate); err != nil {
		return nil, err
	}
	if c.CA, err = x509.ParseCertificate(ca); err != nil {
		return nil, err
	}
	if !key.PublicKey.Equal(c.Certificate.PublicKey) || c.Certificate.CheckSignatureFrom(c.CA) != nil {
		return nil, errors.New("the key, the certificate and the CA do not belong together")
	}
	c.Subject, err = SubjectOf(c.Certificate)
	return c, err
}

// TLS has the CA in its chain, for a newcomer to compare with its token.
func (c *Credentials) TLS() tls.Certificate {
	return tls.Certificate{Certificate: [][]byte{c.Certificate.Raw, c.CA.Raw}, PrivateKey: c.Key, Leaf: c.Certificate}
}

// Expired reports whether peers no longer accept the certificate.
func (c *Credentials) Expired() bool { return time.Now().After(c.Certificate.NotAfter) }

// RenewalTime is when a third of the lifetime is left.
func (c *Credentials) RenewalTime() time.Time {
	lifetime := c.Certificate.NotAfter.Sub(c.Certificate.NotBefore) - clockSkew
	return c.Certificate.NotAfter.Add(-lifetime / 3)
}

// A Folder keeps a node's credentials.
type Folder string

// NodeFile has the key, the certificate and the CA, so that a renewal replaces them in one step.
func (f Folder) NodeFile() string { return filepath.Join(string(f), "node.pem") }

// CAFile has the CA alone.
func (f Folder) CAFile() string { return filepath.Join(string(f), "ca.pem") }

func (f Folder) authorityFile() string { return filepath.Join(string(f), "ca-key.pem") }

// CertificatePEM encodes a certificate for a file.
func CertificatePEM(encoded []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: encoded})
}

// KeyPEM encodes a key for a file.
func KeyPEM(key *ecdsa.PrivateKey) []byte {
	encoded, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		panic(err) // the curve is known
	}
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: encoded})
}

func parseKey(text []byte) (key *ecdsa.PrivateKey, rest []byte, err error) {
	if block, rest := pem.Decode(text); block != nil {
		parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
		if key, ok := parsed.(*ecdsa.PrivateKey); ok {
			return key, rest, nil
		}
	}
	return nil, nil, errors.New("it does not start with a private key")
}

// Save replaces the credentials.
func (f Folder) Save(c *Credentials) error {
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return err
	}
	ca := CertificatePEM(c.CA.Raw)
	if err := WriteFile(f.CAFile(), ca); err != nil {
		return err
	}
	return WriteFile(f.NodeFile(), append(append(KeyPEM(c.Key), CertificatePEM(c.Certificate.Raw)...), ca...))
}

// Load returns nil if the node has no credentials.
func (f Folder) Load() (*Credentials, error) {
	text, err := os.ReadFile(f.NodeFile())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	c, err := parseCredentials(text)
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", f.NodeFile(), err)
	}
	return c, nil
}

func parseCredentials(text []byte) (*Credentials, error) {
	key, rest, err := parseKey(text)
	if err != nil {
		return nil, err
	}
	certificate, rest := pem.Decode(rest)
	ca, _ := pem.Decode(rest)
	if ca == nil {
		return nil, errors.New("it lacks a certificate")
	}
	return NewCredentials(key, certificate.Bytes, ca.Bytes)
}

// AuthorityWith reads a CA's key from the result of KeyPEM.
func AuthorityWith(ca *x509.Certificate, keyPEM []byte) (*Authority, error) {
	key, _, err := parseKey(keyPEM)
	if err == nil && !key.PublicKey.Equal(ca.PublicKey) {
		err = errors.New("it is not the key of this cluster's authority")
	}
	if err != nil {
		return nil, err
	}
	return &Authority{ca, key}, nil
}

// LoadAuthority returns nil if the node does not hold the CA's key.
func (f Folder) LoadAuthority(ca *x509.Certificate) (*Authority, error) {
	text, err := os.ReadFile(f.authorityFile())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	a, err := AuthorityWith(ca, text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.authorityFile(), err)
	}
	return a, nil
}

// SaveAuthority keeps the CA's key, or with nil erases it.
func (f Folder) SaveAuthority(a *Authority) error {
	if a != nil {
		return WriteFile(f.authorityFile(), KeyPEM(a.Key))
	}
	if err := os.Remove(f.authorityFile()); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// WriteFile durably replaces a file in one step, with one that only its owner can read.
func WriteFile(path string, content []byte) error {
	file, err := os.CreateTemp(filepath.Dir(path), ".new-*")
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
