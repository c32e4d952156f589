import { expect, test } from "vitest";
import { decodeFrame } from "../../../datapath/packet/codec.ts";
import { tunnelledPair } from "../../support/hosts.ts";

function pair(settings = "") {
  const lab = tunnelledPair(`bfd:enable=true ${settings}`);
  lab.clock.settle();
  const live = () => lab.hosts.map(({ target }) => target.portNamed("t")!.live);
  const status = (index: number) => Object.fromEntries(lab.hosts[index].db.find("Interface", "name", "t")!.bfd_status);
  return { ...lab, live, status };
}

test("comes up at once, in frames like Open vSwitch's", () => {
  const { clock, live, status, link } = pair();
  expect([clock.now, live()]).toEqual([0, [true, true]]);
  expect(status(0)).toMatchObject({ state: "up", remote_state: "up", forwarding: "true", flap_count: "1" });
  expect(decodeFrame(decodeFrame(link.frames[0]).payload)).toMatchObject({
    eth: { dst: 0x002320000001n },
    ip: { ttl: 255, src: { value: 0xa9fe0101n }, dst: { value: 0xa9fe0100n } },
    udp: { dst: 3784 },
    bfd: { state: "down", multiplier: 3, minTx: 1_000_000, minRx: 1_000_000, yourDiscriminator: 0 },
    problems: [],
  });
});

test("stays up on about a frame a second each way", () => {
  const { clock, status, link } = pair();
  clock.advance(100_000);
  expect(status(1).flap_count).toBe("1");
  expect(link.frames.length).toBeGreaterThan(200);
  expect(link.frames.length).toBeLessThan(280);
  expect(decodeFrame(decodeFrame(link.frames.at(-1)!).payload).bfd).toMatchObject({
    poll: false,
    final: false,
    minTx: 100_000,
  });
});

test.each([
  ["", 3000],
  ["bfd:min_rx=200 bfd:mult=5", 1000],
])("with settings %j, notices a cut after %i ms and recovers", (settings, detection) => {
  const { clock, live, status, link } = pair(settings);
  link.isUp = false;
  clock.advance(detection - 1);
  expect(live()).toEqual([true, true]);
  clock.advance(1);
  expect(live()).toEqual([false, false]);
  expect(status(0)).toMatchObject({ state: "down", diagnostic: "Control Detection Time Expired" });
  link.isUp = true;
  clock.advance(1000);
  expect(live()).toEqual([true, true]);
});

test("follows a peer that restarts, reports its path down, or stops", () => {
  const { clock, hosts, live, status } = pair();
  hosts[1].vsctl("clear Interface t bfd\nset Interface t bfd:enable=true");
  clock.settle();
  expect([live(), status(0).flap_count]).toEqual([[true, true], "3"]);
  hosts[1].vsctl("set Interface t bfd:cpath_down=true");
  clock.settle();
  expect(status(0)).toMatchObject({ state: "up", forwarding: "false", remote_diagnostic: "Concatenated Path Down" });
  hosts[1].vsctl("clear Interface t bfd");
  clock.advance(3000);
  expect([live(), status(0).state, status(1)]).toEqual([[false, true], "down", {}]);
});
