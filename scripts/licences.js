import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

/** The notices that bundled packages ask to travel with their code, as comments. `inputs` are relative to `root`. */
export function licences(root, inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const notices = [...folders].flatMap((folder) =>
    readdirSync(join(root, folder))
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `\n${basename(folder)}:\n${readFileSync(join(root, folder, name), "utf8")}`),
  );
  return notices.join("").replace(/^/gm, "// ");
}
