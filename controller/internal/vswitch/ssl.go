package vswitch

const sslTable = "SSL"

// Keys are the files that "ovs-vsctl set-ssl" names. They are zero if there are none.
type Keys struct {
	PrivateKey, Certificate, CACert string
	BootstrapCA                     bool
}

type sslRow struct {
	UUID        string `ovsdb:"_uuid"`
	PrivateKey  string `ovsdb:"private_key"`
	Certificate string `ovsdb:"certificate"`
	CACert      string `ovsdb:"ca_cert"`
	BootstrapCA bool   `ovsdb:"bootstrap_ca_cert"`
}

func (row *systemRow) keys(read reader) Keys {
	if row.SSL == nil {
		return Keys{}
	}
	ssl, ok := read(sslTable, *row.SSL).(*sslRow)
	if !ok {
		return Keys{}
	}
	return Keys{ssl.PrivateKey, ssl.Certificate, ssl.CACert, ssl.BootstrapCA}
}
