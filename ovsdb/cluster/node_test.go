package cluster

import "testing"

func TestWritesThroughEachMemberSurviveRestarts(t *testing.T) {
	inBed(t, func(bed *bed) {
		var names []string
		for _, m := range bed.form(3) {
			m.insert("before " + m.Name)
			m.stop()
			m.start().insert("after " + m.Name)
			names = append(names, "before "+m.Name, "after "+m.Name)
			bed.expectItems(names...)
		}
		for _, m := range bed.members {
			m.crash()
		}
		for _, m := range bed.members {
			m.start()
		}
		bed.expectItems(names...)
	})
}
