package bed

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"os"
	"sync"
	"time"
)

// A host's credentials, in its directory. The certificate has the host's name.
const (
	keyFile         = "key.pem"
	certificateFile = "cert.pem"
	authorityFile   = "ca.pem"
)

// An identity is a key and its certificate. They are made here because the RSA
// keys of ovs-pki would cost more than the rest of a chassis.
type identity struct {
	key         *ecdsa.PrivateKey
	certificate *x509.Certificate
}

var authority = sync.OnceValues(func() (*identity, error) { return newIdentity("test bed", nil) })

// newIdentity makes an authority if issuer is nil.
func newIdentity(name string, issuer *identity) (*identity, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: name},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour),
		BasicConstraintsValid: true, IsCA: issuer == nil,
	}
	if issuer == nil {
		issuer = &identity{key, template}
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, issuer.certificate, key.Public(), issuer.key)
	if err != nil {
		return nil, err
	}
	certificate, err := x509.ParseCertificate(signed)
	return &identity{key, certificate}, err
}

func (h *Host) issueCertificate() error {
	ca, err := authority()
	if err != nil {
		return err
	}
	own, err := newIdentity(h.Name, ca)
	if err != nil {
		return err
	}
	write := func(name, kind string, content []byte) error {
		return os.WriteFile(h.path(name), pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}), 0o600)
	}
	key, err := x509.MarshalPKCS8PrivateKey(own.key)
	return errors.Join(err, write(keyFile, "PRIVATE KEY", key),
		write(certificateFile, "CERTIFICATE", own.certificate.Raw), write(authorityFile, "CERTIFICATE", ca.certificate.Raw))
}

func (h *Host) tlsFlags() []string {
	return []string{"--private-key=" + h.path(keyFile), "--certificate=" + h.path(certificateFile), "--ca-cert=" + h.path(authorityFile)}
}

// offerRole opens SB to chassis as ovn-architecture(7) describes for role-based access control.
func (h *Host) offerRole() error {
	_, err := h.Run("ovn-sbctl", "wait-until", "SB_Global", ".",
		"--", "set-ssl", h.path(keyFile), h.path(certificateFile), h.path(authorityFile),
		"--", "set-connection", "role=ovn-controller", "pssl:"+sbTLSPort)
	return err
}
