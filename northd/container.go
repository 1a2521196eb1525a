package northd

import "ovngo/internal/engine"

func init() { describeBinding(describeTagging) }

// describeTagging gives a container its parent and tag, and a port on a physical network its VLAN.
func describeTagging(r *engine.Run, p switchPort, b *bindingDraft) {
	parent, _ := p.row.ParentName(r)
	tag, tagged := p.tag(r)
	if tagged {
		b.set(portColumns.Tag.To(tag))
	}
	if parent != "" {
		b.set(portColumns.ParentPort.To(parent))
		checkContainer(r, p, parent, tagged)
	}
}

func (p switchPort) tag(r *engine.Run) (int64, bool) {
	if tag, _ := p.row.TagRequest(r); tag != 0 {
		return tag, true
	}
	return p.row.Tag(r)
}

func checkContainer(r *engine.Run, p switchPort, parentName string, tagged bool) {
	parent, exists := switchPortsByName.Only(r, parentName)
	grandparent, _ := parent.ParentName(r)
	var cause string
	switch {
	case !p.is(r, plainPort):
		cause = "only a port with no type can be a container"
	case !exists:
		cause = "there is no such switch port"
	case grandparent != "" || parent.Type(r) != plainPort:
		cause = "it has no interface of its own"
	case !tagged:
		cause = "the container has no tag; set tag_request"
	default:
		return
	}
	problems.Report(r, switchPortColumns.ParentName.Column, p.row.UUID(), "port %q cannot use its parent %q: %s", p.name, parentName, cause)
}
