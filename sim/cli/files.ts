import { mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { InputError } from "../../datapath/base/errors.ts";
import { withFile } from "../../topology/scenario/text-file.ts";

/** A file as it is, or a folder's YAML files at any depth, in an order that is the same on every system. */
export function scenarioFiles(path: string): string[] {
  if (!withFile("read", path, () => statSync(path).isDirectory())) return [path];
  const files = yamlFilesIn(path);
  if (files.length === 0) throw new InputError(`there are no .yaml or .yml files in ${path}`);
  return files;
}

/** Links to folders are not followed, so the search always ends. */
function yamlFilesIn(folder: string): string[] {
  return withFile("read", folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? yamlFilesIn(path) : /\.ya?ml$/i.test(entry.name) ? [path] : [];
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
    const draft = join(dirname(target), `.ovnlab-${process.pid}.tmp`);
    mkdirSync(dirname(target), { recursive: true });
    try {
      writeFileSync(draft, contents);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
