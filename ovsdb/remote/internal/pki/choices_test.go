package pki

import (
	"crypto/tls"
	"testing"
)

func TestProtocols(t *testing.T) {
	for list, want := range map[string][2]uint16{
		"TLSv1,TLSv1.1,TLSv1.2": {tls.VersionTLS12, tls.VersionTLS12},
		"TLSv1.2+":              {tls.VersionTLS12, tls.VersionTLS13},
		"TLSv1.1-TLSv1.3":       {tls.VersionTLS12, tls.VersionTLS13},
		"tlsv1.3":               {tls.VersionTLS13, tls.VersionTLS13},
	} {
		var config tls.Config
		if err := setProtocols(&config, list); err != nil || [2]uint16{config.MinVersion, config.MaxVersion} != want {
			t.Errorf("%s: got %x to %x, %v", list, config.MinVersion, config.MaxVersion, err)
		}
	}
	for _, list := range []string{"TLSv1.1", "SSLv3", "TLSv1.3-TLSv1.2", ","} {
		if setProtocols(new(tls.Config), list) == nil {
			t.Errorf("%s was accepted", list)
		}
	}
}

func TestCiphers(t *testing.T) {
	for list, want := range map[string]int{
		"": 6, "HIGH:!aNULL:!MD5": 6, "DEFAULT:@SECLEVEL=2": 6, "ECDHE-RSA-AES256-GCM-SHA384": 1,
		"ECDHE+AESGCM:!AES128": 2, "!AES:ALL": 2, "ALL:-AES:AES256": 4, "RC4-MD5": 0,
	} {
		var config tls.Config
		if err := setCiphers(&config, list); len(config.CipherSuites) != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %d suites, %v; want %d", list, len(config.CipherSuites), err, want)
		}
	}
}
