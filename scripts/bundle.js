// Bundles the command in two parts. The core is what the entry imports statically, and every start loads it. The rest
// is what is behind an import() or a require(), and it takes the core's modules from the core.
import { createHash } from "node:crypto";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { inlineConstants } from "./inline-constants.js";
import { licences } from "./licences.js";

const ENTRY = "sim/cli/process.ts";
const EXTERNAL = ["@viz-js/viz", "blessed", "cap", "raw-socket"];
const quote = JSON.stringify;
const byText = (a, b) => (a < b ? -1 : 1);

function compile(root, contents, plugins) {
  return build({
    stdin: { contents, resolveDir: root },
    plugins,
    absWorkingDir: root,
    bundle: true,
    external: EXTERNAL,
    // The launcher's script cannot use import(), so these are required.
    supported: { "dynamic-import": false },
    platform: "node",
    target: "node20",
    format: "cjs",
    minifyWhitespace: true,
    lineLimit: 200,
    write: false,
    metafile: true,
    logLevel: "warning",
  });
}

/** A plugin that puts the code which `textOf` returns in place of a module. Own modules are named by their paths. */
function substitute(root, textOf) {
  const resolve = ({ path, resolveDir, kind }) => {
    if (path.startsWith("node:") || EXTERNAL.includes(path)) return undefined;
    const name = path.startsWith(".") ? relative(root, join(resolveDir, path)).replaceAll("\\", "/") : path;
    const contents = textOf(name, kind, path.startsWith(".") ? `./${name}` : name);
    return contents === undefined ? undefined : { path: name, namespace: "other", pluginData: contents };
  };
  const setup = (bundler) => {
    bundler.onResolve({ filter: /./ }, resolve);
    bundler.onLoad({ filter: /./, namespace: "other" }, ({ pluginData }) => ({ contents: pluginData }));
  };
  return { name: "substitute", setup };
}

/** The names that each of the files exports. */
async function exportsOf(root, entryPoints) {
  const options = {
    absWorkingDir: root,
    format: "esm",
    outdir: "unused",
    write: false,
    metafile: true,
    logLevel: "error",
  };
  const { metafile } = await build({ entryPoints, ...options });
  return new Map(Object.values(metafile.outputs).map(({ entryPoint, exports }) => [entryPoint, exports]));
}

/** A module that also exports `shared`, which returns those exports by file. */
function coreEntry(exported) {
  const imports = [...exported].map(([file, names], index) => ({ file, names, prefix: `m${index}_` }));
  const lines = imports.map(
    ({ file, names, prefix }) =>
      `import {${names.map((name) => `${name} as ${prefix}${name}`).join()}} from "./${file}";`,
  );
  const tables = imports.map(
    ({ file, names, prefix }) => `${quote(file)}: {${names.map((name) => `${name}: ${prefix}${name}`).join()}}`,
  );
  return `export * from "./${ENTRY}"; ${lines.join("")} export const shared = () => ({${tables.join()}});`;
}

/** One function expression, which is the form that the launcher compiles. ASCII needs no decoding. */
function wrap(root, { outputFiles, metafile }, parameter) {
  const notices = licences(root, Object.keys(metafile.inputs));
  const code = `(function (module, require, ${parameter}) {${outputFiles[0].text}})\n${notices}`;
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The text of each part. The first line of both is a hash of them together. */
export async function bundle(root) {
  const constants = inlineConstants(root);
  const deferred = new Set();
  const defer = substitute(root, (_, kind, specifier) => {
    if (kind === "import-statement") return undefined;
    deferred.add(specifier);
    return `module.exports = fromRest(${quote(specifier)});`;
  });
  const { metafile } = await compile(root, `import "./${ENTRY}";`, [defer]);
  const coreFiles = Object.keys(metafile.inputs).filter((file) => file.endsWith(".ts") && !file.startsWith("other:"));
  const exported = await exportsOf(root, coreFiles);

  const borrowed = new Set();
  const borrow = substitute(root, (file) => {
    if (!exported.has(file)) return undefined;
    borrowed.add(file);
    return `export const {${exported.get(file).join()}} = fromCore[${quote(file)}];`;
  });
  const loaders = [...deferred]
    .sort(byText)
    .map((specifier) => `${quote(specifier)}: () => require(${quote(specifier)})`);
  const rest = await compile(root, `module.exports = {${loaders.join()}};`, [borrow, constants]);
  const entry = coreEntry(new Map([...borrowed].sort(byText).map((file) => [file, exported.get(file)])));
  const core = await compile(root, entry, [defer, constants]);

  const parts = [wrap(root, core, "fromRest"), wrap(root, rest, "fromCore")];
  const hash = createHash("sha256").update(parts.join("")).digest("hex");
  return { bundle: `// ${hash}\n${parts[0]}`, rest: `// ${hash}\n${parts[1]}` };
}
