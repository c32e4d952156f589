import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { readCapture } from "../../datapath/capture/reader.ts";
import { damage, pick } from "../support/frames.ts";
import { bench, frame } from "./lab.ts";

test.each(["stp", "rstp"])("%s and the link protocols recover from damaged copies of their own frames", (protocol) => {
  const host = (n: number) => ({
    vsctl: `add-br br0 -- set Bridge br0 ${protocol}_enable=true mcast_snooping_enable=true -- add-aa-mapping br0 1 1
      add-port br0 p${n} -- add-port br0 q${n} -- add-port br0 eth0 -- add-port br0 eth1
      add-port br0 noise${n} lacp=active -- set Interface noise${n} cfm_mpid=9 lldp:enable=true bfd:enable=true
      set Port eth0 lacp=active -- set Interface eth0 cfm_mpid=${n} lldp:enable=true bfd:enable=true`,
  });
  const links = { l0: ["hv1/eth0", "hv2/eth0"], l1: ["hv1/eth1", "hv2/eth1"] };
  const { wait, burst, capture, reach, appctl } = bench({ chassis: { hv1: host(1), hv2: host(2) }, links });
  wait(5000);
  const sound = readCapture(capture("link-l0"), () => {}).map((each) => each.frame);
  const random = new Random(1);
  for (let round = 0; round < 100; round++) {
    const frames = Array.from({ length: 20 }, () => damage(random, damage(random, pick(random, sound))));
    burst(pick(random, ["noise1", "noise2", "q1"]), frames);
    wait(random.below(1500));
    appctl("hv1", `${protocol}/show\nlacp/show\ncfm/show\nbfd/show\nautoattach/status\nautoattach/show-isid`);
  }
  wait(900_000);
  expect(reach("p1", frame(1))).toEqual(["noise1", "noise2", "p2", "q1", "q2"]);
});
