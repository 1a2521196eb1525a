package script

// These commands set up the stock daemons that work beside a deployment.
func init() {
	define(map[string]command{
		"zone":         {"HOST", (*run).zone},
		"interconnect": {"", func(r *run, _ []string) error { return r.bed.Interconnect() }},
		"vtep":         {"NAME", (*run).vtep},
		"patch":        {"GUEST SWITCH", (*run).patch},
	})
}

func (r *run) zone(args []string) error {
	defer r.publish(args[0])
	return r.bed.EnterZone(args[0])
}

func (r *run) vtep(args []string) error {
	defer r.publish(args[0])
	return r.bed.AddVTEP(args[0])
}

func (r *run) patch(args []string) error {
	g, err := r.bed.Guest(args[0])
	if err != nil {
		return err
	}
	return g.Patch(args[1])
}
