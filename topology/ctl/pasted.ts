/** What comes along when commands are pasted from a tutorial or a script: some can be left out, and some needs a shell. */
import { InputError } from "../../datapath/base/errors.ts";

/** `$ `, `central# `, `(venv) me@host:~$ ` or `[root@host ~]# `. A `#` alone starts a comment. */
const PROMPT = /^\s*(?:\([\w.-]*\) ?)?(?:[$%]|(?:\[[^\]]*\]|~\]|[\w.-]+(?:[@:][^\s$#]*)?)[$#])(?=\s|$)/;
/** `host:~ # `, `/ # ` or `me@mac lab % `. No command starts as these do. */
const SPACED_PROMPT = /^\s*(?:[\w.-]+@[\w.-]+(?::\S*| \S+)|[\w.-]+:[~/]\S*|[~/][\w./-]*(?<!ctl)) [$#%](?=\s|$)/;
/** What follows the tool's name looks like an option or a command, and not like a sentence about the tool. */
const AFTER_LONE_HASH =
  /^\s*# +(?:sudo +)?(?:ov[ns]-[a-z]+|vtep-)ctl +(?:\w*[-/]\S|(?:set|add|remove|clear|create|destroy|get|list|find|show|init)\b)/;
const TOOL = /^(?:[\w./-]*\/)?((?:ovn|ovs)-[a-z]+|vtep-ctl)$/;
const SUBSTITUTION = /\$\([^)]*\)?|\$\{[^}]*\}?|`[^`]*`?/;
const VARIABLE = /\$\w+/;
/** In a match, `$name` is an address set wherever a constant may stand. */
const VARIABLE_IN_MATCH = /(?<=[^\s={,(])\$\w+|\$\d+/;
const ASSIGNMENT = /^[A-Za-z_]\w*=/;
const OPERATOR = /^(?:[|&;]|\|\||&&|\d?>>?|<|<<.*|\d?>>?[&/].*)$/;
const SILENCER = /^(?:[12&]?>\/dev\/null|2>&1)$/;
const TYPOGRAPHY = /^[‘’“”–—]/;

const NO_LOOPS = "Write out the commands that it would run.";
const NO_HOSTS = "A guest needs no setting up: give its port a chassis, or list it under vifs.";
const SHELL_COMMANDS: ReadonlyMap<string, string> = new Map([
  ...["for", "while", "until", "if", "case", "function"].map((word) => [word, NO_LOOPS] as const),
  ...["ip", "ifconfig", "docker", "virsh"].map((word) => [word, NO_HOSTS] as const),
  ...["cd", "cat", "source", "ssh", "systemctl", "exit"].map((word) => [word, "Leave the line out."] as const),
  ["sleep", 'Changes take effect at once. To let time pass, use a step such as "wait: 5s".'],
  ["ping", 'Use a step: "ping: {from: A, to: B}".'],
]);

/** Spaces take its place, so that columns stay true. */
export function withoutPrompt(line: string): string {
  return line.replace(PROMPT.test(line) ? PROMPT : SPACED_PROMPT, (prompt) => " ".repeat(prompt.length));
}

/**
 * The first line that may be a command after a root prompt, and not a comment. Where other lines name their tool with
 * no prompt at all, the text is a script, and such a line was commented out.
 */
export function lineAfterRootPrompt(text: string): number | undefined {
  if (!text.includes("# ")) return undefined;
  const lines = text.split("\n");
  const index = lines.findIndex((line) => AFTER_LONE_HASH.test(line));
  const namesTool = (words: string[]): boolean => toolNamed(words[pastSudo(words, 0)]) !== undefined;
  return index < 0 || lines.some((line) => namesTool(line.trim().split(/\s+/, 4))) ? undefined : index;
}

/** The program that a word names, with or without its folder. */
export function toolNamed(word: string | undefined): string | undefined {
  return TOOL.exec(word ?? "")?.[1];
}

/** Where the command itself begins, past `sudo` and its options. */
export function pastSudo(tokens: readonly string[], start: number): number {
  if (tokens[start] !== "sudo") return start;
  let next = start + 1;
  while (/^-[A-Za-z]+$/.test(tokens[next] ?? "")) next++;
  return next;
}

/** `set -e` and `echo` change no network. */
export function isChatter([first, second = ""]: readonly string[]): boolean {
  return first === "echo" || (first === "set" && /^[-+][a-z]+$/.test(second));
}

/** How many tokens at the end only send output to /dev/null. */
export function countSilencers(tokens: readonly string[]): number {
  let end = tokens.length;
  while (end > 0) {
    if (SILENCER.test(tokens[end - 1])) end -= 1;
    else if (tokens[end - 1] === "/dev/null" && SILENCER.test(`${tokens[end - 2]}/dev/null`)) end -= 2;
    else break;
  }
  return tokens.length - end;
}

/** `token` is a word as it was written, with its quotes. */
export function refuseOperator(token: string): void {
  if (OPERATOR.test(token)) {
    throw new InputError(`${token} needs a shell, and none is run`, {
      hint: "Put each command on a line of its own, with no pipe or redirection. A match goes in single quotes.",
    });
  }
  if (TYPOGRAPHY.test(token)) {
    throw new InputError(`${token[0]} is a typographic ${/[–—]/.test(token[0]) ? "dash" : "quote"}`, {
      hint: `Editors and web pages put these in. Type plain ones: ' " and --.`,
    });
  }
}

/** `text` is a part of `token` in which a shell would expand things. */
export function refuseExpansion(text: string, token: string): void {
  if (!/[$`]/.test(text)) return;
  const visible = text.replace(/\\./gs, "\\\\");
  const substitution = SUBSTITUTION.exec(visible);
  const found = substitution ?? (/[=!]=/.test(token) ? VARIABLE_IN_MATCH : VARIABLE).exec(visible);
  if (!found) return;
  const written = text.slice(found.index, found.index + found[0].length);
  const cut = written.startsWith("$(") && !written.endsWith(")") ? " ...)" : "";
  const fault = substitution ? "needs a shell, and none is run" : "is a shell variable, and no shell is run";
  throw new InputError(`${written}${cut} ${fault}`, {
    hint: "Write the value out, or name a new row with --id=@name. To keep it as text, put it in single quotes.",
  });
}

/** For a line that names no tool. */
export function refuseShellCommand([first, second]: readonly string[]): void {
  const word = (first === "export" || first === "local") && second !== undefined ? second : first;
  if (ASSIGNMENT.test(word)) {
    throw new InputError(`${word.slice(0, word.indexOf("="))} is a shell variable, and no shell is run`, {
      hint: "Write its value wherever it is used, or name a new row with --id=@name.",
    });
  }
  const hint = first.endsWith("()") ? NO_LOOPS : SHELL_COMMANDS.get(first);
  if (hint) throw new InputError(`${first} needs a shell, and none is run`, { hint });
}
