/** The same ovs-ofctl commands go to ovs-vswitchd and to ovnlab, and must print the same. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectPath } from "../support/lab.ts";
import { hasRealSwitch, RealSwitch } from "../support/real-switch.ts";
import { execute, FRAME, PLAIN, type Rig, serve } from "./rig.ts";

const VERSIONS = ["OpenFlow10", "OpenFlow13", "OpenFlow15"];
const MAPPINGS = "{class=0x102,type=0x80,len=4}->tun_metadata0,{class=0xffff,type=1,len=8}->tun_metadata3";

/** Every field and action, as a dump in OpenFlow 1.5 has them. */
const FLOWS = readFileSync(projectPath("test/datapath/openflow/recorded-flows.txt"), "utf8")
  .trim()
  .split("\n\n")
  .slice(1)
  .map((pair) => pair.split("\n")[1])
  // Open vSwitch prints a masked write of a field that has no mask, but cannot read one.
  .filter((flow) => flow !== "refused" && !/\/\w+->nw_ttl/.test(flow))
  .concat(["", ",sampling_port=1", ",egress"].map((more) => `actions=sample(probability=9,obs_point_id=3${more})`));

/** Leaves out what depends on time, on the order of hashing, or on the pieces that a reply came in. */
function comparable({ status, stdout, stderr }) {
  const lines = (stdout + (status === 0 ? "" : stderr.split("\n")[0]))
    .replace(/ \(xid=\w+\)| flags=\[more\]|duration[=:][\d.]+s,?|(idle|hard)_age=\d+, /g, "")
    .split("\n");
  return { status, lines: [...new Set<string>(lines)].sort() };
}

async function withBoth(use: (ofctl: (line: string, input?: string) => Promise<any[]>, rig: Rig) => Promise<void>) {
  const rig = await serve(PLAIN);
  await RealSwitch.with([], (real) => {
    const folders = [real["folder"], join(rig.folder, "hv1")];
    const ofctl = (line: string, input?: string) =>
      Promise.all(
        folders.map(async (OVS_RUNDIR) =>
          comparable(await execute("ovs-ofctl", line.split(" "), { OVS_RUNDIR }, input)),
        ),
      );
    return use(ofctl, rig);
  });
}

const BEYOND = {
  // Open vSwitch loses the mask of an address or a port that it sets in 1.0.
  OpenFlow10: /_actions|push_vlan|meter:|importance|_counts|\/[^,]*->(eth|ip|udp)_/,
  OpenFlow13: /importance|.meter:.*meter/,
  OpenFlow15: /^$/,
};

test.skipIf(!hasRealSwitch).each(VERSIONS)("every kind of flow crosses the wire in %s", (version) =>
  withBoth(async (ofctl, { steps }) => {
    await ofctl(`add-tlv-map br0 ${MAPPINGS}`);
    for (const id of [1, 2, 3]) await ofctl(`-O OpenFlow15 add-group br0 group_id=${id},type=all`);
    await ofctl("-O OpenFlow15 add-meter br0 meter=1,kbps,band=type=drop,rate=1000");
    const flows = FLOWS.filter((flow) => !BEYOND[version].test(flow)).map((flow, index) =>
      flow.replace(/(priority=\d+[, ])?(\S*) ?actions=/, `priority=${index},$2 actions=`),
    );
    const differences = async (reader: string) => {
      const [real, ours] = (await ofctl(`-O ${reader} dump-flows br0`)).map(({ lines }) =>
        // A load of all of a field's bits leaves Open vSwitch with a mask that says nothing.
        lines.map((line) =>
          line.replace(/\/0x(3->nw_ecn|fffff->ipv6_label)/g, (mask) => mask.slice(mask.indexOf("-"))),
        ),
      );
      expect(real.length).toBeGreaterThan(flows.length);
      return [...real.filter((line) => !ours.includes(line)), ...ours.filter((line) => !real.includes(line))];
    };
    for (const { status } of await ofctl(`-O ${version} add-flows br0 -`, flows.join("\n"))) expect(status).toBe(0);
    expect.soft(await differences(version)).toEqual([]);
    expect.soft(await differences(version === "OpenFlow15" ? "OpenFlow14" : "OpenFlow15")).toEqual([]);
    // Flows that did not come over the wire have no bytes to give back, so this tests the encoder.
    const marked = flows.map((flow) => (version === "OpenFlow10" ? `reset_counts ${flow}` : flow));
    await steps({ ofctl: { hv1: marked.map((flow) => `add-flow br0 '${flow}'`).join("\n") } });
    expect.soft(await differences(version)).toEqual([]);
  }),
);

const SESSION = `
add-flow br0 cookie=7,priority=5,in_port=1,tcp,nw_src=10.0.0.0/8,tp_dst=80,actions=output:2
add-flow br0 table=1,cookie=8,idle_timeout=600,dl_vlan=3,actions=strip_vlan,controller:64,normal
add-flow br0 priority=5,check_overlap,ip,actions=drop
add-flow br0 actions=group:9
dump-flows br0
dump-flows br0 out_port=2
-F OpenFlow10 dump-flows br0 ip
dump-flows br0 cookie=8/-1
dump-aggregate br0 table=1
mod-flows br0 tcp,actions=flood
--strict mod-flows br0 priority=6,udp,actions=in_port
dump-flows br0
--strict del-flows br0 priority=4,in_port=1,tcp,nw_src=10.0.0.0/8,tp_dst=80
del-flows br0 cookie=8/-1
dump-flows br0
add-group br0 group_id=1,type=select,bucket=weight:3,output:1,bucket=output:2
add-group br0 group_id=2,type=ff,bucket=watch_port:1,output:1,bucket=watch_group:1,group:1
add-group br0 group_id=1,type=all
mod-group br0 group_id=3,type=all
--may-create mod-group br0 group_id=3,type=indirect,bucket=dec_ttl,resubmit(,4)
add-group br0 group_id=4,type=select,selection_method=hash,selection_method_param=5,fields(ip_src=255.255.0.0,tcp_dst,eth_src,ipv6_dst),bucket=output:1
insert-buckets br0 group_id=1,command_bucket_id=first,bucket=bucket_id:9,weight:2,output:3
insert-buckets br0 group_id=1,command_bucket_id=77,bucket=bucket_id:8,output:3
remove-buckets br0 group_id=1,command_bucket_id=last
dump-groups br0
add-flow br0 table=2,actions=group:3
dump-group-stats br0 group_id=3
del-groups br0 group_id=3
dump-flows br0 table=2
del-groups br0
dump-groups br0
add-meter br0 meter=1,pktps,burst,stats,band=type=drop,rate=10,burst_size=5
add-meter br0 meter=1,kbps,band=type=drop,rate=10
mod-meter br0 meter=2,kbps,band=type=drop,rate=10
dump-meters br0
meter-stats br0
del-meters br0
add-flow br0 actions=meter:1
add-tlv-map br0 {class=1,type=2,len=4}->tun_metadata1
add-tlv-map br0 {class=1,type=3,len=4}->tun_metadata1
add-flow br0 tun_metadata1=5,actions=drop
del-tlv-map br0
del-flows br0
del-tlv-map br0
packet-out br0 in_port=1,packet=${FRAME},actions=output:2
packet-out br0 1 output:2 ${FRAME}
mod-port br0 7 down
get-frags br0
ct-flush-zone br0 5
ct-flush br0 zone=5
probe br0`;

test.skipIf(!hasRealSwitch).each(VERSIONS)("a session in %s goes alike, errors included", (version) =>
  withBoth(async (ofctl) => {
    for (const line of SESSION.trim().split("\n")) {
      const [real, ours] = await ofctl(`-O ${version} ${line}`);
      expect.soft(ours, line).toEqual(real);
    }
  }),
);
