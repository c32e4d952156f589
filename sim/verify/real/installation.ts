/** Finds the OVN and Open vSwitch that are installed. */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../../datapath/base/errors.ts";

const HOW_TO_INSTALL =
  'On Debian or Ubuntu, run "apt install ovn-central ovn-host". ' +
  'On Fedora, run "dnf install ovn-central ovn-host". Their services need not be running.';

const PROGRAMS = {
  ovs: ["ovsdb-tool", "ovsdb-server", "ovs-vswitchd", "ovs-vsctl", "ovs-ofctl"],
  ovn: ["ovn-northd", "ovn-controller", "ovn-nbctl", "ovn-sbctl"],
} as const;

const SCHEMAS = {
  vswitch: ["ovsdb-tool", "openvswitch/vswitch.ovsschema"],
  northbound: ["ovn-nbctl", "ovn/ovn-nb.ovsschema"],
  southbound: ["ovn-nbctl", "ovn/ovn-sb.ovsschema"],
} as const;

export type Program = (typeof PROGRAMS)["ovs" | "ovn"][number];
export type SchemaName = keyof typeof SCHEMAS;

export class Installation {
  private readonly folders: readonly string[];
  private readonly needsOvn: boolean;

  /** Throws if something is missing. A scenario without OVN configuration needs only Open vSwitch. */
  constructor(path: string | undefined, needsOvn: boolean) {
    if (process.platform !== "linux") {
      throw new InputError("real OVN runs only on Linux", { hint: `Use a container or a VM. ${HOW_TO_INSTALL}` });
    }
    this.needsOvn = needsOvn;
    // Daemons live in an sbin folder, which an ordinary user's PATH may lack.
    const listed = (path ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
    this.folders = [...listed, ...listed.map((folder) => join(dirname(folder), "sbin"))];
    for (const program of [...(needsOvn ? PROGRAMS.ovn : []), ...PROGRAMS.ovs]) this.program(program);
  }

  program(name: Program): string {
    const file = this.folders.map((folder) => join(folder, name)).find((each) => existsSync(each));
    if (file) return file;
    throw new InputError(`real OVN is not installed: ${name} is not on the PATH`, { hint: HOW_TO_INSTALL });
  }

  /** Such as "OVN 23.03.1 with Open vSwitch 3.1.0". */
  version(): string {
    const of = (name: Program): string =>
      /\d[\d.]*/.exec(execFileSync(this.program(name), ["--version"], { encoding: "utf8" }))?.[0] ?? "?";
    return `${this.needsOvn ? `OVN ${of("ovn-northd")} with ` : ""}Open vSwitch ${of("ovs-vswitchd")}`;
  }

  schema(name: SchemaName): string {
    const [program, relative] = SCHEMAS[name];
    const places = [join(dirname(this.program(program)), "..", "share"), "/usr/share"];
    const file = places.map((folder) => join(folder, relative)).find((each) => existsSync(each));
    if (file) return file;
    throw new InputError(`real OVN is not installed whole: there is no ${join(places[0], relative)}`, {
      hint: HOW_TO_INSTALL,
    });
  }
}
