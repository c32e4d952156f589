import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join, normalize, parse, resolve, sep } from "node:path";
import type * as Tinyglobby from "tinyglobby";
import { InputError } from "../../datapath/base/errors.ts";
import { withFile } from "../../topology/scenario/text-file.ts";

/** Where a project that depends on ovnlab has its schema and examples. */
export const INSTALLED_PACKAGE = join("node_modules", "ovnlab");

/**
 * The scenarios that files, folders and globs stand for, in an order that is the same on every system. A glob that
 * starts with `!` takes files away. A folder or a glob adds no file a second time.
 */
export function selectFiles(operands: readonly string[]): string[] {
  const isExclusion = (operand: string): boolean => operand.startsWith("!") && !existsSync(operand);
  const excluded = operands.filter(isExclusion).flatMap((operand) => matchesOf(operand.slice(1)));
  const unwanted = new Set(excluded.map((file) => resolve(file)));
  const seen = new Set<string>();
  return operands
    .filter((operand) => !isExclusion(operand))
    .flatMap((operand) =>
      scenarioFiles(operand).filter((file) => {
        const path = resolve(file);
        const isWanted = !unwanted.has(path) && (file === operand || !seen.has(path));
        seen.add(path);
        return isWanted;
      }),
    );
}

/** Throws if there is no such file, but there is one that was likely meant. */
export function refuseNearMiss(path: string): void {
  if (existsSync(path)) return;
  const meant = [`${path}.yaml`, `${path}.yml`, join(INSTALLED_PACKAGE, path)].find((file) => existsSync(file));
  if (meant === undefined) return;
  throw new InputError(`cannot read ${path}: there is no such file or folder`, { hint: `Did you mean "${meant}"?` });
}

/** A file as it is, or the YAML files of a folder or a glob. */
export function scenarioFiles(operand: string): string[] {
  refuseNearMiss(operand);
  const isGlob = /[*?[{]/.test(operand) && !existsSync(operand);
  if (!isGlob && !withFile("read", operand, () => statSync(operand).isDirectory())) return [operand];
  const files = isGlob ? matchesOf(operand) : yamlFilesIn(operand);
  if (files.length > 0) return files;
  throw new InputError(`there are no .yaml or .yml files ${isGlob ? "that match" : "in"} ${operand}`);
}

/** The YAML files that a glob matches, and those in the folders that it matches. */
function matchesOf(glob: string): string[] {
  // Shells expand most globs, so the package is loaded only for those that they leave.
  const { globSync } = require("tinyglobby") as typeof Tinyglobby;
  const pattern = sep === "/" ? glob : glob.replaceAll(sep, "/");
  const ignore = pattern.includes("node_modules") ? [] : ["**/node_modules/**"];
  const files = globSync(pattern, { ignore, absolute: isAbsolute(glob), followSymbolicLinks: false });
  return files.filter(isYaml).sort().map(normalize);
}

function isYaml(name: string): boolean {
  return /\.ya?ml$/i.test(name);
}

/** Links to folders are not followed, so the search always ends. */
function yamlFilesIn(folder: string): string[] {
  return withFile("read", folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? yamlFilesIn(path) : isYaml(entry.name) ? [path] : [];
    });
}

/** A folder name for each file: its own without the extension, numbered where some systems would see two as one. */
export function folderNames(files: readonly string[]): string[] {
  const taken = new Set<string>();
  return files.map((file) => {
    const stem = parse(file).name.replace(/^\.+$/, "_");
    let name = stem;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${stem}-${number}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** A reader sees the old file or the new one, never half of it. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  withFile("write", path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // Renaming would replace a pipe or a device, such as /dev/stdout, instead of writing to it.
    if (existing && !existing.isFile()) return writeFileSync(path, contents);
    const target = existing ? realpathSync(path) : path;
    // Threads share a process id.
    const draft = join(dirname(target), `.ovnlab-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    mkdirSync(dirname(target), { recursive: true });
    try {
      writeFileSync(draft, contents);
      if (existing) chmodSync(draft, existing.mode);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
