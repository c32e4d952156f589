import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { open } from "./driver.ts";
import { FLOOD, TWO_TIER } from "./networks.ts";

describe("stepping", () => {
  const walk = (ui: ReturnType<typeof open>) =>
    ui.program.place.stops.map(() => {
      const { what, leg } = ui.program.place.moment!;
      ui.press("down");
      return { what, where: leg && `${leg.datapath?.name} on ${leg.hop.chassis}` };
    });

  test("by hop, from sender to receiver", () => {
    expect(walk(open(TWO_TIER).press("left")).map(({ what, where }) => where ?? what.kind)).toEqual([
      "sent",
      "web on hv1",
      "r1 on hv1",
      "db on hv1",
      "tunnel",
      "db on hv2",
      "end",
    ]);
  });

  test("by stage leaves out idle ones until asked, and by table leaves out nothing", () => {
    const stages = (keys: string) =>
      walk(open(TWO_TIER).press(keys)).flatMap(({ what }) => (what.kind === "lookup" ? what.stage : []));
    expect(stages("g")).toEqual(expect.arrayContaining(["ls_in_l2_lkup", "lr_in_ip_routing", "ls_out_acl"]));
    expect(stages("g")).not.toContain("ls_in_qos_mark");
    expect(stages("i")).toContain("ls_in_qos_mark");
    expect(stages("i")).not.toContain("remote_output");
    const { hops } = open(TWO_TIER).program.place.copies[0];
    const all = hops.flatMap(({ steps }) => steps.flatMap((step) => (step.kind === "lookup" ? step.stage : [])));
    expect(stages("l")).toEqual(all);
  });

  test("backward undoes forward, and zooming keeps the place", () => {
    const ui = open(TWO_TIER).click("lr_in_ip_routing");
    const before = ui.marked();
    expect(ui.press("j j j k up k").marked()).toEqual(before);
    expect(ui.press("h").marked()).toContain("router r1 on hv1");
    expect(ui.press("l l").marked()).toContainEqual(expect.stringMatching(/^\d+ lr_in_ip_routing/));
    expect(ui.press("h").marked()).toEqual(before);
  });

  test("the map marks where the packet is, logically and physically", () => {
    const positions = (keys: string, names: string[]) => {
      const ui = open(TWO_TIER).press(keys);
      return ui.program.place.stops.map((_, index) =>
        ui
          .press(index ? "j" : "g")
          .marked()
          .find((text) => names.includes(text)),
      );
    };
    expect(positions("h", ["web1", "web", "r1", "db", "db1"]).join(" ")).toBe("web1 web r1 db db db db1");
    expect(positions("h m", ["web1", "hv1", "underlay", "hv2", "db1"]).join(" ")).toBe(
      "web1 hv1 hv1 hv1 underlay hv2 db1",
    );
  });

  test("the drop, the reply and the other packets", () => {
    const ui = open(TWO_TIER);
    expect(ui.press("d").screen()).toContain("Nothing that matters was dropped");
    expect(ui.press("r").marked()).toContain("db1 sends TCP SYN,ACK");
    expect(ui.press("r").marked()).toContain("web1 sends TCP SYN");
    expect(ui.press("p").marked()).toContainEqual(expect.stringContaining("web1 sends ARP who has 10.0.1.1"));
    expect(ui.press("] d").marked()).toContainEqual(expect.stringMatching(/^✗ ls_out_acl/));
    expect(ui.marked()).toContainEqual(expect.stringMatching(/^14 .*priority: 1, match: ip/));
    expect(ui.press("r").screen()).toContain("There was no reply");
  });

  test("each copy of a flood", () => {
    const ui = open(FLOOD).press("G");
    const ends = ui.program.place.copies.map(() =>
      ui
        .press("c")
        .marked()
        .findLast((text) => /^[✓·]/.test(text)),
    );
    expect(new Set(ends.filter((end) => end?.startsWith("✓")))).toEqual(
      new Set(["✓ delivered to b", "✓ delivered to c"]),
    );
    expect(ends).toContainEqual(expect.stringContaining("discarded"));
  });

  test("it opens at the first step that fails, and says what was expected", () => {
    const screen = open(TWO_TIER.replace(/expect: \{ dropped.*/, "expect: reachable")).screen();
    expect(screen).toContain("✗ 2 ping web1 → db1");
    expect(screen).toMatch(/expected reachable[^]*actual +dropped/);
  });
});

describe("a stop shows", () => {
  test("the stage's purpose, both flows, the line, and fields by meaning with changes marked", () => {
    const ui = open(TWO_TIER).click("ls_in_l2_lkup  → db1");
    const screen = ui.screen();
    expect(screen).toContain("Chooses the output port from the destination MAC.");
    expect(screen).toContain("if eth.dst == 02:00:0a:00:02:0b");
    expect(screen).toMatch(/priority=50,metadata=0x\d,dl_dst=02:00:0a:00:02:0b/);
    expect(screen).toMatch(/• reg15 += outport db1 +was 0/);
    expect(screen).toMatch(/ {2}reg14 += inport db-r1/);
    expect(screen).toMatch(/ {2}ip.ttl += 63/);
    expect(ui.marked()).toContain("11 db1: { ip: 10.0.2.11/24, chassis: hv2 }");
  });

  test("all of that at 80x24 too, by scrolling and Tab", () => {
    const ui = open(TWO_TIER, 80, 24).press("] d");
    const seen = [ui.screen(), ui.press("space").screen(), ui.press("tab").screen(), ui.press("space").screen()].join();
    for (const text of [
      "Applies to-lport ACLs",
      "Logical flow",
      "lab.yaml:14",
      "actions=drop",
      "outport db1",
      "ct_state",
    ]) {
      expect(seen).toContain(text);
    }
  });

  test("for a hop, its ports and the stages that mattered", () => {
    const screen = open(TWO_TIER).press("h j j").screen();
    expect(screen).toMatch(/in +r1-web[^]*out r1-db[^]*lr_in_ip_routing +→ r1-db/);
    expect(screen).toMatch(/ip.ttl += 63 +was 64/);
    expect(screen).not.toContain("lr_in_admission");
  });

  test("the conntrack entry", () => {
    const screen = open(TWO_TIER).click("conntrack  commit").screen();
    expect(screen).toContain("orig=(src=10.0.1.11,dst=10.0.2.11,sport=49152,dport=5432)");
  });

  test("a tunnel's header, decoded and as bytes", () => {
    const screen = open(TWO_TIER).click("geneve tunnel").screen();
    expect(screen).toMatch(/underlay +192.168.0.1 → 192.168.0.2[^]*datapath +\d+ +db[^]*outport +\d+ +db1/);
    // 0x17c1 is Geneve's UDP port.
    expect(screen).toMatch(/0020 0002 \w{4} 17c1/);
  });

  test("what a step without packets printed", () => {
    expect(open(`${TWO_TIER}  - nbctl: lr-list\n`).press("] ]").screen()).toMatch(/Output[^]*\(r1\)/);
  });
});

describe("the prompt", () => {
  test("completes names and protocols, and traces the packet", () => {
    const ui = open(TWO_TIER).press("s w tab d tab t tab").type("22");
    expect(ui.screen()).toContain("send web1 db1 tcp/22");
    expect(ui.press("enter").screen()).toContain("+ tcp/22 web1 → db1  dropped");
    expect(ui.press("s up").screen()).toContain("send web1 db1 tcp/22");
  });

  test("goes round several choices", () => {
    const ui = open(FLOOD).press("s");
    expect(
      ["tab", "tab", "S-tab"].map((key) => /send (\w)/.exec(ui.press(key).screen().split("\n").at(-1)!)?.[1]),
    ).toEqual(["a", "b", "a"]);
  });

  test.each([
    ["web1 db2", 'Did you mean "db1"?'],
    ["web1", "needs a sender and a destination"],
    ["web1 db1 tcp/99999", "is not a protocol"],
    ["web1 ip4.dts == 1.2.3.4", "ip4.dst"],
    ['"web1 db1', "needs a sender"],
  ])("explains %s, and changes nothing", (text, message) => {
    const ui = open(TWO_TIER).press("j j");
    const before = ui.screen();
    expect(ui.press("s").type(text).press("enter").screen()).toContain(message);
    expect(ui.press("escape").screen()).toBe(before);
  });

  test("sends into the network as it stands at the current step, and leaves later steps alone", () => {
    const ui = open(`${FLOOD}  - unplug: b\n  - ping: { from: a, to: c }\n`);
    const later = () => ui.press("2 G 1").program.place.packets.map(({ hex }) => hex);
    const before = later();
    expect(ui.press("2 g s").type("a b").press("enter").screen()).toContain("+ ping a → b  reachable");
    expect(ui.press("s").type("a c").press("enter ] s").type("a b").press("enter").screen()).toContain(
      "+ ping a → b  dropped",
    );
    expect(later()).toEqual(before);
  });

  test("works in a scenario without steps, and takes a microflow", () => {
    const ui = open(FLOOD.slice(0, FLOOD.indexOf("steps:")));
    expect(ui.screen()).toContain("This scenario has no steps");
    expect(ui.press("s").type("a ip4.dst == 10.0.0.2 && udp.dst == 53").press("enter").screen()).toContain(
      "✓ delivered to b",
    );
  });
});

describe("tables", () => {
  test("open at the flow that matched", () => {
    const ui = open(TWO_TIER).press("] d 4");
    expect(ui.screen()).toContain("╭ hv2 ");
    expect(ui.marked()).toContainEqual(expect.stringMatching(/db ls_out_acl priority=1001,ip,.* actions=drop$/));
    expect(ui.screen()).toContain("lab.yaml:14");
  });

  test("are searched by words, on any chassis", () => {
    const ui = open(TWO_TIER).press("4 /").type("DB1 from").press("enter");
    expect(ui.screen()).toMatch(/╭ hv1 [^]*Nothing matches/);
    expect(ui.press("c").type("hv2").press("enter").screen()).toMatch(/table=0 [^]*1 of 1, from \d+/);
    expect(ui.press("right").screen()).toContain("╭ hv1 ");
  });

  test("include logical flows and connections", () => {
    const ui = open(TWO_TIER).press("4 l tab /").type("lr_in_ip_routing 10.0.2.0/24").press("enter");
    expect(ui.marked()).toContainEqual(expect.stringMatching(/^r1 lr_in_ip_routing .*ip4.dst == 10.0.2.0\/24/));
    expect(ui.press("/ escape tab tab").screen()).toContain("dport=5432");
  });
});

describe("saving", () => {
  test("keeps the place, though lines and steps have moved", () => {
    const ui = open(TWO_TIER).press("]").click("lr_in_admission").press("l");
    ui.save(`# new\n${TWO_TIER.replace("steps:\n", "steps:\n  - wait: 1s\n")}`);
    expect(ui.screen()).toContain("✓ 3 ping web1 → db1");
    expect(ui.marked()).toEqual(expect.arrayContaining(["table", "8 lr_in_admission"]));
  });

  test("shows what the edit does at that place, to typed packets too", () => {
    const ui = open(TWO_TIER).press("s").type("web1 db1 tcp/22").press("enter d");
    ui.save(TWO_TIER.replace("tcp.dst == 5432", "tcp"));
    expect(ui.screen()).toContain("+ tcp/22 web1 → db1  reachable");
    expect(ui.marked()).toContainEqual(expect.stringMatching(/^ls_out_acl/));
  });

  test("a fault keeps the last good lab, and points the editor at the line", () => {
    const ui = open(TWO_TIER).save(TWO_TIER.replace("routers:", "rooters:"));
    expect(ui.press("j").screen()).toMatch(/switch web on hv1[^]*Not reloaded\. .*lab.yaml:15:1: /);
    expect(ui.press("e").seen.edited).toMatchObject([{ line: 15 }]);
    expect(ui.save(TWO_TIER).screen()).not.toContain("Not reloaded");
  });
});

test("docs/ui.md lists every key that the help does", () => {
  const manual = readFileSync("docs/ui.md", "utf8").replaceAll("`", "");
  for (const keys of ["1", "2", "3", "4", "5", "w"]) {
    const help = open(TWO_TIER, 100, 60).press(`${keys} ?`).screen();
    const labels = [...help.matchAll(/^│ {3}(.{10}) \S/gm)].map(([, label]) => label.trim()).slice(0, -1);
    expect(labels.length).toBeGreaterThan(8);
    for (const label of labels.filter((text) => !/^(Click|Hold)/.test(text))) expect(manual).toContain(`| ${label} `);
  }
});
