/** What one client may cost. Each is well above real use. docs/limits.md lists them. */
export const MAX_MESSAGE_BYTES: number = 64 * 1024 * 1024;
export const MAX_JSON_NESTING = 256;
/** Output that a client has yet to read. */
export const MAX_BACKLOG_BYTES: number = 512 * 1024 * 1024;
/** Values that one transaction tests, returns or changes. */
export const MAX_CELLS_PER_TRANSACTION = 10_000_000;
export const MAX_CLIENTS_PER_SOCKET = 1024;
/** Of each kind: monitors, locks, waiting transactions and open bundles. */
export const MAX_HOLDINGS = 1024;
/** How long a client may leave a message half sent, or its output unread. */
export const DEFAULT_STALL_MILLISECONDS = 30_000;
/** Node's timers take no more. */
export const MAX_TIMER_MILLISECONDS: number = 2 ** 31 - 1;
