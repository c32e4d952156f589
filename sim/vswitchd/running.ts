import { isDeepStrictEqual } from "node:util";

/** Something that runs for as long as its configuration stays the same, and is started afresh when that changes. */
export class Running<Config, Service extends { stop?(): void }> {
  service: Service | undefined = undefined;
  private config: Config | undefined = undefined;
  private readonly start: (config: Config) => Service;

  constructor(start: (config: Config) => Service) {
    this.start = start;
  }

  /** Without a configuration, it stops. Returns whether anything changed. */
  set(config: Config | undefined): boolean {
    if (isDeepStrictEqual(config, this.config)) return false;
    this.service?.stop?.();
    this.config = config;
    this.service = config === undefined ? undefined : this.start(config);
    return true;
  }
}
