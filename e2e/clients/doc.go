// Package clients tests the client libraries of real cloud management systems
// against the ovngo binary: the C IDL in ovn-nbctl's daemon, Python's ovsdbapp
// (Neutron) and Go's libovsdb (ovn-kubernetes, kube-ovn, Incus).
package clients
