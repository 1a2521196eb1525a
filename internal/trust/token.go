package trust

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"net/netip"
	"strings"
	"time"
)

// A Token lets its bearer join a cluster, and tells it where and how to know that cluster.
// What it is good for is on record in the cluster, under its Digest.
type Token struct {
	Pin       [sha256.Size]byte // of the CA's certificate
	Secret    [16]byte
	Expires   time.Time
	Addresses []netip.AddrPort
}

// A token is this prefix and then, in URL-safe base64: the pin, the secret, 8 bytes
// of Unix time, the addresses as text between spaces, and a CRC-32 of all that.
const (
	tokenPrefix = "ovngo1-"
	fixedBytes  = sha256.Size + 16 + 8
	// MaxTokenBytes is far more than the addresses in a token need.
	MaxTokenBytes = 4096
)

// NewToken makes a token with a fresh secret.
func NewToken(ca *x509.Certificate, lifetime time.Duration, addresses []netip.AddrPort) Token {
	t := Token{Pin: sha256.Sum256(ca.Raw), Expires: time.Now().Add(lifetime).Round(time.Second), Addresses: addresses}
	_, _ = rand.Read(t.Secret[:]) // it does not fail
	return t
}

// Pins reports whether the token is from the cluster of that CA.
func (t Token) Pins(ca *x509.Certificate) bool { return t.Pin == sha256.Sum256(ca.Raw) }

// Digest stands for the secret where others can read it.
func (t Token) Digest() string {
	digest := sha256.Sum256(t.Secret[:])
	return hex.EncodeToString(digest[:])
}

// Text is the token as its bearer handles it.
func (t Token) Text() string {
	raw := binary.BigEndian.AppendUint64(append(t.Pin[:], t.Secret[:]...), uint64(t.Expires.Unix()))
	for _, address := range t.Addresses {
		raw = append(address.AppendTo(raw), ' ')
	}
	return tokenPrefix + base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32(raw, crc32.ChecksumIEEE(raw)))
}

// ParseToken allows for the byte order mark, spaces and line breaks that an editor or a terminal adds. Its errors do not quote the token.
func ParseToken(text string) (t Token, err error) {
	if len(text) > MaxTokenBytes {
		return t, fmt.Errorf("a token has at most %d bytes", MaxTokenBytes)
	}
	encoded, ok := strings.CutPrefix(strings.Join(strings.Fields(strings.TrimPrefix(text, "\ufeff")), ""), tokenPrefix)
	if !ok {
		return t, fmt.Errorf(`this is not a token: one starts with %s, and comes from "ovngo cluster token"`, tokenPrefix)
	}
	damaged := errors.New("the token is cut short or mistyped")
	raw, err := base64.RawURLEncoding.Strict().DecodeString(encoded)
	end := len(raw) - crc32.Size
	if err != nil || end < fixedBytes || crc32.ChecksumIEEE(raw[:end]) != binary.BigEndian.Uint32(raw[end:]) {
		return t, damaged
	}
	copy(t.Secret[:], raw[copy(t.Pin[:], raw):])
	t.Expires = time.Unix(int64(binary.BigEndian.Uint64(raw[fixedBytes-8:])), 0)
	for word := range strings.FieldsSeq(string(raw[fixedBytes:end])) {
		address, err := netip.ParseAddrPort(word)
		if err != nil {
			return Token{}, damaged
		}
		t.Addresses = append(t.Addresses, address)
	}
	if len(t.Addresses) == 0 {
		return Token{}, damaged
	}
	return t, nil
}
