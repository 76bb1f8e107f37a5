import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as pause } from "node:timers/promises";

const HOST = "127.0.0.1";

/** A TCP proxy on loopback that adds a round trip to all that passes: HTTP, the WebSocket's handshake and play alike. */
export class SlowLink {
  /** The port of the server behind it. A server of a cluster is started after its link, whose address it must be told. */
  target = 0;
  readonly #oneWayMs: number;
  readonly #server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => this.#accept(client));
  /** Says of each client's connection whether it is a WebSocket. */
  readonly #clients = new Map<Socket, boolean>();

  static async open(roundTripMs: number): Promise<SlowLink> {
    const link = new SlowLink(roundTripMs);
    await once(link.#server.listen(0, HOST), "listening");
    return link;
  }

  private constructor(roundTripMs: number) {
    this.#oneWayMs = roundTripMs / 2;
  }

  get address(): string {
    return `${HOST}:${(this.#server.address() as AddressInfo).port}`;
  }

  /** Ends the HTTP connections that are being kept alive, as a longer stay in a world would. */
  dropIdle(): void {
    for (const [client, isWebSocket] of this.#clients) if (!isWebSocket) client.destroy();
  }

  close(): void {
    for (const client of this.#clients.keys()) client.destroy();
    this.#server.close();
  }

  #accept(client: Socket): void {
    const upstream = connect({ host: HOST, port: this.target, allowHalfOpen: true, noDelay: true });
    this.#clients.set(client, false);
    client.on("close", () => this.#clients.delete(client));
    client.once("data", (head) => this.#clients.set(client, /^upgrade: websocket/im.test(head.toString())));
    // Loopback has already shaken hands. Over a network, the client could send nothing until a round trip from now.
    this.#delay(client, upstream, performance.now() + 2 * this.#oneWayMs);
    this.#delay(upstream, client, 0);
  }

  #delay(from: Socket, to: Socket, opensAt: number): void {
    let queue: Promise<unknown> = Promise.resolve();
    const later = (pass: () => void): void => {
      const dueAt = Math.max(opensAt, performance.now()) + this.#oneWayMs;
      queue = queue.then(async () => {
        // A timer may fire a little early.
        while (performance.now() < dueAt) await pause(dueAt - performance.now());
        pass();
      });
    };
    from.on("data", (chunk) => later(() => to.write(chunk)));
    from.on("end", () => later(() => to.end()));
    // `close` follows an error.
    from.on("error", () => undefined).on("close", () => later(() => to.destroySoon()));
  }
}
