package openflow

// AppendBinary appends the OpenFlow 1.5 encoding of a to b. It fails if [Actions.Err] does.
func (a Actions) AppendBinary(b []byte) ([]byte, error) {
	if err := a.Err(); err != nil {
		return b, err
	}
	return append(b, a.wire...), nil
}

// UnmarshalBinary sets a to the actions that b encodes. It checks their framing; a switch checks their content.
func (a *Actions) UnmarshalBinary(b []byte) error {
	decoded, err := decodeActions(b)
	if err == nil {
		*a = decoded
	}
	return err
}
