package pki

import (
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// nameOf returns a certificate's common name, without the " id:UUID" that ovs-pki appends.
func nameOf(cert *x509.Certificate) string {
	name, _, _ := strings.Cut(cert.Subject.CommonName, " id:")
	return name
}

// verify does not let a certificate that is only for clients stand for a server.
func (c *credentials) verify(chain []*x509.Certificate, accepted bool) error {
	switch {
	case c.roots == nil:
		return nil
	case accepted:
		return verifyChain(chain, c.roots, x509.ExtKeyUsageClientAuth, x509.ExtKeyUsageServerAuth)
	}
	return verifyChain(chain, c.roots, x509.ExtKeyUsageServerAuth)
}

func verifyChain(chain []*x509.Certificate, roots *x509.CertPool, usages ...x509.ExtKeyUsage) error {
	if len(chain) == 0 {
		return errors.New("the peer showed no certificate")
	}
	options := x509.VerifyOptions{
		Roots:         roots,
		Intermediates: x509.NewCertPool(),
		KeyUsages:     usages,
	}
	for _, cert := range chain[1:] {
		options.Intermediates.AddCert(cert)
	}
	if _, err := chain[0].Verify(options); err != nil {
		return fmt.Errorf("certificate %q issued by %q refused: %w", nameOf(chain[0]), chain[0].Issuer.CommonName, err)
	}
	return nil
}

// bootstrap saves the root of chain as the CA. It always returns an error, since this connection was not verified
// and the next will be.
func bootstrap(path string, chain []*x509.Certificate) error {
	if len(chain) == 0 {
		return errors.New("cannot bootstrap the CA certificate: the peer showed none")
	}
	root := chain[len(chain)-1]
	if root.CheckSignature(root.SignatureAlgorithm, root.RawTBSCertificate, root.Signature) != nil {
		return errors.New("cannot bootstrap the CA certificate: the peer did not send it; give the peer --peer-ca-cert")
	}
	roots := x509.NewCertPool()
	roots.AddCert(root)
	err := verifyChain(chain, roots, x509.ExtKeyUsageClientAuth, x509.ExtKeyUsageServerAuth)
	if err == nil {
		err = createFile(path, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: root.Raw}))
	}
	if err != nil {
		return fmt.Errorf("cannot bootstrap the CA certificate: %w", err)
	}
	return fmt.Errorf("saved the peer's CA certificate %q as %s; the next connection will be verified", root.Subject.CommonName, path)
}

// createFile makes path appear whole, and never replaces it.
func createFile(path string, content []byte) error {
	file, err := os.CreateTemp(filepath.Dir(path), ".ca-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	_, err = file.Write(content)
	if err := errors.Join(err, file.Chmod(0o444), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Link(file.Name(), path)
}
