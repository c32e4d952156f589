/** The members of address sets. OVN stores any text, and reads of each only the constant that it starts with. */
import { InputError } from "../../../datapath/base/errors.ts";
import { Lexer } from "./lexer.ts";
import type { Integer } from "./number.ts";

/** The usual case, which needs no lexer. */
const OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const PLAIN_IPV4 = new RegExp(`^${OCTET}(?:\\.${OCTET}){3}(?:/(?:3[0-2]|[12]?\\d))?$`);

function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function parseMember(text: string): Integer | undefined {
  const token = unlessRefused(() => new Lexer(text).token);
  return token?.kind === "integer" ? token : undefined;
}

/** Whether it is one constant, and nothing more. */
export function isSoundMember(text: string): boolean {
  if (PLAIN_IPV4.test(text)) return true;
  const lexer = unlessRefused(() => new Lexer(text));
  return unlessRefused(() => lexer?.take().kind === "integer" && lexer.atEnd()) ?? false;
}
