package controller

import "ovngo/openflow"

func (s *fakeSwitch) FlushConnections(openflow.Translation) {}
