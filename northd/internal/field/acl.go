package field

// The fields of ACLs and QoS rules.
var (
	Tracked         = NewFlag("ct.trk")
	ConnectionLabel = NewNumber("ct_label.label")
	DSCP            = NewNumber("ip.dscp")
)
