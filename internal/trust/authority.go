// Package trust is a cluster's own certificate authority, the credentials that
// it issues, and the tokens with which a node asks for them.
package trust

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"regexp"
	"time"

	"ovngo/ovsdb"
)

// A Role is what a certificate, or a token, is good for.
type Role string

const (
	// Member may take part in Raft, and change anything.
	Member Role = "member"
	// Chassis may use the Southbound database, under its access control.
	Chassis Role = "chassis"
	// Client may change both databases.
	Client Role = "client"
)

// A Subject is whom a certificate stands for. Its ID outlives renewals, and is what a removal bars.
type Subject struct {
	ID   ovsdb.UUID
	Name string
	Role Role
}

const (
	// NodeLifetime is that of a node's certificate, which the node renews when a third of it is left.
	NodeLifetime      = 365 * 24 * time.Hour
	authorityLifetime = 50 * NodeLifetime
	// clockSkew is how far behind the issuer's clock a peer's may be.
	clockSkew = 24 * time.Hour
)

var validName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._:@-]{0,127}$`)

// CheckName refuses a name that is unfit for a certificate, a file or a table.
func CheckName(name string) error {
	if !validName.MatchString(name) {
		return fmt.Errorf("%.140q cannot name a node: use up to 128 letters, digits and ._:@- characters, starting with a letter or digit", name)
	}
	return nil
}

// NewKey makes a private key.
func NewKey() *ecdsa.PrivateKey {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		panic(err) // crypto/rand does not fail
	}
	return key
}

// PublicKey encodes what a node sends to get a certificate for key.
func PublicKey(key *ecdsa.PrivateKey) []byte {
	encoded, err := x509.MarshalPKIXPublicKey(key.Public())
	if err != nil {
		panic(err) // the curve is known
	}
	return encoded
}

// IDOf gives a newcomer its ID, so that asking twice with one key makes one node.
func IDOf(publicKey []byte) ovsdb.UUID {
	digest := sha256.Sum256(publicKey)
	id := ovsdb.UUID(digest[:16])
	id[6], id[8] = id[6]&0x0f|0x40, id[8]&0x3f|0x80
	return id
}

// An Authority is a CA with its key.
type Authority struct {
	Certificate *x509.Certificate
	Key         *ecdsa.PrivateKey
}

// NewAuthority makes the CA of a new cluster.
func NewAuthority(cluster ovsdb.UUID) (Authority, error) {
	key, now := NewKey(), time.Now()
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "ovngo cluster " + cluster.String()},
		NotBefore: now.Add(-clockSkew), NotAfter: now.Add(authorityLifetime),
		IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign,
	}
	encoded, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return Authority{}, err
	}
	certificate, err := x509.ParseCertificate(encoded)
	return Authority{certificate, key}, err
}

// CheckPublicKey refuses what Issue would.
func CheckPublicKey(encoded []byte) error {
	_, err := parsePublicKey(encoded)
	return err
}

func parsePublicKey(encoded []byte) (*ecdsa.PublicKey, error) {
	parsed, _ := x509.ParsePKIXPublicKey(encoded)
	if key, ok := parsed.(*ecdsa.PublicKey); ok && key.Curve == elliptic.P256() {
		return key, nil
	}
	return nil, errors.New("the public key is not one on the curve P-256")
}

// Issue signs a certificate. Only a member's can stand for a server.
func (a Authority) Issue(s Subject, publicKey []byte, lifetime time.Duration) ([]byte, error) {
	key, err := parsePublicKey(publicKey)
	if err := errors.Join(err, CheckName(s.Name)); err != nil {
		return nil, err
	}
	now := time.Now()
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: s.Name, OrganizationalUnit: []string{string(s.Role)}, SerialNumber: s.ID.String()},
		NotBefore: now.Add(-clockSkew), NotAfter: now.Add(lifetime),
		BasicConstraintsValid: true, KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
	}
	if s.Role == Member {
		template.ExtKeyUsage = append(template.ExtKeyUsage, x509.ExtKeyUsageServerAuth)
	}
	return x509.CreateCertificate(rand.Reader, template, a.Certificate, key, a.Key)
}

// SubjectOf reads a certificate without checking who has signed it.
func SubjectOf(c *x509.Certificate) (Subject, error) {
	id, err := ovsdb.ParseUUID(c.Subject.SerialNumber)
	if err != nil || len(c.Subject.OrganizationalUnit) != 1 {
		return Subject{}, fmt.Errorf("certificate %q names no node of a cluster", c.Subject.CommonName)
	}
	return Subject{ID: id, Name: c.Subject.CommonName, Role: Role(c.Subject.OrganizationalUnit[0])}, nil
}

// Verify returns whom a peer's certificates prove it to be, under the CA.
func Verify(chain []*x509.Certificate, ca *x509.Certificate, usage x509.ExtKeyUsage) (Subject, error) {
	if len(chain) == 0 {
		return Subject{}, errors.New("the peer showed no certificate")
	}
	leaf, roots := chain[0], x509.NewCertPool()
	roots.AddCert(ca)
	_, err := leaf.Verify(x509.VerifyOptions{Roots: roots, KeyUsages: []x509.ExtKeyUsage{usage}})
	if _, foreign := errors.AsType[x509.UnknownAuthorityError](err); foreign {
		return Subject{}, fmt.Errorf("certificate %q is from %q, not from this cluster's authority", leaf.Subject.CommonName, leaf.Issuer.CommonName)
	} else if err != nil {
		return Subject{}, fmt.Errorf("certificate %q: %w", leaf.Subject.CommonName, err)
	}
	return SubjectOf(leaf)
}
