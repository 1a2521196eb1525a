package northd

import (
	"ovngo/internal/engine"
	"ovngo/schema/nb"
)

const maxTag = 4095

// A tagOwner is a nested port that asks for any VLAN tag, or a tag that some
// nested port of a parent has by choice.
type tagOwner struct {
	port   nb.LogicalSwitchPort
	parent string
	chosen int
}

var tags = engine.NewAllocator[tagOwner, string](program, "VLAN tags")

func init() {
	switchPortOwners.Keys().Each(claimTag)
	switchPortOwners.Keys().Each(writeTag)
}

// chosenTag returns the tag that the user has given a port, or zero. It is
// automatic if the port is nested and asks for tag 0.
func chosenTag(r *engine.Run, row nb.LogicalSwitchPort) (tag int, automatic bool) {
	request, requests := row.TagRequest(r)
	if request != 0 {
		return int(request), false
	}
	if parent, _ := row.ParentName(r); requests && parent != "" {
		return 0, true
	}
	stored, _ := row.Tag(r)
	return int(stored), false
}

func claimTag(r *engine.Run, row nb.LogicalSwitchPort) {
	parent, _ := row.ParentName(r)
	if parent == "" {
		return
	}
	switch tag, automatic := chosenTag(r, row); {
	case automatic:
		stored, _ := row.Tag(r)
		tags.Claim(r, tagOwner{port: row}, engine.Claim[string]{Pool: parent, Min: 1, Max: maxTag, Stored: int(stored)})
	case tag != 0:
		tags.Claim(r, tagOwner{parent: parent, chosen: tag}, engine.Claim[string]{Pool: parent, Wanted: tag})
	}
}

// portTag returns a port's VLAN tag, or zero.
func portTag(r *engine.Run, row nb.LogicalSwitchPort) int {
	tag, automatic := chosenTag(r, row)
	if automatic {
		tag, _ = tags.Get(r, tagOwner{port: row})
	}
	return tag
}

// writeTag leaves the tag column alone in a port with no request, where clients set it themselves.
func writeTag(r *engine.Run, row nb.LogicalSwitchPort) {
	if _, requests := row.TagRequest(r); !requests {
		return
	}
	if tag := portTag(r, row); tag != 0 {
		switchPortStatus.Set(r, row, switchPortColumns.Tag.To(int64(tag)))
	} else if parent, _ := row.ParentName(r); parent != "" {
		switchPortStatus.Set(r, row, switchPortColumns.Tag.Unset())
		problems.Report(r, switchPortColumns.TagRequest.Column, row.UUID(), "port %q gets no tag: all %d under parent %q are in use", row.Name(r), maxTag, parent)
	}
}
