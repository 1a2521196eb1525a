"""Uses OVN through ovsdbapp, much as Neutron does. Arguments: the NB and SB remotes."""

import sys
import time

from ovs.db import idl
from ovsdbapp.backend.ovs_idl import connection, idlutils
from ovsdbapp.schema.ovn_northbound.impl_idl import OvnNbApiIdlImpl
from ovsdbapp.schema.ovn_southbound.impl_idl import OvnSbApiIdlImpl

PATIENCE = 60


def connect(remote, database, lock=None):
    helper = idlutils.get_schema_helper(remote, database)
    helper.register_all()
    replica = idl.Idl(remote, helper)
    if lock:
        replica.set_lock(lock)
    return connection.Connection(replica, PATIENCE)


def until(what, holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)


def run(command):
    return command.execute(check_error=True)


def build_network(nb):
    with nb.transaction(check_error=True) as txn:
        switch = txn.add(nb.ls_add("blue"))
        txn.add(nb.lsp_add("blue", "vm", external_ids={"neutron:device_id": "é"}))
        txn.add(nb.lsp_set_addresses("vm", ["02:00:00:00:00:01 10.0.0.2"]))
    # ovsdbapp takes a result from its replica, so the update must have come before the reply.
    assert [port.name for port in switch.result.ports] == ["vm"]
    run(nb.acl_add("blue", "to-lport", 100, "tcp.dst == 22", "allow-related"))
    assert [acl.match for acl in switch.result.acls] == ["tcp.dst == 22"]
    run(nb.db_set("Logical_Switch", "blue", ("external_ids", {"a": "1", "b": "2"})))
    run(nb.db_remove("Logical_Switch", "blue", "external_ids", "a"))
    assert run(nb.db_get("Logical_Switch", "blue", "external_ids")) == {"b": "2"}


def break_a_constraint(nb):
    try:
        with nb.transaction(check_error=True, log_errors=False) as txn:
            txn.add(nb.db_create("Address_Set", name="twice"))
            txn.add(nb.db_create("Address_Set", name="twice"))
    except RuntimeError as error:
        assert "constraint violation" in str(error), error
    else:
        raise AssertionError("a duplicate name was accepted")
    assert run(nb.db_list("Address_Set")) == []


def bind_port(nb, sb):
    def bindings():
        return run(sb.db_find("Port_Binding", ("logical_port", "=", "vm")))

    until("a port binding", bindings)
    assert bindings()[0]["external_ids"]["neutron:device_id"] == "é"
    run(sb.chassis_add("hv1", ["geneve"], "192.0.2.1"))
    run(sb.lsp_bind("vm", "hv1"))
    run(sb.db_set("Port_Binding", bindings()[0]["_uuid"], ("up", True)))
    until("the port to be up", lambda: run(nb.lsp_get_up("vm")))


def pass_a_lock(remote):
    first = connect(remote, "OVN_Northbound", lock="periodics")
    first.start()
    until("the lock", lambda: first.idl.has_lock)
    second = connect(remote, "OVN_Northbound", lock="periodics")
    second.start()
    until("contention", lambda: second.idl.is_lock_contended)
    first.stop()
    until("the lock to pass", lambda: second.idl.has_lock)
    second.stop()


def outlive_the_server(nb):
    print("restart the server")
    sys.stdin.readline()
    until("a reconnection", lambda: {s.name for s in run(nb.ls_list())} == {"blue", "meanwhile"})
    run(nb.lsp_add("meanwhile", "afterwards"))
    run(nb.ls_del("blue"))
    assert [port.name for port in run(nb.lsp_list())] == ["afterwards"]


def main(nb_remote, sb_remote):
    nb = OvnNbApiIdlImpl(connect(nb_remote, "OVN_Northbound"))
    sb = OvnSbApiIdlImpl(connect(sb_remote, "OVN_Southbound"))
    build_network(nb)
    break_a_constraint(nb)
    bind_port(nb, sb)
    pass_a_lock(nb_remote)
    outlive_the_server(nb)


main(*sys.argv[1:])
