package engine

// declareRule declares a rule that runs for each present cell of a driver. Its
// runs go by the numbers of those cells, so it needs no table of its own.
func declareRule(driver handle, name string, body func(r *Run, id int32)) {
	driver.program.declare(name, func(n *node) state {
		cells := driver.node(n.engine)
		cells.lead(n, func(id int32, _ bool) { n.invalidate(id) })
		run := func(id int32) {
			if !cells.cells.at(id).present {
				n.forget(id)
				return
			}
			r := n.begin(id)
			defer r.end()
			body(r, id)
		}
		n.isRule = true
		n.step = func() { n.drain(run) }
		return nil
	})
}
