package pki

import (
	"crypto/tls"
	"fmt"
	"slices"
	"strings"
)

var versions = map[string]uint16{
	"tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13,
}

func words(list, separators string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune(separators, r) })
}

// setProtocols reads a list of "TLSv1.2", "TLSv1.2+" and "TLSv1.2-TLSv1.3". Versions before 1.2 may be listed but
// are never spoken (RFC 8996).
func setProtocols(config *tls.Config, list string) error {
	config.MinVersion = tls.VersionTLS12
	if list == "" {
		return nil
	}
	lowest, highest := uint16(tls.VersionTLS13), uint16(0)
	for _, word := range words(strings.ToLower(list), ", \t") {
		from, to, isRange := strings.Cut(strings.Replace(word, "+", "-tlsv1.3", 1), "-")
		if !isRange {
			to = from
		}
		if versions[from] == 0 || versions[to] < versions[from] {
			return fmt.Errorf("TLS protocols %q: %q is not a version or a range of them", list, word)
		}
		lowest, highest = min(lowest, versions[from]), max(highest, versions[to])
	}
	if highest < tls.VersionTLS12 {
		return fmt.Errorf("TLS protocols %q: TLSv1.2 or TLSv1.3 is needed", list)
	}
	config.MinVersion, config.MaxVersion = max(lowest, tls.VersionTLS12), highest
	return nil
}

// suites are the TLS 1.2 cipher suites on offer, each with the words of OpenSSL's cipher lists that select it.
var suites = map[uint16]string{
	tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256:         "ECDHE-RSA-AES128-GCM-SHA256 aRSA AES AES128 AESGCM",
	tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384:         "ECDHE-RSA-AES256-GCM-SHA384 aRSA AES AES256 AESGCM",
	tls.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256:   "ECDHE-RSA-CHACHA20-POLY1305 aRSA CHACHA20",
	tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256:       "ECDHE-ECDSA-AES128-GCM-SHA256 aECDSA ECDSA AES AES128 AESGCM",
	tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384:       "ECDHE-ECDSA-AES256-GCM-SHA384 aECDSA ECDSA AES AES256 AESGCM",
	tls.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256: "ECDHE-ECDSA-CHACHA20-POLY1305 aECDSA ECDSA CHACHA20",
}

const everySuite = "ALL DEFAULT HIGH TLSv1.2 ECDHE EECDH kECDHE kEECDH ECDH "

// setCiphers reads an OpenSSL cipher list. As there, a word that names nothing on offer selects nothing.
func setCiphers(config *tls.Config, list string) error {
	if list == "" {
		list = "DEFAULT"
	}
	for id, names := range suites {
		if selects(list, strings.Fields(everySuite+names)) {
			config.CipherSuites = append(config.CipherSuites, id)
		}
	}
	if len(config.CipherSuites) == 0 {
		return fmt.Errorf("TLS ciphers %q: none is supported; allow ECDHE with AES-GCM or ChaCha20", list)
	}
	return nil
}

func selects(list string, names []string) (selected bool) {
	for _, word := range words(list, ":, ") {
		parts := strings.Split(strings.TrimLeft(word, "!-"), "+")
		if slices.ContainsFunc(parts, func(part string) bool { return !slices.Contains(names, part) }) {
			continue
		}
		if word[0] == '!' {
			return false
		}
		selected = word[0] != '-'
	}
	return selected
}
