/** The controller's end of an OpenFlow connection. */
import type { Socket } from "node:net";
import { onTestFinished } from "vitest";
import { until } from "./rig.ts";

export const Type = { hello: 0, error: 1, echo: 2, echoReply: 3, packetIn: 10, packetOut: 13, flowMod: 14, role: 24 };

export function message(version: number, type: number, hex = "", xid = 1): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(8), Buffer.from(hex.replaceAll(" ", ""), "hex")]);
  bytes.set([version, type]);
  bytes.writeUInt16BE(bytes.length, 2);
  bytes.writeUInt32BE(xid, 4);
  return bytes;
}

export class FakeController {
  readonly heard: Buffer[] = [];
  readonly closed: Promise<unknown>;
  readonly socket: Socket;
  readonly version: number;
  answersProbes = true;

  constructor(socket: Socket, version: number) {
    let unread = Buffer.alloc(0);
    this.version = version;
    this.socket = socket.on("error", () => {});
    this.closed = new Promise((done) => socket.once("close", done));
    socket.on("data", (bytes) => {
      for (unread = Buffer.concat([unread, bytes]); unread.length >= 8 && unread.length >= unread.readUInt16BE(2);) {
        this.heard.push(unread.subarray(0, unread.readUInt16BE(2)));
        if (unread[1] === Type.echo && this.answersProbes) this.send(Type.echoReply);
        unread = unread.subarray(unread.readUInt16BE(2));
      }
    });
    this.send(Type.hello);
    onTestFinished(() => void socket.destroy());
  }

  send(type: number, hex = ""): void {
    this.socket.write(message(this.version, type, hex));
  }

  all(type: number): Buffer[] {
    return this.heard.filter((each) => each[1] === type);
  }

  /** Waits until all that was sent has been handled. */
  async sync(): Promise<void> {
    const count = this.all(Type.echoReply).length;
    this.send(Type.echo);
    await until(() => this.all(Type.echoReply).length > count);
  }
}
