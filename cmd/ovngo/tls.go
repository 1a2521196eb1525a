package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"ovngo/internal/daemon"
	"ovngo/ovsdb/remote"
)

// tlsFlags are the stock programs' flags for ssl: and pssl: remotes.
type tlsFlags struct {
	given       remote.TLSOptions
	bootstrapCA string
}

func (f *tlsFlags) declare(flags *pflag.FlagSet) {
	flags.StringVarP(&f.given.PrivateKey, "private-key", "p", "", "the TLS private key's `FILE`")
	flags.StringVarP(&f.given.Certificate, "certificate", "c", "", "the TLS certificate's `FILE`")
	flags.StringVarP(&f.given.CACert, "ca-cert", "C", "", "trust peers signed by the CA certificate in `FILE`")
	flags.StringVar(&f.bootstrapCA, "bootstrap-ca-cert", "", "as --ca-cert, but a missing `FILE` is taken from the first peer")
	flags.StringVar(&f.given.PeerCACert, "peer-ca-cert", "", "also send peers the CA certificate in `FILE`")
	flags.StringVar(&f.given.Protocols, "ssl-protocols", "", "the `LIST` of TLS versions to allow")
	flags.StringVar(&f.given.Ciphers, "ssl-ciphers", "", "the `LIST` of TLS 1.2 ciphers to allow")
}

func (f *tlsFlags) options() (remote.TLSOptions, error) {
	tls := f.given
	if f.bootstrapCA != "" {
		if tls.CACert != "" {
			return tls, errors.New("give --ca-cert or --bootstrap-ca-cert, not both")
		}
		tls.CACert, tls.BootstrapCA = f.bootstrapCA, true
	}
	for _, path := range []*string{&tls.PrivateKey, &tls.Certificate, &tls.CACert, &tls.PeerCACert} {
		if *path == "" || *path == "none" || strings.HasPrefix(*path, "db:") {
			continue
		}
		mayBeMissing := tls.BootstrapCA && path == &tls.CACert
		if _, err := os.Stat(*path); err != nil && !mayBeMissing {
			return tls, fmt.Errorf("cannot use a TLS file: %w", err)
		}
		// A file is read again when it changes, after --detach has left this directory.
		*path = daemon.Absolute(*path)
	}
	return tls, nil
}
