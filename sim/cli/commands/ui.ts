import { InputError } from "../../../datapath/base/errors.ts";
import { type Command, usageError } from "../command.ts";
import { withProgress } from "../progress.ts";
import { hasTerminal } from "../terminal.ts";

export const ui: Command = {
  name: "ui",
  operands: "FILE",
  summary: "Step through a scenario's packets in the terminal",
  details: "Press ? there for the keys, and q to quit. Saving the file reloads it.",
  options: {},
  async run({ operands: [file, extra] }, io) {
    if (file === undefined) throw usageError(ui, "the UI needs a scenario");
    if (extra !== undefined) throw usageError(ui, `${JSON.stringify(extra)} is one argument too many`);
    if (!hasTerminal(io)) {
      throw new InputError("ovnlab ui needs an interactive terminal", {
        hint: `For text, use "ovnlab run ${file} --trace" or "ovnlab trace ${file} FROM TO".\nFor a page to click through, add --html FILE to the trace.`,
      });
    }
    const { loadFile } = await import("../../ui/model/load.ts");
    const { App } = await import("../../ui/app.ts");
    const { runInTerminal } = await import("../../ui/run.ts");
    return runInTerminal(io, (host) => {
      const loaded = withProgress(io, `${file}: building`, (progress) =>
        loadFile(file, (text) => progress.update(text)),
      );
      return new App(loaded, host);
    });
  },
};
