/** The real tools, unchanged. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { startProgram } from "../support/cli.ts";
import { projectPath } from "../support/lab.ts";
import { hasOvn } from "../support/tools.ts";
import { CLOUD, FRAME, PLAIN, serve } from "./rig.ts";

const PYTHON = "/usr/bin/python3";
const hasOvsdbapp =
  process.env.OVNLAB_REQUIRE_TOOLS === "1" ||
  (existsSync(PYTHON) && spawnSync(PYTHON, ["-c", "import ovsdbapp"]).status === 0);
const BARE = "chassis: {hv1: {}, hv2: {}}";

describe.skipIf(!hasOvn)("real tools", () => {
  test("ovn-nbctl and ovs-vsctl build a network on bare chassis, and packets cross it", async () => {
    const { tool, steps, folder, warnings } = await serve(BARE);
    await tool("ovn-nbctl ls-add s -- lsp-add s a -- lsp-add s b");
    for (const [n, port] of ["a", "b"].entries()) {
      await tool(`ovn-nbctl lsp-set-addresses ${port}`, `0a:00:00:00:00:0${n + 1} 10.0.0.${n + 1}`);
      const plug = `add-port br-int ${port} -- set Interface ${port} external_ids:iface-id=${port}`;
      await tool(`ovs-vsctl --db=unix:${folder}/hv${n + 1}/db.sock ${plug}`);
    }
    await tool("ovn-nbctl --wait=hv sync");
    expect(await tool("ovn-nbctl lsp-get-up b")).toBe("up\n");
    expect(await tool("ovn-sbctl show")).toMatch(/Chassis hv2[^C]*Port_Binding b/);
    expect(await steps({ ping: { from: "a", to: "b" } })).toMatchObject({ verdict: "reachable", via: ["hv1", "hv2"] });
    expect(await tool("ovs-vsctl get Interface a statistics:rx_packets")).toMatch(/^[1-9]/);
    await tool("ovn-nbctl --wait=hv acl-add s to-lport 1 icmp4 drop");
    expect((await steps({ ping: { from: "a", to: "b" } })).drop).toMatchObject({ stage: "ls_out_acl" });
    expect(await tool("ovn-sbctl lflow-list s")).toContain("icmp4");
    expect(warnings).toEqual([]);
  });

  test("ovn-trace parses every logical flow, and follows a packet through a router", async () => {
    const { tool } = await serve(readFileSync(projectPath("scenarios/two-tier.yaml"), "utf8"));
    const packet = (rest: string) =>
      `inport=="web1" && eth.src==02:00:0a:00:01:0b && eth.dst==02:00:0a:00:01:01 && ip4.src==10.0.1.11 && ip4.dst==10.0.2.11 && ip.ttl==64 && ${rest}`;
    const trace = (rest: string) => tool("ovn-trace --minimal --ct=new --ct=new web", packet(rest));
    expect(await trace("tcp.dst==5432")).toContain('output("db1")');
    expect(await trace("tcp.dst==22")).not.toContain("output(");
  });

  test("ovsdb-client lists, dumps, backs up, restores and monitors", async () => {
    const { tool, attempt, env, folder } = await serve(CLOUD);
    const nb = env.OVN_NB_DB;
    expect(await tool(`ovsdb-client list-dbs ${nb}`)).toBe("OVN_Northbound\n_Server\n");
    const columns = JSON.parse(await tool(`ovsdb-client get-schema ${nb}`)).tables.ACL.columns;
    const real = JSON.parse(readFileSync("/usr/share/ovn/ovn-nb.ovsschema", "utf8")).tables.ACL.columns;
    expect(Object.keys(columns).sort()).toEqual(Object.keys(real).sort());
    expect(await tool(`ovsdb-client dump ${env.OVN_SB_DB}`)).toContain("ls_in_l2_lkup");
    const [backup, before] = [
      await tool(`ovsdb-client backup ${nb}`),
      await tool("ovn-nbctl find Logical_Switch_Port name=a"),
    ];
    writeFileSync(join(folder, "backup"), backup);
    const monitor = startProgram([
      "ovsdb-client",
      "monitor-cond-since",
      nb,
      "OVN_Northbound",
      "[true]",
      "Logical_Switch",
      "name",
    ]);
    await monitor.until("initial");
    await tool("ovn-nbctl ls-del s -- ls-add other");
    await monitor.until("other");
    expect(await attempt("sh", ["-c", `ovsdb-client restore "$0" < "$1"`, nb, join(folder, "backup")])).toMatchObject({
      status: 0,
    });
    const withoutUuid = (text: string) => text.replace(/^_uuid.*/, "");
    expect(withoutUuid(await tool("ovn-nbctl find Logical_Switch_Port name=a"))).toBe(withoutUuid(before));
    expect(await tool("ovn-nbctl ls-list")).toMatch(/^\S+ \(s\)\n$/);
  });

  test("a bridge has its socket as soon as ovs-vsctl returns, and until it is deleted", async () => {
    const { tool, folder } = await serve(PLAIN);
    await tool("ovs-vsctl add-br br1");
    expect(await tool("ovs-ofctl --no-stats dump-flows br1")).toBe(" priority=0 actions=NORMAL\n");
    expect(await tool("ovs-ofctl show br1")).toContain(
      `dpid:${JSON.parse(await tool("ovs-vsctl get Bridge br1 datapath_id"))}`,
    );
    await tool("ovs-vsctl del-br br1");
    expect(existsSync(join(folder, "hv1", "br1.mgmt"))).toBe(false);
  });

  test("ovs-ofctl sees br-int as ovnlab's own ofctl does", async () => {
    const { tool, steps } = await serve(readFileSync(projectPath("scenarios/two-tier.yaml"), "utf8"));
    const { output } = await steps({ ofctl: { hv1: "--no-stats dump-flows br-int" } });
    expect(await tool("ovs-ofctl -O OpenFlow15 --no-stats --no-names dump-flows br-int")).toBe(output);
    for (const version of ["OpenFlow10", "OpenFlow13"]) {
      const dump = await tool(`ovs-ofctl -O ${version} --no-stats dump-flows br-int`);
      expect(dump.split("\n")).toHaveLength(output.split("\n").length);
    }
  });

  test.each(["OpenFlow10", "OpenFlow13", "OpenFlow14", "OpenFlow15"])(
    "ovs-ofctl in %s steers, sends and counts packets",
    async (version) => {
      const { tool, steps, folder } = await serve(PLAIN);
      const ofctl = (line: string) => tool(`ovs-ofctl -O ${version} ${line}`);
      await tool("ovs-vsctl -- --id=@t create Flow_Table name=exit -- set Bridge br0 flow_tables:1=@t");
      await ofctl("add-flow br0 in_port=p1,actions=load:7->reg1,resubmit(,exit)");
      await ofctl("add-flow br0 table=exit,hard_timeout=5,send_flow_rem,actions=output:p2,controller");
      const monitor = startProgram([
        "ovs-ofctl",
        "-O",
        version,
        "--unixctl=none",
        "monitor",
        join(folder, "hv1/br0.mgmt"),
        "65534",
      ]);
      const send = async () => (await steps({ send: { from: "p1", hex: FRAME } })).frames;
      const heard = monitor.until("reg1=0x7,in_port=1 (via action)");
      let [sent, isHeard] = [0, false];
      void heard.then(() => (isHeard = true));
      for (; !isHeard; sent++) {
        expect(await send()).toEqual({ p2: [FRAME] });
        await ofctl("probe br0");
      }
      await ofctl(`packet-out br0 in_port=1,packet=${FRAME},actions=table`);
      expect(await ofctl("dump-ports br0 2")).toContain(`tx pkts=${sent + 1}, bytes=${60 * (sent + 1)}`);
      expect(await ofctl("--names dump-flows br0 table=1")).toContain(`table=exit, n_packets=${sent + 1}`);
      expect(await ofctl("dump-tables br0")).toContain("active=1");
      expect(await ofctl("dump-desc br0")).toContain("br0 on hv1");
      await ofctl("mod-port br0 p2 no-forward");
      await monitor.until("NO_FWD");
      expect(await send()).toEqual({});
      await steps({ wait: "5s" });
      await monitor.until("reason=hard");
    },
  );

  test.each(["OpenFlow10", "OpenFlow13", "OpenFlow15"])(
    "ovs-ofctl in %s reads queues and features",
    async (version) => {
      const { tool, steps } = await serve(PLAIN);
      const ofctl = (line: string) => tool(`ovs-ofctl -O ${version} ${line}`);
      await tool(
        "ovs-vsctl set Port p2 qos=@q -- --id=@q create QoS type=linux-htb queues:3=@a -- --id=@a create Queue other_config:priority=1",
      );
      await ofctl("add-flow br0 actions=set_queue:3,output:2");
      await steps({ send: { from: "p1", hex: FRAME } });
      expect(await ofctl("queue-stats br0")).toContain("port 2 queue 3: bytes=60, pkts=1, errors=0");
      expect(await ofctl("dump-group-features br0")).toContain("select group");
      await ofctl("add-flow br0 actions=drop");
      expect(await ofctl("dump-aggregate br0")).toContain(`packet_count=${version === "OpenFlow10" ? 0 : 1}`);
      if (version === "OpenFlow10") return;
      expect(await ofctl("dump-table-features br0")).toMatch(/next tables: 1-253[^]*tables 1...253: ditto/);
      expect(await ofctl("meter-features br0")).toContain("band_types: drop");
    },
  );

  test("instructions that OpenFlow 1.0 lacks do not spoil its dump", async () => {
    const { tool } = await serve(`${PLAIN}    ofctl: add-flow br0 actions=write_metadata:1/1,goto_table:1`);
    expect(await tool("ovs-ofctl dump-flows br0")).toContain("actions=load:0x1->OXM_OF_METADATA[0],resubmit(,1)");
  });

  test.each(["OpenFlow13", "OpenFlow15"])("a bundle in %s is all or nothing", async (version) => {
    const { tool, attempt, folder } = await serve(PLAIN);
    const ofctl = (line: string) => tool(`ovs-ofctl -O ${version} ${line}`);
    const commit = (...lines: string[]) => {
      writeFileSync(join(folder, "bundle"), lines.join("\n"));
      return attempt("ovs-ofctl", ["-O", version, "bundle", "br0", join(folder, "bundle")]);
    };
    const state = async () =>
      (await ofctl("--no-stats --sort dump-flows br0")) + (await ofctl("dump-groups br0")).replace(/.*\n/, "");
    await commit(
      "group add group_id=1,type=all",
      "flow add priority=1,actions=group:1",
      "flow add priority=2,arp,actions=1",
      "flow add priority=3,rarp,actions=2",
    );
    const before = await state();
    expect(before.split("\n")).toHaveLength(5);
    const changes = [
      "flow modify arp,actions=2",
      "flow delete rarp",
      "flow add ipv6,actions=1",
      "group delete group_id=1",
    ];
    const { stderr } = await commit(...changes, "group add group_id=2,type=all", "flow add actions=group:5");
    expect(stderr).toContain("OFPBAC_BAD_OUT_GROUP");
    expect(await state()).toBe(before);
    await commit(...changes);
    expect(await state()).toBe(" priority=2,arp actions=output:2\n ipv6 actions=output:1\n");
  });
});

test.skipIf(!hasOvsdbapp)("a plugin that uses ovsdbapp works unchanged", async () => {
  const { tool, steps } = await serve(BARE);
  expect(await tool(PYTHON, projectPath("test/serve/plugin.py"))).toMatch(/^hv1 hv2\n\d+\n$/);
  expect((await steps({ tcp: { from: "vm1", to: "vm2", port: 80 } })).verdict).toBe("reachable");
  expect((await steps({ tcp: { from: "vm1", to: "vm2", port: 22 } })).verdict).toBe("dropped");
});
