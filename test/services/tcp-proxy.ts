import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { Writable } from "node:stream";
import { setTimeout as pause } from "node:timers/promises";

export interface TcpProxy {
  readonly port: number;
  /** Drops every connection, and each new one, like a server that has gone down. */
  cut(): void;
  /** Passes nothing and closes nothing, like a frozen server or a network that loses every packet. */
  freeze(): void;
  /** Whether something was sent while it was frozen, and has not been passed on. */
  isHolding(): boolean;
  /** Ends either fault. What was sent while frozen now arrives, late. */
  restore(): void;
  close(): Promise<void>;
}

const PACKET_BYTES = 1400;

/** Takes all that it is given at once, as kernels and proxies do, and passes it on at a rate. */
function throttled(to: Socket, bytesPerSecond: number): Writable {
  let dueAt = 0;
  return new Writable({
    async write(chunk: Buffer, _, done) {
      dueAt = Math.max(dueAt, performance.now());
      for (let at = 0; at < chunk.length && !to.destroyed; at += PACKET_BYTES) {
        const packet = chunk.subarray(at, at + PACKET_BYTES);
        dueAt += (1000 * packet.length) / bytesPerSecond;
        if (dueAt > performance.now()) await pause(dueAt - performance.now());
        to.write(packet);
      }
      done();
    },
    final: (done) => void to.end(done),
  }).on("close", () => to.destroy());
}

/** A loopback proxy that lets a test cause an outage without touching the server behind it. It can also slow each download. */
export async function startTcpProxy(
  target: { host: string; port: number },
  { downBytesPerSecond = 0 } = {},
): Promise<TcpProxy> {
  const sockets = new Set<Socket>();
  let state: "open" | "cut" | "frozen" = "open";

  function forward(from: Socket, to: Writable): void {
    sockets.add(from);
    from.setNoDelay();
    from.on("data", (chunk) => to.write(chunk));
    from.on("end", () => to.end());
    from.on("error", () => to.destroy());
    from.on("close", () => sockets.delete(from));
    if (state === "frozen") from.pause();
  }

  const server = createServer({ allowHalfOpen: true }, (client) => {
    if (state === "cut") return void client.destroy();
    const upstream = connect({ ...target, allowHalfOpen: true });
    forward(client, upstream);
    forward(upstream, downBytesPerSecond > 0 ? throttled(client, downBytesPerSecond) : client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  function enter(next: typeof state, change: (socket: Socket) => void): void {
    state = next;
    sockets.forEach(change);
  }
  const cut = (): void => enter("cut", (socket) => socket.destroy());
  return {
    port: (server.address() as AddressInfo).port,
    cut,
    freeze: () => enter("frozen", (socket) => socket.pause()),
    isHolding: () => [...sockets].some((socket) => socket.readableLength > 0),
    restore: () => enter("open", (socket) => socket.resume()),
    async close() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
