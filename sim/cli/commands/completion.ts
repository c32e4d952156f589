import { ExitStatus } from "../io.ts";
import { usageError, type Command } from "../command.ts";

/** `commands` is a function, because this command is itself in the list. */
export function completionCommand(commands: () => readonly Command[]): Command {
  const command: Command = {
    name: "completion",
    operands: "bash|zsh|fish",
    summary: "Print a script that completes commands, options and names",
    details: 'For bash, add this to ~/.bashrc: eval "$(ovnlab completion bash)"',
    options: { words: { description: "Complete the last of the words after --", isInternal: true } },
    async run({ operands, options }, io) {
      if (options.has("words")) {
        const words = (await import("../completion/candidates.ts")).candidates(commands(), operands);
        io.stdout.write(words.map((word) => `${word}\n`).join(""));
        return ExitStatus.ok;
      }
      const script = (await import("../completion/scripts.ts")).SCRIPTS.get(operands.join(" "));
      if (!script) throw usageError(command, "name one shell: bash, zsh or fish");
      io.stdout.write(script);
      return ExitStatus.ok;
    },
  };
  return command;
}
