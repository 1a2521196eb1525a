package northd

import "ovngo/internal/engine"

func init() { describeBinding(describeTagging) }

// describeTagging gives a container its parent and tag, and a port on a physical network its VLAN.
func describeTagging(r *engine.Run, p switchPort, b *bindingDraft) {
	parent, _ := p.row.ParentName(r)
	tag := portTag(r, p.row)
	if tag != 0 {
		b.set(portColumns.Tag.To(int64(tag)))
	}
	if parent != "" {
		b.set(portColumns.ParentPort.To(parent))
		checkContainer(r, p, parent)
	}
}

func checkContainer(r *engine.Run, p switchPort, parentName string) {
	parent, exists := switchPortsByName.Only(r, parentName)
	grandparent, _ := parent.ParentName(r)
	tag, automatic := chosenTag(r, p.row)
	var cause string
	switch {
	case !p.is(r, plainPort):
		cause = "only a port with no type can be a container"
	case !exists:
		cause = "there is no such switch port"
	case grandparent != "" || parent.Type(r) != plainPort:
		cause = "it has no interface of its own"
	case tag == 0 && !automatic:
		cause = "the container has no tag; set tag_request"
	default:
		return
	}
	problems.Report(r, switchPortColumns.ParentName.Column, p.row.UUID(), "port %q cannot use its parent %q: %s", p.name, parentName, cause)
}
