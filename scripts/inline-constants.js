// A bundler turns top-level constants into variables, so V8 would look `Word.ipSrc` up afresh for every frame. This
// writes the numbers of such tables straight into the code.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";

const TABLES = {
  "datapath/packet/key.ts": ["Word", "CtState"],
  "datapath/packet/protocols.ts": [
    "EthType",
    "IpProto",
    "HeaderSize",
    "Icmp6Type",
    "IcmpType",
    "Ipv4Flag",
    "Geneve",
    "Ecn",
    "TcpFlag",
  ],
  "datapath/conntrack/timeouts.ts": ["Timeout"],
  "datapath/conntrack/tuple.ts": ["Tuple"],
  "datapath/conntrack/table.ts": ["Row", "Peer"],
};
const IMPORT = /^import \{([^}]*)\} from "([^"]+)";/gm;

function exportsOf(file) {
  const { outputFiles } = buildSync({ entryPoints: [file], bundle: true, format: "cjs", write: false });
  const module = { exports: {} };
  runInNewContext(outputFiles[0].text, { module });
  return module.exports;
}

/** An esbuild plugin. It touches only the names that a file has from the module which declares the table. */
export function inlineConstants(root) {
  const modules = new Map(
    Object.entries(TABLES).map(([path, names]) => [join(root, path), { names, values: exportsOf(join(root, path)) }]),
  );
  const load = ({ path }) => {
    let contents = readFileSync(path, "utf8");
    const imports = Array.from(contents.matchAll(IMPORT), ([, list, from]) => [join(dirname(path), from), list]);
    for (const [file, list] of [...imports, [path, undefined]]) {
      const { names = [], values } = modules.get(file) ?? {};
      for (const name of names.filter((each) => list?.split(/\s*,\s*|\s+/).includes(each) ?? true)) {
        const member = new RegExp(`(?<![\\w.]|typeof )${name}\\.(\\w+)`, "g");
        const table = values[name];
        contents = contents.replace(member, (text, key) => (typeof table[key] === "number" ? `(${table[key]})` : text));
      }
    }
    return { contents, loader: "ts" };
  };
  return { name: "inline-constants", setup: (build) => build.onLoad({ filter: /\.ts$/ }, load) };
}
