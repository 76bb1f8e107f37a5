import { once } from "node:events";
import { createServer, request } from "node:http";
import { type AddressInfo, connect as connectTcp } from "node:net";
import { connect } from "keelson/client";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { readUrl } from "../../../client-sdk/net/address.ts";
import { routed } from "../../../client-sdk/net/websocket.ts";
import { startServer } from "../../support/server.ts";

const PREFIX = "/.proxy/api";

afterEach(() => void vi.unstubAllGlobals());

function onPage(href: string) {
  vi.stubGlobal("location", new URL(href));
  vi.stubGlobal("window", { location });
}

/** Serves a server under the prefix and nowhere else, and counts the WebSockets that it carries. */
async function behindPrefix(url: string) {
  const port = Number(new URL(url).port);
  const inner = (path = "") => (path.startsWith(`${PREFIX}/`) ? path.slice(PREFIX.length) : "/missing");
  const seen = { sockets: 0 };
  const proxy = createServer((from, to) => {
    const { method, headers } = from;
    const onward = request({ host: "127.0.0.1", port, method, headers, path: inner(from.url) }, (answer) =>
      answer.pipe(to.writeHead(answer.statusCode!, answer.headers)),
    );
    from.pipe(onward);
  }).on("upgrade", (from, socket) => {
    seen.sockets++;
    const onward = connectTcp(port, "127.0.0.1");
    const headers = Object.entries(from.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${inner(from.url)} HTTP/1.1\r\n${headers.join("")}\r\n`);
    socket
      .on("error", () => {})
      .pipe(onward.on("error", () => {}))
      .pipe(socket);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close().closeAllConnections());
  return { host: `127.0.0.1:${(proxy.address() as AddressInfo).port}`, seen };
}

test("a page joins through a path prefix, however the address is written", async () => {
  const { host, seen } = await behindPrefix((await startServer()).url);
  onPage(`http://${host}/.proxy/index.html?frame_id=1`);
  const forms = [PREFIX, "./api/", `//${host}${PREFIX}`, `http://${host}${PREFIX}/`, `WS://${host}${PREFIX}`];
  for (const form of forms) await (await connect(form)).leave();
  expect(seen.sockets).toBe(forms.length);
});

test("a page behind a prefix that cannot reach a server's public address goes through the prefix", async () => {
  const closed = createServer().on("connection", (socket) => socket.destroy());
  await once(closed.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void closed.close());
  const publicAddress = `127.0.0.1:${(closed.address() as AddressInfo).port}/keelson-1`;
  const { url } = await startServer({ publicAddress });
  const { host, seen } = await behindPrefix(url);
  await (await connect(`http://${host}${PREFIX}`)).leave();
  expect(seen.sockets).toBe(1);
  await expect(connect(url)).rejects.toMatchObject({ message: expect.stringContaining(publicAddress) });
});

test.each([
  ["/.proxy/api", "/.proxy/api"],
  ["https://1.discordsays.com/.proxy/api", "/.proxy/api"],
  ["wss://1.discordsays.com/.proxy/api/", "/.proxy/api"],
  ["/api", "/api"],
  ["wss://game.example.com", "/.proxy/colyseus/game"],
])("on Discord, %s is reached at the page's own %s", (given, path) => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  onPage("https://1.discordsays.com/?frame_id=1");
  expect(routed(`${readUrl(given)}/matchmake`)).toBe(`https://1.discordsays.com${path}/matchmake`);
});

test("a relative address with no page, and a host with no scheme, are refused", () => {
  expect(() => readUrl("/api")).toThrow("needs a page");
  onPage("https://game.example/");
  expect(() => readUrl("game.example/api")).toThrow("is not an address");
});
