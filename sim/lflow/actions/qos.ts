/** Queues and rate limits. */
import { parenthesized } from "./arguments.ts";
import type { Statements } from "./declaration.ts";

const LAST_QUEUE = 0xf000;

export const QOS_STATEMENTS: Statements = {
  set_queue: {
    parse({ lexer }) {
      const id = parenthesized(lexer, () => lexer.number("a queue", 0, LAST_QUEUE));
      return (out) => out.emit({ type: "set_queue", id });
    },
  },
  set_meter: {
    parse({ lexer }) {
      const limit = parenthesized(lexer, () => ({
        rate: lexer.number("a rate", 1, 0xffff_ffff),
        burst: lexer.accept(",") ? lexer.number("a burst size", 0, 0xffff_ffff) : 0,
      }));
      return (out) => {
        const id = out.scope.meterId(limit);
        if (id !== undefined) out.emit({ type: "meter", id });
      };
    },
  },
};
