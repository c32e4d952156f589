/** TLS as Open vSwitch does it: both ends show certificates from one authority, and no host name is checked. */
import { X509Certificate } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { resolve } from "node:path";
import {
  connect,
  createServer,
  type DetailedPeerCertificate,
  type SecureContextOptions,
  type SecureVersion,
  type TLSSocket,
} from "node:tls";
import { InputError } from "../../../datapath/base/errors.ts";
import { readInput } from "../../lab/files.ts";
import { checkWithin, type Reach } from "./target.ts";

/** A row of any of the SSL tables. */
export interface SslRow {
  readonly private_key: string;
  readonly certificate: string;
  readonly ca_cert: string;
  readonly bootstrap_ca_cert: boolean;
  readonly ssl_protocols?: string;
  readonly ssl_ciphers?: string;
}

const VERSIONS: readonly SecureVersion[] = ["TLSv1.2", "TLSv1.3"];

export class Security {
  private readonly row: SslRow;
  private readonly folder: string;
  private readonly reach: Reach;

  /** Relative file names start in `folder`. */
  constructor(row: SslRow | undefined, folder: string, reach: Reach) {
    if (!row) throw new InputError("there is no SSL configuration", { hint: "Give one with set-ssl." });
    this.row = row;
    this.folder = folder;
    this.reach = reach;
  }

  /** Returns a function that takes plain connections, and passes on those whose clients prove themselves. */
  acceptor(
    accept: (socket: Socket) => void,
    fail: (error: Error) => void,
    handshakeTimeout: number,
  ): (socket: Socket) => void {
    const server = createServer({ ...this.options(), requestCert: this.isVerified, handshakeTimeout }, accept);
    server.on("tlsClientError", (error, socket) => {
      socket.destroy();
      fail(error);
    });
    return (socket) => server.emit("connection", socket);
  }

  secure(socket: Socket): Promise<Socket> {
    const authority = resolve(this.folder, this.row.ca_cert);
    const mustLearn = this.isVerified && this.row.bootstrap_ca_cert && !existsSync(authority);
    if (mustLearn) checkWithin(authority, this.reach);
    const options = { ...this.options(mustLearn), socket, checkServerIdentity: () => undefined };
    return new Promise((done, fail) => {
      const secured = connect(options, () => {
        if (!mustLearn) return done(secured);
        try {
          saveAuthority(secured, authority);
          fail(new Error("reconnecting, now that the peer's CA certificate is saved"));
        } catch (error) {
          fail(error);
        }
      });
      secured.on("error", fail).on("close", () => fail(new Error("End of file")));
    });
  }

  private get isVerified(): boolean {
    return this.row.ca_cert !== "none";
  }

  private options(trustsAnybody: boolean = false): SecureContextOptions & { rejectUnauthorized: boolean } {
    const { private_key, certificate, ca_cert, ssl_protocols, ssl_ciphers } = this.row;
    const read = (file: string): Buffer => Buffer.from(readInput(resolve(this.folder, file)));
    const versions = VERSIONS.filter((version) => !ssl_protocols || ssl_protocols.includes(version));
    if (versions.length === 0) throw new InputError(`ssl_protocols has neither ${VERSIONS.join(" nor ")}`);
    const rejectUnauthorized = this.isVerified && !trustsAnybody;
    return {
      key: read(private_key),
      cert: read(certificate),
      ca: rejectUnauthorized ? read(ca_cert) : undefined,
      ciphers: ssl_ciphers || undefined,
      minVersion: versions[0],
      maxVersion: versions.at(-1),
      rejectUnauthorized,
    };
  }
}

function saveAuthority(socket: TLSSocket, file: string): void {
  let root: DetailedPeerCertificate = socket.getPeerCertificate(true);
  while (root.issuerCertificate && root.issuerCertificate !== root) root = root.issuerCertificate;
  if (root.issuerCertificate !== root) throw new Error("the peer did not send a self-signed CA certificate");
  writeFileSync(file, new X509Certificate(root.raw).toString(), { flag: "wx" });
}
