import { once } from "node:events";
import WebSocket from "ws";
import { BareState } from "./bare-state.ts";
import { pack, Reader } from "./values.ts";

// A client that follows "Without an SDK" in docs/protocol.md. It uses no code of Keelson's or of Colyseus's.

/** Reads one frame from the server, and applies it if it changes the state. */
export function readFrame(bytes: Buffer, state: BareState) {
  const frame = new Reader(bytes);
  const first = frame.read("uint8");
  const code = first & 31;
  const [, applied] = first & 0x80 ? [frame.read("uint32"), frame.read("uint32")] : [];
  if (code === 11) return { code, error: [frame.read("number"), frame.read("string")] };
  if (code === 13) return { code, name: frame.read("string"), message: frame.payload() };
  if (code === 22)
    return { code, id: frame.read("number"), status: frame.read("uint8"), message: frame.payload() };
  if (code !== 14 && code !== 15) return { code };
  state.apply(frame);
  return { code, applied, tick: state.root.tick, poses: state.poses() };
}

export async function joinBare(url: string, options: object) {
  const response = await fetch(`${url}/matchmake/joinOrCreate/world`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(options),
  });
  const { processId, roomId, sessionId, publicAddress = new URL(url).host, error } = await response.json();
  if (!response.ok) throw new Error(`${response.status} ${error}`);
  const socket = new WebSocket(`ws://${publicAddress}/${processId}/${roomId}?sessionId=${sessionId}`);
  const state = new BareState();
  /** Every frame in either direction, with what was read from it. */
  const frames = [];
  const send = (...bytes: number[]) => {
    frames.push({ from: "client", hex: Buffer.from(bytes).toString("hex") });
    socket.send(Buffer.from(bytes));
  };
  socket.on("message", (bytes: Buffer) => {
    const frame = readFrame(bytes, state);
    frames.push({ from: "server", hex: bytes.toString("hex"), ...frame });
    if (frame.code === 10) send(10);
  });
  return {
    state: state.root,
    frames,
    closed: once(socket, "close").then(([code]) => code),
    walk(x: number, z: number) {
      const input = Buffer.from([19, 0x80, 0, 0, 0, 0, 0x81, 0, 0, 0, 0, 0x82, 0, 0, 0, 0]);
      input.writeFloatLE(x, 2);
      input.writeFloatLE(z, 7);
      send(...input);
    },
    request: (id: number, act: object) => send(21, ...[id, "act", act].flatMap(pack)),
    message: (act: object) => send(13, ...["act", act].flatMap(pack)),
    ping: () => send(18),
    leave: () => send(12),
  };
}
