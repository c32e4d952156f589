// Builds `ovnlab` and `ovnlab/vitest`, with their declarations, into dist/library or $OVNLAB_DIST/library.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { inlineConstants } from "./inline-constants.js";
import { licences } from "./licences.js";
import { definitionTypes } from "./schema-types.js";

const ENTRIES = ["index", "vitest"];
/** All that the entries' declarations refer to, but for the definitions, which come from the schema. */
const DECLARED = [...ENTRIES, "lab", "lab-error", "types"];

const root = fileURLToPath(new URL("..", import.meta.url));
const target = join(resolve(process.env.OVNLAB_DIST || join(root, "dist")), "library");
const sourceOf = (name) => join(root, "sim", "library", `${name}.ts`);

async function bundle(name, folder) {
  const { outputFiles, metafile } = await build({
    plugins: [inlineConstants(root)],
    absWorkingDir: root,
    entryPoints: [sourceOf(name)],
    bundle: true,
    external: ["vitest"],
    platform: "node",
    target: "node20",
    format: "esm",
    // Bundled CommonJS packages require Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
    },
    write: false,
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync(join(folder, `${name}.js`), `${outputFiles[0].text}${licences(root, Object.keys(metafile.inputs))}\n`);
}

function declare(folder) {
  const manifest = createRequire(import.meta.url).resolve("typescript/package.json");
  const tsc = join(dirname(manifest), JSON.parse(readFileSync(manifest, "utf8")).bin.tsc);
  const options = ["ignoreConfig", "declaration", "emitDeclarationOnly", "noCheck", "noResolve"].map(
    (name) => `--${name}`,
  );
  execFileSync(process.execPath, [tsc, ...options, "--outDir", folder, ...DECLARED.map(sourceOf)], {
    stdio: "inherit",
  });
  for (const file of DECLARED.map((name) => join(folder, `${name}.d.ts`))) {
    writeFileSync(file, readFileSync(file, "utf8").replace(/(from "\.\/[\w-]+)\.ts"/g, '$1.js"'));
  }
  const schema = JSON.parse(readFileSync(join(root, "scenario.schema.json"), "utf8"));
  writeFileSync(join(folder, "definitions.d.ts"), definitionTypes(schema));
}

mkdirSync(target, { recursive: true });
const draft = mkdtempSync(join(dirname(target), ".draft-"));
try {
  for (const name of ENTRIES) await bundle(name, draft);
  declare(draft);
  for (const name of readdirSync(draft)) renameSync(join(draft, name), join(target, name));
} finally {
  rmSync(draft, { recursive: true, force: true });
}
