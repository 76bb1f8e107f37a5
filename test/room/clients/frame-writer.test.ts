import { once } from "node:events";
import { WebSocketClient } from "@colyseus/ws-transport";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { FRAME_BYTES } from "../../../server/host/replication/replicator.ts";
import { FrameWriter } from "../../../server/room/clients/frame-writer.ts";
import { until } from "../../support/server.ts";

/** Both ends of a real WebSocket. `send` gives the message that it has sent. */
async function link(options = {}) {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0, ...options });
  await once(server, "listening");
  const far = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
  const [[near]] = await Promise.all([once(server, "connection"), once(far, "open")]);
  onTestFinished(() => {
    far.terminate();
    server.close();
  });
  const received = [];
  far.on("message", (data) => received.push(data.toString("hex")));
  const client = new WebSocketClient("id", near);
  const writer = new FrameWriter(client);
  function send(bytes: number) {
    const buffer = Buffer.from(Array.from({ length: FRAME_BYTES + bytes }, (_, at) => at * bytes));
    const message = buffer.toString("hex", FRAME_BYTES);
    writer.send(buffer, FRAME_BYTES);
    return message;
  }
  return { near, far, client, received, send, viaLibrary: vi.spyOn(near, "send") };
}

const SIZES = [1, 125, 126, 127, 65_535, 65_536, 5];

test.each([
  ["a plain socket", {}, SIZES.length + 1],
  ["a compressing one", { perMessageDeflate: { threshold: 0 } }, 2 * SIZES.length],
])(
  "on %s, patches of every size arrive whole, and in order among other messages",
  async (_, options, libraryCalls) => {
    const { client, received, send, viaLibrary } = await link(options);
    const sent = SIZES.flatMap((bytes) => {
      client.raw(Buffer.from([7]));
      return ["07", send(bytes)];
    });
    await until(() => received.length === sent.length);
    expect(received).toEqual(sent);
    expect(viaLibrary).toHaveBeenCalledTimes(libraryCalls);
  },
);

test("what a client has not read counts as its backlog", async () => {
  const { near, far, send, viaLibrary } = await link();
  far.pause();
  for (let sent = 0; near.bufferedAmount < 200_000; sent++) {
    expect(sent).toBeLessThan(2000);
    send(60_000);
  }
  expect(viaLibrary).not.toHaveBeenCalled();
});

test("no frame follows the one that closes the socket", async () => {
  const { near, send } = await link();
  near.close(1000);
  const write = vi.spyOn(near._socket, "write");
  send(10);
  expect(write).not.toHaveBeenCalled();
});

test("a client of another transport, or one whose sending is wrapped, gets each patch through its own raw", async () => {
  const other = { ref: {}, raw: vi.fn() };
  new FrameWriter(other).send(Buffer.from([0, 0, 0, 0, 1, 2]), FRAME_BYTES);
  expect(other.raw).toHaveBeenCalledExactlyOnceWith(Buffer.from([1, 2]));

  const { client, send } = await link();
  client.raw = vi.fn();
  const message = send(3);
  expect(client.raw).toHaveBeenCalledExactlyOnceWith(Buffer.from(message, "hex"));
});
