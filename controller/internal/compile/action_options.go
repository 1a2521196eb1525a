package compile

// Options is the part of a Resolver that knows the options of DHCP.
type Options interface{}
