import { InputError } from "../../../datapath/base/errors.ts";
import { formatIp, type IpAddress, parseIp } from "../../../datapath/packet/address.ts";
import type { ConversationStep } from "../../../topology/scenario/scenario.ts";
import { type Client, PingClient, TcpClient, UdpClient } from "../../guest/clients.ts";
import { addressOf, type GuestConfig, ownsAddress, sourceFor } from "../../guest/config.ts";
import { isEchoRequest } from "../../guest/icmp.ts";
import { type Incoming, SMALLEST_PAYLOAD } from "../../guest/socket.ts";
import { Recording } from "../../trace/trace.ts";
import type { Activity } from "../guests.ts";
import { UNKNOWN } from "../../trace/unknown.ts";
import type { StepContext, TracedOutcome } from "./context.ts";
import { deservesRetry } from "./retry.ts";

const CLIENTS = { ping: PingClient, tcp: TcpClient, udp: UdpClient };

export function converse(step: ConversationStep, context: StepContext): TracedOutcome {
  const { guests, network } = context;
  const guest = guests.sender(step.from);
  const remote = destinationOf(step, guest.config, context);
  const local = sourceFor(guest.config, remote);
  if (!local) throw lacksAddress(step.from, `IPv${remote.version}`);
  if (ownsAddress(guest.config, remote)) {
    throw new InputError(`${formatIp(remote)} is the sender's own address, so nothing would enter the network`, {
      source: step.to.source,
    });
  }
  const attempt = (): Activity & Pick<Client, "verdict"> => {
    const ends = { local, localPort: step.sourcePort ?? guests.ephemeralPort(), remote, remotePort: step.port ?? 0 };
    const client = new CLIENTS[step.kind](guest, { ...ends, ttl: step.ttl }, step.size ?? SMALLEST_PAYLOAD);
    return { ...guests.watch(guest, client), verdict: client.verdict };
  };
  const first = attempt();
  const second = first.verdict === "dropped" && deservesRetry(remote, network.nb) ? attempt() : undefined;
  const { verdict, served } = second ?? first;
  const sent = [...first.sent, ...(second?.sent ?? [])];

  const recording = new Recording(sent, network);
  const request = served.find(({ datagram }) => isRequest(step, datagram));
  const drop = verdict === "reachable" ? undefined : recording.explain();
  return {
    verdict: drop?.code === UNKNOWN ? UNKNOWN : verdict,
    server: request && { name: request.guest, peer: formatIp(request.datagram.ip.src) },
    via: recording.chassisOfRequest(),
    drop,
    recording,
  };
}

function isRequest({ kind }: ConversationStep, datagram: Incoming): boolean {
  return kind === "ping" ? isEchoRequest(datagram) : datagram[kind] !== undefined;
}

/** A name stands for its first address of a family that the sender has too, IPv4 if there is a choice. */
function destinationOf(step: ConversationStep, sender: GuestConfig, context: StepContext): IpAddress {
  const { to, ipVersion } = step;
  const target = context.guests.find(to.text)?.config;
  if (!target) {
    const address = parseIp(to.text);
    if (address) return address;
    const exists = context.network.endpoints.has(to.text) || context.directory.binding(to.text);
    throw exists ? lacksAddress(to, "IP") : context.directory.unknown(to);
  }
  const offered = (ipVersion ? [ipVersion] : ([4, 6] as const)).flatMap((version) => addressOf(target, version) ?? []);
  const address = offered.find(({ version }) => addressOf(sender, version)) ?? offered.at(0);
  if (!address) throw lacksAddress(to, ipVersion ? `IPv${ipVersion}` : "IP");
  return address;
}

function lacksAddress({ text, source }: ConversationStep["from"], family: string): InputError {
  return new InputError(`${JSON.stringify(text)} has no ${family} address`, { hint: "Give it one.", source });
}
