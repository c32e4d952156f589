/**
 * The part of a chassis's controller that handles packets.
 *
 * A flow asks for one of three things. The controller may compose a new packet and run the flow's nested actions on
 * it. It may rewrite a paused packet, which then goes on from where it stopped. Or it may only take note. Besides
 * answering, it sends some packets unasked, on timers that follow the southbound database.
 */
import type { PacketIn } from "../../../datapath/bridge/bridge.ts";
import { type Subfield, writeSubfield } from "../../../datapath/openflow/field.ts";
import { decodeFrame, encodeFrame } from "../../../datapath/packet/codec.ts";
import type { Key } from "../../../datapath/packet/key.ts";
import type { DecodedFrame } from "../../../datapath/packet/layers.ts";
import type { Packet } from "../../../datapath/packet/packet.ts";
import { type ComposeRequest, type PinctrlRequest, requestOf } from "../../lflow/requests.ts";
import { aclLogLine } from "./acl-log.ts";
import { Announcements } from "./announcements.ts";
import { replaceWithAnswer } from "./answer.ts";
import { datapathOf } from "./context.ts";
import { answerDhcp } from "./dhcp-server.ts";
import { answerDhcpv6 } from "./dhcpv6-server.ts";
import { answerDns } from "./dns-server.ts";
import { HeldPackets } from "./held-packets.ts";
import type { PinctrlHost } from "./host.ts";
import { bindVirtualPort, learnNeighbor, learnStation, raiseEvent } from "./learning.ts";
import { MulticastQuerier } from "./multicast-querier.ts";
import { MulticastSnooping } from "./multicast-snooping.ts";
import { arpRequest, neighborAdvertisement, neighborSolicitation } from "./neighbors.ts";
import { giveUp, note, type Outcome } from "./outcome.ts";
import { packetInContext } from "./packet-out.ts";
import { icmpError, rejection, sctpAbort, setFragmentMtu, tcpReset, tcpResetInPlace } from "./rejections.ts";
import { answerSolicitation, PeriodicAdvertisements } from "./router-advertisements.ts";
import { ServiceMonitors } from "./service-monitors.ts";
import { surveyOf } from "./survey.ts";

type RewriteRequest = Extract<PinctrlRequest, { result: Subfield }>;
type NoticeRequest = Exclude<PinctrlRequest, ComposeRequest | RewriteRequest | { mtu: number }>;

const COMPOSERS: Readonly<Record<ComposeRequest["kind"], (frame: DecodedFrame, packet: Packet) => Outcome>> = {
  arp: arpRequest,
  nd_ns: neighborSolicitation,
  nd_na: (frame) => neighborAdvertisement(frame, false),
  nd_na_router: (frame) => neighborAdvertisement(frame, true),
  icmp: (frame) => icmpError(frame, true),
  icmp4_error: (frame) => icmpError(frame, false),
  icmp6_error: (frame) => icmpError(frame, false),
  tcp_reset: tcpReset,
  tcp_reset_in_place: tcpResetInPlace,
  sctp_abort: sctpAbort,
  reject: rejection,
};

export class Pinctrl {
  private readonly host: PinctrlHost;
  private readonly held: HeldPackets;
  private readonly announcements: Announcements;
  private readonly advertisements: PeriodicAdvertisements;
  private readonly snooping: MulticastSnooping;
  private readonly querier: MulticastQuerier;
  private readonly monitors: ServiceMonitors;

  constructor(host: PinctrlHost) {
    this.host = host;
    this.held = new HeldPackets(host);
    this.announcements = new Announcements(host);
    this.advertisements = new PeriodicAdvertisements(host);
    this.snooping = new MulticastSnooping(host);
    this.querier = new MulticastQuerier(host);
    this.monitors = new ServiceMonitors(host);
  }

  receive(packetIn: PacketIn): void {
    const { packet, trace } = packetIn;
    const request = requestOf(packetIn.action);
    if (!request) giveUp(trace, "no-reply", "the controller ignores a packet that no logical flow sent to it");
    else if ("actions" in request) this.compose(request, packetIn);
    else if ("result" in request) this.rewrite(request, packetIn);
    else if ("mtu" in request) {
      setFragmentMtu(packet, request.kind === "icmp4.frag_mtu" ? 4 : 6, request.mtu);
      packetIn.resume?.(packet, note(trace, `the controller sets the error's MTU to ${request.mtu}`));
    } else {
      const noted = note(trace, this.takeNote(request, packet));
      if (request.kind === "igmp") this.snooping.passOn(packet, noted);
    }
  }

  /** Catches up with the southbound database. Returns whether that sent anything, or left something to send now. */
  run(): boolean {
    const survey = surveyOf(this.host.sb);
    this.advertisements.update(survey);
    this.snooping.update();
    const announced = this.announcements.update(survey);
    const queried = this.querier.update(survey);
    const probed = this.monitors.update();
    return this.held.release() || announced || queried || probed;
  }

  stop(): void {
    const { held, announcements, advertisements, snooping, querier, monitors } = this;
    for (const job of [held, announcements, advertisements, snooping, querier, monitors]) job.stop();
  }

  private compose({ kind, actions, resume }: ComposeRequest, { packet, trace }: PacketIn): void {
    const outcome = COMPOSERS[kind](decodeFrame(packet.frame), packet);
    if ("refusal" in outcome) {
      giveUp(trace, "no-reply", `the controller does not answer the packet, because ${outcome.refusal}`);
      return;
    }
    const made = packetInContext(encodeFrame(outcome.layers), packet.key);
    if (kind === "arp" || kind === "nd_ns") this.held.hold(packet, kind === "arp" ? 4 : 6, trace, resume);
    this.host.bridge().packetOut(made, actions, note(trace, `the controller makes ${outcome.name}`));
  }

  private rewrite(request: RewriteRequest, { packet, trace, resume }: PacketIn): void {
    const outcome = this.answer(request, decodeFrame(packet.frame), packet.key);
    const isAnswered = "layers" in outcome;
    if (isAnswered) replaceWithAnswer(packet, outcome.layers);
    writeSubfield(packet.key, request.result, BigInt(isAnswered));
    const done = isAnswered ? `turns the packet into ${outcome.name}` : `has no answer, because ${outcome.refusal}`;
    resume?.(packet, note(trace, `the controller ${done}`));
  }

  private answer(request: RewriteRequest, frame: DecodedFrame, key: Key): Outcome {
    switch (request.kind) {
      case "put_dhcp_opts":
        return answerDhcp(frame, request);
      case "put_dhcpv6_opts":
        return answerDhcpv6(frame, request);
      case "put_nd_ra_opts":
        return answerSolicitation(frame, request.advertisement);
      case "dns_lookup": {
        const datapath = datapathOf(this.host.sb, key);
        return answerDns(frame, datapath ? this.host.sb.referrers(datapath, "DNS", "datapaths") : []);
      }
    }
  }

  /** Returns a sentence for the trace. */
  private takeNote(request: NoticeRequest, { key, frame }: Packet): string {
    const { host } = this;
    if (request.kind === "log") {
      const line = aclLogLine(request, key);
      host.log(line);
      return `the controller logs ${line}`;
    }
    if (!host.connected()) return "the controller cannot reach the southbound database, so it records nothing";
    switch (request.kind) {
      case "put_arp":
      case "put_nd":
        return learnNeighbor(host, key, request.kind === "put_arp" ? 4 : 6, this.held);
      case "put_fdb":
        return learnStation(host, key);
      case "bind_vport":
        return bindVirtualPort(host, key, request.portKey);
      case "trigger_event":
        return raiseEvent(host, request);
      case "igmp":
        return this.snooping.receive(decodeFrame(frame), key);
      case "handle_svc_check":
        return this.monitors.receive(decodeFrame(frame), key);
      case "handle_bfd_msg":
      case "handle_dhcpv6_reply": {
        const feature = request.kind === "handle_bfd_msg" ? "BFD for routes" : "DHCPv6 prefix delegation";
        const message = `${feature} is not simulated, so the controller ignores a packet from ${request.kind}`;
        host.warn({ message });
        return message;
      }
    }
  }
}
