import { InputError } from "../../datapath/base/errors.ts";

export const PRIVILEGE_HINT = "Run as root, or with the CAP_NET_RAW capability.";

/** Loads a native package that may be absent, or present but never compiled. `needs` is what compiling it takes. */
export function loadOptional<T>(name: string, purpose: string, needs: string, load: () => T): T {
  try {
    return load();
  } catch (error) {
    const [cause] = (error as Error).message.split("\n");
    const isAbsent = cause.includes(`Cannot find module '${name}'`);
    const state = isAbsent
      ? "is not installed"
      : cause.includes("Cannot find module")
        ? "is not compiled"
        : `does not load: ${cause}`;
    throw new InputError(`${purpose} needs the optional package ${name}, which ${state}`, {
      hint: `Install ${needs}, and then run "npm ${isAbsent ? "install" : "rebuild"} ${name}" where ovnlab is installed.`,
    });
  }
}
