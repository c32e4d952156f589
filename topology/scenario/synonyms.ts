import { didYouMean } from "../../datapath/base/suggest.ts";

/** Words of the format, each with what people who know other tools write in its place. */
const SYNONYMS = {
  reachable: "allow allowed accept accepted ok pass success delivered true",
  dropped: "unreachable drop deny denied block blocked fail timeout false",
  rejected: "reject refused reset",
  drop: "deny block",
  allow: "accept permit",
  "from-lport": "egress out outbound",
  "to-lport": "ingress in inbound",
  from: "src source client",
  to: "dst dest destination target server",
  port: "dport dst-port",
  "source-port": "sport src-port",
  ip: "address addresses ips ipv4 ipv6 network networks",
  chassis: "host hypervisor hypervisors node nodes",
  nexthop: "via gateway",
  ping: "icmp",
  wait: "sleep delay",
  plug: "migrate bind",
  steps: "tests",
  switches: "logical-switches",
  routers: "logical-routers",
};

/** Meaning goes before spelling, which would turn "unreachable" into "reachable". */
export function suggestWord(written: string, known: readonly string[]): string | undefined {
  const word = written.toLowerCase().replaceAll("_", "-");
  const meant = Object.entries(SYNONYMS).find(
    ([key, others]) => known.includes(key) && others.split(" ").includes(word),
  );
  return didYouMean(meant?.[0] ?? word.replace(/^ov[ns]-/, ""), known) ?? didYouMean(written, known);
}
