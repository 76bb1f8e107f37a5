import { once } from "node:events";
import { closeSync, fstatSync, openSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { WebSocketClient } from "@colyseus/ws-transport";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { FRAME_BYTES } from "../../../server/host/replication/replicator.ts";
import { FrameWriter } from "../../../server/room/clients/frame-writer.ts";
import { tempDir, until } from "../../support/server.ts";

/** Both ends of a real WebSocket. `send` gives the message that it has sent. */
async function link({ secure = false, ...options } = {}) {
  const psk = Buffer.alloc(16, 1);
  // A shared key needs no certificate.
  const tls = { ciphers: "PSK+HIGH", maxVersion: "TLSv1.2", checkServerIdentity() {} };
  const http = secure ? createSecureServer({ ...tls, pskCallback: () => psk }) : createServer();
  const server = new WebSocketServer({ server: http, ...options });
  await once(http.listen(0, "127.0.0.1"), "listening");
  const url = `${secure ? "wss" : "ws"}://127.0.0.1:${http.address().port}`;
  const far = new WebSocket(url, { ...tls, pskCallback: () => ({ psk, identity: "test" }) });
  const [[near]] = await Promise.all([once(server, "connection"), once(far, "open")]);
  onTestFinished(() => {
    far.terminate();
    http.close();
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
  ["an encrypted one", { secure: true }, SIZES.length + 1],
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

test("what a client has not read counts as its backlog, and arrives whole once it reads on", async () => {
  const { near, far, received, send, viaLibrary } = await link();
  far.pause();
  const sent = [];
  while (near.bufferedAmount < 200_000) {
    expect(sent.length).toBeLessThan(2000);
    sent.push(send(60_001 + sent.length));
  }
  far.resume();
  await until(() => sent.push(send(99)) && near.bufferedAmount === 0);
  await until(() => received.length === sent.length);
  expect(received.findIndex((message, at) => message !== sent[at])).toBe(-1);
  expect(viaLibrary).not.toHaveBeenCalled();
});

test("a socket that is closing is left to its library, which sends nothing after the closing frame", async () => {
  const { near, send, viaLibrary } = await link();
  near.close(1000);
  send(10);
  expect(viaLibrary).toHaveBeenCalledOnce();
});

test("a file that has taken over a lost socket's descriptor is not written to", async () => {
  const { near, send } = await link();
  const [dir, lost] = [tempDir(), near._socket._handle.fd];
  near._socket.destroy();
  const files = [];
  while (!files.includes(lost) && files.length < 100) files.push(openSync(`${dir}/${files.length}`, "w"));
  send(10);
  expect(fstatSync(lost).size).toBe(0);
  expect(files).toContain(lost);
  for (const file of files) closeSync(file);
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
