package trust

import (
	"crypto/x509"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"ovngo/ovsdb"
)

func newAuthority(t testing.TB) Authority {
	a, err := NewAuthority(ovsdb.NewUUID())
	require.NoError(t, err)
	return a
}

func issue(t *testing.T, a Authority, role Role, lifetime time.Duration) *Credentials {
	key := NewKey()
	certificate, err := a.Issue(Subject{ID: IDOf(PublicKey(key)), Name: "hv1", Role: role}, PublicKey(key), lifetime)
	require.NoError(t, err)
	c, err := NewCredentials(key, certificate, a.Certificate.Raw)
	require.NoError(t, err)
	return c
}

func TestVerify(t *testing.T) {
	ours := newAuthority(t)
	verify := func(c *Credentials, usage x509.ExtKeyUsage) (Subject, error) {
		return Verify([]*x509.Certificate{c.Certificate, c.CA}, ours.Certificate, usage)
	}
	member := issue(t, ours, Member, time.Hour)
	subject, err := verify(member, x509.ExtKeyUsageServerAuth)
	require.NoError(t, err)
	require.Equal(t, Subject{IDOf(PublicKey(member.Key)), "hv1", Member}, subject)

	_, err = verify(issue(t, ours, Chassis, time.Hour), x509.ExtKeyUsageServerAuth)
	require.ErrorContains(t, err, "incompatible key usage", "a chassis cannot pass for a server")
	_, err = verify(issue(t, ours, Member, -time.Minute), x509.ExtKeyUsageClientAuth)
	require.ErrorContains(t, err, "expired")
	_, err = verify(issue(t, newAuthority(t), Member, time.Hour), x509.ExtKeyUsageClientAuth)
	require.ErrorContains(t, err, "not from this cluster's authority")
}

func TestNamesStayNames(t *testing.T) {
	for _, name := range []string{"", "../x", "a b", "hv1 id:x", "-v", "a\nb", strings.Repeat("a", 129)} {
		require.Error(t, CheckName(name), "%q", name)
	}
	for _, name := range []string{"hv1", "node-1.example.org", ovsdb.NewUUID().String()} {
		require.NoError(t, CheckName(name))
	}
}

func TestFolder(t *testing.T) {
	folder, a := Folder(t.TempDir()+"/cluster"), newAuthority(t)
	c := issue(t, a, Member, 3*time.Hour)
	require.WithinDuration(t, c.Certificate.NotAfter.Add(-time.Hour), c.RenewalTime(), time.Second)
	require.NoError(t, folder.Save(c))
	require.NoError(t, folder.SaveAuthority(&a))

	loaded, err := folder.Load()
	require.NoError(t, err)
	require.Equal(t, c.Subject, loaded.Subject)
	info, err := os.Stat(folder.NodeFile())
	require.NoError(t, err)
	require.Equal(t, os.FileMode(0o600), info.Mode())
	_, err = folder.LoadAuthority(newAuthority(t).Certificate)
	require.ErrorContains(t, err, "not the key of this cluster's authority")

	require.NoError(t, os.Truncate(folder.NodeFile(), 400))
	_, err = folder.Load()
	require.ErrorContains(t, err, "node.pem is damaged")
}

func newToken(t testing.TB) Token {
	return NewToken(newAuthority(t).Certificate, time.Hour, []netip.AddrPort{netip.MustParseAddrPort("192.0.2.1:6643"), netip.MustParseAddrPort("[2001:db8::1]:7000")})
}

func TestTokensAsPeopleCarryThem(t *testing.T) {
	token := newToken(t)
	text := token.Text()
	for _, carried := range []string{text, text + "\r\n", "\ufeff" + text, "  " + text[:80] + "\n" + text[80:]} {
		parsed, err := ParseToken(carried)
		require.NoError(t, err)
		require.Equal(t, text, parsed.Text())
	}
	for cut := len(tokenPrefix); cut < len(text); cut++ {
		_, err := ParseToken(text[:cut])
		require.EqualError(t, err, "the token is cut short or mistyped")
	}
	_, err := ParseToken("hunter2")
	require.ErrorContains(t, err, "this is not a token")
	require.NotContains(t, err.Error(), "hunter2")
}

func FuzzParseToken(f *testing.F) {
	f.Add(newToken(f).Text())
	f.Fuzz(func(t *testing.T, text string) {
		if token, err := ParseToken(text); err == nil {
			again, err := ParseToken(token.Text())
			require.NoError(t, err)
			require.Equal(t, token, again)
		}
	})
}
