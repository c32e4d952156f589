import { describeFrame } from "../../datapath/packet/codec.ts";
import type { Step } from "../../topology/scenario/scenario.ts";
import { reachTitle } from "../analysis/reach/step.ts";

const LONGEST_QUOTE = 70;

/** The step's name, or what it does in a few words. */
export function titleOf(step: Step): string {
  if (step.name !== undefined) return step.name;
  switch (step.kind) {
    case "ping":
      return `ping ${step.from.text} → ${step.to.text}`;
    case "tcp":
    case "udp":
      return `${step.kind}/${step.port} ${step.from.text} → ${step.to.text}`;
    case "reach":
      return reachTitle(step.question);
    case "dhcp":
      return `dhcp${step.ipVersion === 6 ? "v6" : ""} ${step.from.text}`;
    case "send":
      return `send from ${step.from.text}: ${step.frame ? describeFrame(step.frame) : quote(step.packet?.text ?? "")}`;
    case "replay":
      return `replay ${step.pcap.text} from ${step.from.text}`;
    case "plug":
      return `plug ${quote(step.placements.map(({ port, chassis }) => `${port.text} into ${chassis.text}`).join(", "))}`;
    case "unplug":
      return `unplug ${quote(step.ports.map(({ text }) => text).join(", "))}`;
    case "down":
    case "up":
    case "stop":
    case "start":
      return `${step.kind} ${step.chassis.text}`;
    case "cut":
    case "mend":
      return `${step.kind} ${quote(step.links.map(({ text }) => text).join(", "))}`;
    case "wait":
      return `wait ${step.milliseconds / 1000}s`;
    default: {
      const blocks = step.blocks.map(({ target, text }) => (target ? `${target.text}: ${text}` : text));
      return `${step.kind} ${quote(blocks.join("\n"))}`;
    }
  }
}

function quote(text: string): string {
  const whole = text.trim();
  const start = whole.split("\n", 1)[0].slice(0, LONGEST_QUOTE);
  return start === whole ? whole : `${start} …`;
}
