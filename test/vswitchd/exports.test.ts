import { describe, expect, test } from "vitest";
import { frameOf } from "../datapath/bridge/rig.ts";
import { hasTshark } from "../support/tools.ts";
import { bench } from "./lab.ts";

const ETH = "dl_src=0a:00:00:00:00:01,dl_dst=0a:00:00:00:00:02";
const UDP = frameOf(`${ETH},udp,nw_src=10.0.0.1,nw_dst=10.0.0.2,tp_src=1000,tp_dst=9`, 4);
const OTHERS = ["icmp,icmp_type=8", "tcp6,ipv6_src=fd00::1,ipv6_dst=fd00::2,tp_dst=9", "dl_vlan=5,arp,arp_op=1"].map(
  (match) => frameOf(`${ETH},${match}`),
);

function lab(rows: string, flow = "actions=p2") {
  const vsctl = `add-br br0 -- set-fail-mode br0 secure
    add-port br0 p1 -- set Interface p1 ofport_request=1
    add-port br0 p2 -- set Interface p2 ofport_request=2
    add-port br0 t -- set Interface t type=vxlan options:remote_ip=192.168.0.9 options:key=77
    ${rows}`;
  return bench({ chassis: { hv: { vsctl, ofctl: `add-flow br0 '${flow}'` } } });
}

describe.skipIf(!hasTshark)("tshark reads", () => {
  test("NetFlow, which reports a flow when it is idle or has long been active", () => {
    const row = `create NetFlow targets='"192.0.2.1:2055"' engine_id=3 add_id_to_interface=true active_timeout=4`;
    const { burst, wait, decode, lab: running } = lab(`set Bridge br0 netflow=@n -- --id=@n ${row}`);
    for (let second = 0; second < 6; second++) {
      burst("p1", [UDP, UDP, OTHERS[1]]);
      wait(1000);
    }
    wait(20_000);
    const fields = ["sequence", "srcaddr", "dstport", "inputint", "outputint", "packets", "octets"].map(
      (name) => `cflow.${name}`,
    );
    expect(decode("collectors", "cflow", ...fields)).toEqual([
      "0 10.0.0.1 9 1537 1538 8 368",
      "1 10.0.0.1 9 1537 1538 4 184",
    ]);
    expect(running.network.clock.nextDue).toBeUndefined();
  });

  test("sFlow's samples and counters", () => {
    const row = `create sFlow targets='"192.0.2.1"' sampling=10 polling=5 header=64 agent=10.9.9.9`;
    const { burst, wait, decode } = lab(`set Bridge br0 sflow=@s -- --id=@s ${row}`);
    burst("p1", Array(1000).fill(UDP));
    wait(5000);
    const rows = decode(
      "collectors",
      "sflow",
      "sflow_245.agent",
      "sflow.flow_sample.sampling_rate",
      "udp.dstport",
      "sflow_245.ifinpkt",
    );
    const samples = rows.filter((line) => line === "10.9.9.9 10 6343,9 ");
    expect(Math.abs(samples.length - 100)).toBeLessThan(30);
    expect(rows.slice(samples.length).sort()).toEqual(["10.9.9.9  6343 0", "10.9.9.9  6343 0", "10.9.9.9  6343 1000"]);
  });

  test("IPFIX for a whole bridge, with every kind of packet and a tunnel", () => {
    const row = `create IPFIX targets='"[2001:db8::1]:4739"' sampling=1 obs_domain_id=5 other_config:virtual_obs_id=lab`;
    const { burst, decode } = lab(`set Bridge br0 ipfix=@i -- --id=@i ${row}`, "actions=t");
    burst("p1", [UDP, ...OTHERS]);
    const rows = decode(
      "collectors",
      "cflow",
      "cflow.od_id",
      "cflow.direction",
      "cflow.ethernet_type",
      "cflow.protocol",
      "cflow.vlanid",
    );
    expect(rows).toEqual(
      ["2048 17 ", "2048 1 ", "34525 6 ", "2054  5"].flatMap((rest) => [`5 0 ${rest}`, `5 1 ${rest}`]),
    );
    const tunnels = decode("collectors", "cflow.direction == 1", "cflow.enterprise_private_entry");
    expect(tunnels[0]).toBe("c0a80001,c0a80009,11,12b5,01,00004d,6c6162");
  });

  test("IPFIX for sample actions, added up in its cache", () => {
    const row = `create IPFIX targets='"192.0.2.1:4739"' cache_active_timeout=10 cache_max_flows=1`;
    const set = "--id=@b get Bridge br0 -- create Flow_Sample_Collector_Set id=7 bridge=@b ipfix=@i";
    const action = "sample(probability=65535,collector_set_id=7,obs_domain_id=1,obs_point_id=42)";
    const { burst, wait, decode } = lab(`${set} -- --id=@i ${row}`, `actions=mod_nw_dst:10.0.0.7,${action},p2`);
    burst("p1", [UDP, UDP, UDP, OTHERS[0], OTHERS[0]]);
    wait(10_000);
    const fields = ["observation_point_id", "dstaddr", "packets", "flow_end_reason"].map((name) => `cflow.${name}`);
    expect(decode("collectors", "cflow", "frame.time_epoch", ...fields)).toEqual([
      "0.000000000 42 10.0.0.7 3 5",
      "10.000000000 42 10.0.0.7 2 2",
    ]);
  });
});

test("a target that is no address is named", () => {
  const { lab: running } = lab(`set Bridge br0 netflow=@n -- --id=@n create NetFlow targets='"collector:2055"'`);
  expect(running.warnings).toMatchObject([{ message: 'NetFlow: target "collector:2055" has no effect' }]);
});
