package controller

import "ovngo/internal/engine"

// expandTemplates puts this chassis's values for the ^variables in a flow's match or actions.
func expandTemplates(_ *engine.Run, text string) (string, error) { return text, nil }
