/**
 * Frames as readable data, for guests, controllers and reports. Forwarding never comes this way: it uses `Packet`.
 * Each protocol's decoder and encoder are side by side in headers/.
 */
export { decodeDatagram, decodeFrame } from "./decode.ts";
export { describeFrame, frameFields } from "./describe.ts";
export { encodeDatagram, encodeFrame } from "./encode.ts";
export { fromHex, toHex } from "./hex.ts";
export type { DecodedFrame, FrameField, FrameLayers } from "./layers.ts";
