package controller

import "ovngo/controller/internal/packet"

func init() { addService(func(*wiring) packet.Service { return packet.ACLLog{} }) }
