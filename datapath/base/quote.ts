const LONGEST_QUOTE = 80;

/** A user's text for a message: in double quotes, escaped, and cut if it is long. */
export function quoteText(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}
