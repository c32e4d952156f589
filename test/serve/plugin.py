"""What a cloud plugin does with ovsdbapp: builds a network, waits for a port to come up, and locks it down."""
import os
import threading

from ovsdbapp.backend.ovs_idl import connection
from ovsdbapp.schema.open_vswitch.impl_idl import OvsdbIdl
from ovsdbapp.schema.ovn_northbound.impl_idl import OvnNbApiIdlImpl
from ovsdbapp.schema.ovn_southbound.impl_idl import OvnSbApiIdlImpl

came_up = threading.Event()


class Idl(connection.OvsdbIdl):
    def notify(self, event, row, updates=None):
        if row._table.name == "Logical_Switch_Port" and row.name == "vm2" and row.up == [True]:
            came_up.set()


def connect(api, remote, schema):
    return api(connection.Connection(Idl.from_server(remote, schema), 60))


nb = connect(OvnNbApiIdlImpl, os.environ["OVN_NB_DB"], "OVN_Northbound")
sb = connect(OvnSbApiIdlImpl, os.environ["OVN_SB_DB"], "OVN_Southbound")
ovs = connect(OvsdbIdl, "unix:%s/db.sock" % os.environ["OVS_RUNDIR"], "Open_vSwitch")

with nb.transaction(check_error=True) as txn:
    txn.add(nb.ls_add("net"))
    for n in (1, 2):
        txn.add(nb.lsp_add("net", "vm%d" % n, addresses=["0a:00:00:00:00:0%d 10.9.0.%d" % (n, n)]))
    txn.add(nb.pg_add("web"))
nb.pg_add_ports("web", nb.lsp_get("vm2").execute(check_error=True)).execute(check_error=True)
nb.pg_acl_add("web", "to-lport", 10, "outport == @web && tcp.dst == 22", "drop").execute(check_error=True)
for name in ("vm1", "vm2"):
    with ovs.transaction(check_error=True) as txn:
        txn.add(ovs.add_port("br-int", name))
        txn.add(ovs.db_set("Interface", name, ("external_ids", {"iface-id": name})))

assert came_up.wait(60)
print(*sorted(chassis.name for chassis in sb.chassis_list().execute(check_error=True)))
print(ovs.db_get("Interface", "vm2", "ofport").execute(check_error=True))
