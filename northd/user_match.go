package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/match"
	"ovngo/ovsdb"
)

// userMatch reads a match that a user wrote in a column of a row of holder, a
// switch, router or port group. A set that does not exist is reported; controllers
// leave out the flow until it does.
func userMatch(r *engine.Run, holder ovsdb.UUID, column *ovsdb.Column, row ovsdb.UUID) (match.Match, bool) {
	return userMatchText(r, holder, column, row, r.Read(column, row).First().Text(), "the row has no effect")
}

// userMatchText is userMatch for a match that is only part of its column. The
// consequence says what becomes of one that is malformed.
func userMatchText(r *engine.Run, holder ovsdb.UUID, column *ovsdb.Column, row ovsdb.UUID, text, consequence string) (match.Match, bool) {
	m, parsed, err := match.Parse(text)
	if err != nil {
		problems.Report(r, column, row, "%s: %v, in %q", consequence, err, text)
		return m, false
	}
	for _, name := range parsed.AddressSets() {
		if !addressSetExists(r, name) {
			problems.Report(r, column, row, "there is no address set %q", name)
		}
	}
	for _, name := range parsed.PortGroups() {
		if portGroupsByName.Any(r, name) {
			portGroupsNamed.Add(r, holder, name)
		} else {
			problems.Report(r, column, row, "there is no port group %q", name)
		}
	}
	return m, true
}
