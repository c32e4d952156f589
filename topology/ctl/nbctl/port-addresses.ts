import { formatIp, parseIp } from "../../../datapath/packet/address.ts";
import type { DerivedKeys } from "../../ovsdb/row.ts";
import type { LogicalSwitchPort } from "../../ovsdb/schemas/northbound.ts";
import { getRow, type NbCall } from "./lookup.ts";

const BEGINS_WITH_MAC = /^ *[\da-f]+(?::[\da-f]+){5}/i;
/** The usual case, which needs no parsing. */
const ONE_IPV4 = /^\S+ (?:(?:0|[1-9]\d*)\.){3}(?:0|[1-9]\d*)$/;
const KEYWORD = /^(?:unknown$|router$|dynamic$|dynamic +[\da-f:.]+)/;

function usualSpelling(word: string): string {
  const [text] = word.split("/");
  const address = parseIp(text);
  return address ? formatIp(address) : text;
}

/** The IP addresses in `MAC IP...`. */
function ipsOf(address: string): string[] {
  if (ONE_IPV4.test(address)) return [address.slice(address.indexOf(" ") + 1)];
  const words = address.trim().split(" ").slice(1);
  return words.filter((word) => /[.:]/.test(word)).map(usualSpelling);
}

const PORT_IPS: DerivedKeys<LogicalSwitchPort> = {
  columns: ["addresses", "dynamic_addresses"],
  keysOf({ addresses, dynamic_addresses: assigned }) {
    if (addresses.length === 0) return addresses;
    if (addresses.length === 1 && !addresses[0].includes("dynamic")) return ipsOf(addresses[0]);
    return addresses.flatMap((address) => ipsOf(address.includes("dynamic") ? (assigned ?? "") : address));
  },
};

function refuseDuplicateIp(call: NbCall, port: LogicalSwitchPort, ip: string, address: string): void {
  const { db } = call;
  if (!db.hasKey("Logical_Switch_Port", PORT_IPS, ip)) return;
  const neighbors = db.find("Logical_Switch", "ports", port)?.ports ?? [];
  const rival = db.findAmong(neighbors, PORT_IPS, ip).find((other) => other !== port);
  if (rival) throw call.error(`${ip} already belongs to "${rival.name}" on the same switch`, address);
}

export function setAddresses(call: NbCall): void {
  const port = getRow(call, "Logical_Switch_Port", call.args[0]);
  const addresses = call.args.slice(1);
  addresses.forEach((address) => {
    if (BEGINS_WITH_MAC.test(address)) {
      ipsOf(address).forEach((ip) => refuseDuplicateIp(call, port, ip, address));
    } else if (!KEYWORD.test(address)) {
      const hint = 'Write "MAC IP..." in quotes as one argument, or unknown, dynamic or router.';
      throw call.error(`${JSON.stringify(address)} is not a port address`, address, hint);
    }
  });
  call.db.update(port, { addresses });
}
