// Regenerates pcaps/NAME/ from scenarios/NAME.yaml with the built command: for the names given, or for every folder.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { bin } = JSON.parse(readFileSync("package.json", "utf8"));
const given = process.argv.slice(2);

for (const name of given.length > 0 ? given : readdirSync("pcaps")) {
  if (!readdirSync("scenarios").includes(`${name}.yaml`)) throw new Error(`there is no scenarios/${name}.yaml`);
  rmSync(`pcaps/${name}`, { recursive: true, force: true });
  const words = [bin.ovnlab, "run", `scenarios/${name}.yaml`, "--pcap", `pcaps/${name}`];
  execFileSync(process.execPath, words, { stdio: "inherit" });
}
