package compile

// Meters is the part of a Resolver that answers for meters.
type Meters interface{}
