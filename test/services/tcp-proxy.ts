import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

export interface TcpProxy {
  readonly port: number;
  /** Drops every connection, and each new one, like a server that has gone down. */
  cut(): void;
  /** Passes nothing and closes nothing, like a frozen server or a network that loses every packet. */
  freeze(): void;
  /** Ends either fault. What was sent while frozen now arrives, late. */
  restore(): void;
  close(): Promise<void>;
}

/** A loopback proxy that lets a test cause an outage without touching the server behind it. */
export async function startTcpProxy(target: { host: string; port: number }): Promise<TcpProxy> {
  const sockets = new Set<Socket>();
  let state: "open" | "cut" | "frozen" = "open";

  function forward(from: Socket, to: Socket): void {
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
    forward(upstream, client);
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
    restore: () => enter("open", (socket) => socket.resume()),
    async close() {
      cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
