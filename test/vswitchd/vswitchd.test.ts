import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";
import { Switch } from "../../datapath/bridge/switch.ts";
import { Vswitchd } from "../../sim/vswitchd/vswitchd.ts";
import { newHost } from "../support/hosts.ts";

test("numbers ports as Open vSwitch does", () => {
  const { vsctl } = newHost();
  vsctl(`add-br br0 -- add-port br0 a -- add-port br0 b -- set Interface b ofport_request=1
    del-port a
    add-port br0 c`);
  expect(vsctl("get Interface br0 ofport -- get Interface b ofport -- get Interface c ofport")).toBe("65534\n1\n3\n");
  vsctl("add-port br0 d -- set Interface d ofport_request=3");
  expect(vsctl("get Interface c ofport -- get Interface d ofport link_state")).toBe("4\n3\nup\n");
});

test("touches only what changed, and confirms the change", () => {
  const { vsctl, events, target, vswitchd } = newHost();
  vsctl("add-br br0 -- add-port br0 a -- add-port br0 b");
  events.length = 0;
  vsctl("set Port a tag=10 -- del-port b -- add-port br0 b -- set Interface a ingress_policing_rate=100");
  expect(events).toEqual(["-b", "+b"]);
  expect(target.portNamed("a")!.config).toMatchObject({ vlan: { mode: "access", tag: 10 }, policing: { rate: 100 } });
  expect(vsctl("get Open_vSwitch . cur_cfg")).toBe("2\n");
  expect(vswitchd.run()).toBe(false);
});

test("an interface that cannot be set up says why, and comes up once it can", () => {
  const { vsctl, warnings } = newHost();
  vsctl("add-br br0 -- add-port br0 t -- set Interface t type=vxlan");
  expect(vsctl("get Interface t ofport error")).toBe('-1\n"a tunnel needs a remote_ip"\n');
  expect(warnings).toMatchObject([{ hint: "Add options:remote_ip=ADDRESS.", source: { line: 1 } }]);
  vsctl("set Interface t options:remote_ip=10.0.0.1");
  expect(vsctl("get Interface t ofport error")).toBe("1\n[]\n");
});

test.each([
  ["set Bridge br0 other_config:mac-agin-time=30", "other_config:mac-agin-time"],
  ["set Bridge br0 other_config:mac-table-size=many", "other_config:mac-table-size"],
  ["set Bridge br0 stp_enable=true rstp_enable=true", "stp_enable"],
  ["set Bridge br0 external_ids:xs-network-uuids=1", "xs-network-uuids"],
  ["add-port br0 t -- set Interface t type=gre options:remote_ip=10.0.0.1 options:psk=secret", "psk"],
  ["add-port br0 d -- set Interface d type=dpdk", "DPDK"],
  ["add-port br0 p qos=@q -- --id=@q create QoS type=linux-sfq", "linux-sfq"],
  ["--id=@m create Mirror name=m select_all=true -- set Bridge br0 mirrors=@m", "Mirror m"],
  ["set-controller br0 tcp:127.0.0.1", "controller"],
  ["add-bond br0 bond e0 e1 bond_mode=balance-tcp", "without LACP"],
  ["add-port br0 p tag=1 trunks=2", "trunks"],
  ["set Open_vSwitch . other_config:dpdk-init=true", "dpdk-init"],
])("warns that %s has no effect", (line, name) => {
  const { vsctl, warnings } = newHost();
  vsctl(`add-br br0\n${line}`);
  expect(warnings[0].message).toContain(name);
});

test("applies the settings of the switch and of a bridge", () => {
  const { vsctl, target, warnings } = newHost();
  vsctl(`add-br br0 -- set Bridge br0 fail_mode=secure flood_vlans=7 other_config:mac-aging-time=20
    set Open_vSwitch . other_config:flow-limit=50 other_config:max-idle=600`);
  expect(target.bridges.get("br0")).toMatchObject({
    failMode: "secure",
    normalConfig: { macAgingTime: 20, floodVlans: [7] },
  });
  expect([target.cache.flowLimit, target.cache.maxIdle, warnings]).toEqual([50, 600, []]);
});

test("following changes gives the switch that starting afresh does", () => {
  const [bridge, port] = [fc.constantFrom("br0", "br1"), fc.constantFrom("a", "b", "c")];
  const command = fc
    .tuple(bridge, port, port, fc.nat(2))
    .chain(([br, p, other, n]) =>
      fc.constantFrom(
        `--may-exist add-br ${br}`,
        `--if-exists del-br ${br} -- add-br ${br}`,
        `--if-exists del-br ${br}`,
        `--if-exists del-port ${p} -- --may-exist add-br ${br} -- add-port ${br} ${p}`,
        `--if-exists del-port ${p}`,
        `--id=@p get Port ${p} -- remove Bridge br0 ports @p -- add Bridge br1 ports @p`,
        `--if-exists set Port ${p} tag=${n}`,
        `--if-exists set Interface ${p} type=${["internal", "patch", "nonsense"][n]} options:peer=${other}`,
        `--if-exists set Interface ${p} ofport_request=${n + 1}`,
      ),
    );
  const describe = ({ portsByName, bridges }: Switch) => ({
    bridges: [...bridges.keys()].sort(),
    ports: new Map(
      [...portsByName].map(([name, { bridge: owner, config }]) => [name, { ...config, ofport: owner.name }]),
    ),
  });
  fc.assert(
    fc.property(fc.array(command, { maxLength: 25, size: "max" }), (lines) => {
      const { vsctl, db, target, clock } = newHost();
      for (const line of lines) {
        try {
          vsctl(line);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }
      for (const iface of db.rows("Interface")) expect(iface.ofport).toBe(target.portNamed(iface.name)?.ofport ?? -1);
      const fresh = new Switch({ name: "hv1", clock, random: new Random(1), warn() {} });
      new Vswitchd(db, fresh, { warn() {}, portAdded() {}, portRemoved() {} }).run();
      expect(describe(target)).toEqual(describe(fresh));
    }),
    { seed: 1, numRuns: 200 },
  );
});
