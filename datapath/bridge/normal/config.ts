/** A bridge's settings for the NORMAL action. */
export interface NormalConfig {
  /** Seconds for which a silent MAC is remembered. */
  readonly macAgingTime: number;
  readonly macTableSize: number;
  /** VLANs in which nothing is learned. */
  readonly floodVlans: readonly number[];
  /** Whether frames for reserved multicast addresses, such as STP's, are forwarded. */
  readonly forwardBpdu: boolean;
}

export const DEFAULT_NORMAL_CONFIG: NormalConfig = {
  macAgingTime: 300,
  macTableSize: 8192,
  floodVlans: [],
  forwardBpdu: false,
};
