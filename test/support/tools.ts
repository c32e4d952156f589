/** The outside programs that some tests compare against. With OVNLAB_REQUIRE_TOOLS=1, a missing one is a failure. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

function isInstalled(program: string): boolean {
  // The tests look for the schemas where Linux packages put them.
  if (process.platform !== "linux" && /^(?:ov[ns]|vtep)/.test(program)) return false;
  const file = process.platform === "win32" ? `${program}.exe` : program;
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  return folders.some((folder) => existsSync(join(folder, file)));
}

/** For `test.skipIf(!hasTools(...))`. It is true when tools are required, so that the test runs and fails. */
export function hasTools(...programs: string[]): boolean {
  return process.env.OVNLAB_REQUIRE_TOOLS === "1" || programs.every(isInstalled);
}

export const hasTshark = hasTools("tshark");
export const hasOvn = hasTools("ovn-northd", "ovn-controller", "ovn-nbctl", "ovs-vswitchd", "ovs-ofctl");

const CHECK_CHECKSUMS = ["ip", "tcp", "udp", "stt"].flatMap((protocol) => ["-o", `${protocol}.check_checksum:TRUE`]);

/** Calls `use` with the path of a temporary file that holds `bytes`. */
export function withFile<T>(bytes: Uint8Array, use: (file: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
  try {
    const file = join(folder, "input");
    writeFileSync(file, bytes);
    return use(file);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** What tshark prints for a capture, with checksums checked and its STT dissector on. */
export function tshark(capture: Uint8Array, args: string[]): string {
  const options = [
    "-n",
    "--enable-protocol",
    "stt",
    "--enable-heuristic",
    "stt_ip",
    "-o",
    "ip.try_heuristic_first:TRUE",
    "-o",
    "sctp.checksum:CRC-32C",
    ...CHECK_CHECKSUMS,
  ];
  return withFile(capture, (file) =>
    execFileSync("tshark", ["-r", file, ...options, ...args], { encoding: "utf8", stdio: "pipe" }),
  );
}
