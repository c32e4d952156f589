/** A scenario, command or argument is at fault. The message gives the place, the cause and a likely fix. */
export class LabError extends Error {
  override readonly name: string = "LabError";
}
