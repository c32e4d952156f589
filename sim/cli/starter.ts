import { existsSync, lstatSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { InputError } from "../../datapath/base/errors.ts";
import { withFile } from "../../topology/scenario/text-file.ts";
import { harmless } from "../trace/terminal.ts";
import { INSTALLED_PACKAGE, writeAtomically } from "./files.ts";
import { ExitStatus, type Io } from "./io.ts";

const INSTALLED_SCHEMA = join(INSTALLED_PACKAGE, "scenario.schema.json");

const STARTER = `name: The app reaches its database on one port only

# Hypervisors. Their addresses and tunnels are filled in.
chassis:
  hv1: {}
  hv2: {}

# A small guest runs on each port. MACs and gateways are filled in.
switches:
  front:
    ports:
      app: { ip: 10.0.1.10/24, chassis: hv1 }
  back:
    ports:
      db: { ip: 10.0.2.10/24, chassis: hv2 }
    acls:
      - { direction: to-lport, priority: 100, match: tcp.dst == 5432, action: allow-related }
      - { direction: to-lport, priority: 1, match: ip, action: drop }

routers:
  r1:
    ports:
      r1-front: { switch: front, ip: 10.0.1.1/24 }
      r1-back: { switch: back, ip: 10.0.2.1/24 }

# Steps run in order. One that misses its expectation prints a trace.
steps:
  - tcp: { from: app, to: db, port: 5432 }
    expect: reachable
  - tcp: { from: app, to: db, port: 22 }
    expect: { dropped: { stage: ls_out_acl } }
  - name: Allow ping
    nbctl: acl-add back to-lport 100 icmp4 allow-related
  - ping: { from: app, to: db }
    expect: reachable
`;

export function writeStarter(path: string, io: Io): number {
  const statusOf = (name: string): ReturnType<typeof lstatSync> =>
    withFile("write", name, () => lstatSync(name, { throwIfNoEntry: false }));
  const file = /[\\/]$/.test(path) || statusOf(path)?.isDirectory() ? join(path, "lab.yaml") : path;
  if (statusOf(file)) throw new InputError(`${file} exists already`, { hint: "Give another name: ovnlab init FILE" });
  const schema = relative(dirname(file), INSTALLED_SCHEMA).replaceAll(sep, "/");
  const forEditors = existsSync(INSTALLED_SCHEMA) ? `# yaml-language-server: $schema=${schema}\n` : "";
  writeAtomically(file, forEditors + STARTER);
  const shown = harmless(/^[\w./\\:-]+$/.test(file) ? file : `'${file.replaceAll("'", "'\\''")}'`);
  io.stdout.write(`Wrote ${shown}. Try:\n\n  ovnlab run ${shown}\n  ovnlab trace ${shown} app db tcp/22\n`);
  return ExitStatus.ok;
}
