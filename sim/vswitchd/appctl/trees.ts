/** STP and RSTP. */
import { formatMac } from "../../../datapath/packet/address.ts";
import type { Times } from "../../../datapath/stp/bpdu.ts";
import type { SpanningTree } from "../../../datapath/stp/tree.ts";
import { capitalized } from "../tree-status.ts";
import { type AppctlCommand, type AppctlCommands, chosen, heading, present } from "./command.ts";

function showBridge(id: bigint, { hello, maxAge, forwardDelay }: Times, isRapid: boolean): string[] {
  return [
    `  stp-priority  ${isRapid ? "  " : ""}${id >> 48n}`,
    `  stp-system-id   ${formatMac(BigInt.asUintN(48, id))}`,
    `  stp-hello-time  ${hello}s`,
    `  stp-max-age     ${maxAge}s`,
    `  stp-fwd-delay   ${forwardDelay}s`,
  ];
}

function showTree({ bridge, protocol, config, rootVector, rootPort, rootTimes, ports }: SpanningTree): string[] {
  const isRapid = protocol === "RSTP";
  const widths = [10, 10, 10, isRapid ? 8 : 5, 0];
  const row = (...cells: string[]): string => `  ${cells.map((cell, at) => cell.padEnd(widths[at])).join(" ")}`;
  const word = (text: string): string => (isRapid ? capitalized(text) : text);
  const numbers = isRapid ? 0x0fff : 0x00ff;
  const rows = [...ports.values()]
    .sort((a, b) => (a.config.id & numbers) - (b.config.id & numbers))
    .map(({ role, state, config: { port, id, cost } }) =>
      row(port.name, word(role), word(state), String(cost), `${(id & ~numbers) >> 8}.${id & numbers}`),
    );
  return [
    heading(bridge.name),
    "Root ID:",
    ...showBridge(rootVector.root, rootTimes, isRapid),
    ...(rootPort
      ? [`  root-port       ${rootPort.config.port.name}`, `  root-path-cost  ${rootVector.cost}`]
      : ["  This bridge is the root"]),
    "",
    "Bridge ID:",
    ...showBridge(config.id, config.times, isRapid),
    "",
    row("Interface", "Role", "State", "Cost", "Pri.Nbr"),
    row(...widths.map((width) => "-".repeat(width || 7))),
    ...rows,
    "",
  ];
}

function show(protocol: SpanningTree["protocol"]): AppctlCommand {
  return {
    usage: "[BRIDGE]",
    run({ services }, [name]) {
      const trees = present(
        [...services].map(([row, { tree }]) => [row.name, tree?.protocol === protocol ? tree : undefined]),
      );
      return chosen(trees, `bridge with ${protocol}`, name).flatMap(([, tree]) => showTree(tree));
    },
  };
}

export const treeCommands: AppctlCommands = { "stp/show": show("STP"), "rstp/show": show("RSTP") };
