import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { auth, JWT } from "@colyseus/auth";
import { Client } from "@colyseus/sdk";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import jwt from "jsonwebtoken";
import { pino } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { openWebSocket } from "../../../client-sdk/net/websocket.ts";
import { readSettings } from "../../../server/config/settings.ts";
import { warningsAbout } from "../../../server/config/warnings.ts";
import { Tokens } from "../../../server/room/auth/tokens.ts";

const SECRET = "FqkP3mT0v8bZ1xLw7RcYh5NnJd2UaEs9GiOoK4tV6yB";
const tokensFor = (settings: object) => new Tokens(settings, "generated", pino({ level: "silent" }));

/** An HTTP server on loopback, until the test ends. */
async function listen(answer: Parameters<typeof createServer>[1] = () => {}) {
  const server = createServer(answer).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

test("a guest's token fails the checks of an app that shares the secret, and released ones still work", async () => {
  JWT.settings.secret = SECRET;
  const tokens = tokensFor({ jwtSecret: SECRET, jwtIssuer: "game" });
  const token = await tokens.newGuest();
  await expect(JWT.verify(token)).rejects.toThrow("invalid signature");
  expect(await tokens.verify(token)).toMatchObject({ kind: "guest", id: jwt.decode(token)?.sub });
  expect((await tokens.verify(await tokensFor({}).newGuest())).kind).toBe("guest");
  for (const secret of [SECRET, "generated"]) {
    const released = jwt.sign({ keelson: "guest" }, secret, { subject: "g" });
    expect(await tokens.verify(released)).toMatchObject({ kind: "guest", id: "g" });
  }
  await expect(tokens.verify(jwt.sign({ sub: "7" }, SECRET))).rejects.toThrow('"iss" claim');
  expect((await tokens.verify(jwt.sign({ sub: "7", iss: "game" }, SECRET))).kind).toBe("user");
});

test("an anonymous sign-in of @colyseus/auth is a guest, whoever its options claim to be", async () => {
  JWT.settings.secret = SECRET;
  const signIn = auth.endpoints({ oauth: false })["auth-anonymous"];
  const tokens = tokensFor({ jwtSecret: SECRET });
  for (const options of [{}, { sub: "7", id: "7" }, { sub: "g", keelson: "guest", anonymous: false }]) {
    const { user, token } = await signIn({ body: { options } });
    expect(await tokens.verify(token)).toMatchObject({ kind: "guest", id: user.anonymousId });
  }
});

test.each(["RS256", "ES256"])(
  "a provider's %s token is checked by its keys, issuer and audience",
  async (alg) => {
    const pairs = await Promise.all([0, 1, 2].map(() => generateKeyPair(alg)));
    const keys = await Promise.all(
      pairs
        .slice(0, 2)
        .map(async ({ publicKey }, at) => ({ ...(await exportJWK(publicKey)), kid: `k${at}` })),
    );
    let status = 500;
    const { url } = await listen((_, response) => response.writeHead(status).end(JSON.stringify({ keys })));
    const tokens = tokensFor({ jwksUrl: url, jwtIssuer: "idp", jwtAudience: "game", jwtSecret: SECRET });
    const verify = async (claims: object, key = 0, header: object = { kid: "k0" }) =>
      tokens.verify(
        await new SignJWT({ sub: "7", name: "Ada", iss: "idp", aud: ["game", "web"], ...claims })
          .setProtectedHeader({ alg, ...header })
          .sign(pairs[key].privateKey),
      );

    await expect(verify({})).rejects.toMatchObject({ refusal: "unavailable" });
    status = 200;
    const now = performance.now.bind(performance);
    vi.spyOn(performance, "now").mockImplementation(() => now() + 5000);
    expect(await verify({})).toEqual({ kind: "user", id: "7", name: "Ada" });
    expect((await verify({}, 1, {})).id).toBe("7");
    for (const [attempt, words] of [
      [() => verify({ iss: "other" }), '"iss" claim'],
      [() => verify({ aud: "other" }), '"aud" claim'],
      [() => verify({ exp: 1 }), "expired"],
      [() => verify({}, 2), "signed or trusts"],
      [() => verify({}, 2, {}), "signed or trusts"],
      [() => verify({}, 2, { kid: "k2" }), "signed or trusts"],
      [() => tokens.verify(jwt.sign({ sub: "7" }, JSON.stringify(keys[0]))), "signed or trusts"],
      [() => tokens.verify(jwt.sign({ sub: "7" }, "", { algorithm: "none" })), "signed or trusts"],
      [() => tokens.verify("nonsense"), "signed or trusts"],
    ] as const)
      await expect(attempt()).rejects.toMatchObject({ code: 401, detail: expect.stringContaining(words) });
    expect((await tokens.verify(jwt.sign({ id: 8 }, SECRET))).id).toBe(8);
    expect((await tokens.verify(await tokens.newGuest())).kind).toBe("guest");
  },
);

test("the client's WebSocket URL has no token, though the SDK has one from the page's storage", async () => {
  const { server, url } = await listen();
  const createRoom = Reflect.get(Client.prototype, "createRoom");
  const spy = vi.spyOn(Client.prototype as never as { createRoom(): void }, "createRoom");
  spy.mockImplementation(function (this: Client, ...args) {
    this.auth.token = "stored";
    return createRoom.apply(this, args);
  });
  onTestFinished(() => spy.mockRestore());
  const seat = { name: "world", processId: "p", roomId: "r", sessionId: "s" };
  const refused = openWebSocket(url, seat, new AbortController().signal).catch(() => {});
  const [request, socket] = await once(server, "upgrade");
  socket.destroy();
  await refused;
  expect([spy.mock.calls.length, request.url]).toEqual([1, "/p/r?sessionId=s&skipHandshake=1"]);
});

test.each([
  "a",
  "…",
  "z".repeat(64),
  "<a long and random string goes in here>",
  "change-me-before-going-into-production",
])("the secret %s gets a warning that names only the setting", (value) => {
  expect(warningsAbout(readSettings({ JWT_SECRET: value, ADMIN_TOKEN: value }))).toEqual([
    "JWT_SECRET is easy to guess: use 32 or more random characters",
    "ADMIN_TOKEN is easy to guess: use 16 or more random characters",
  ]);
});

test("sound settings get no warning, and a careless provider gets two", () => {
  const sound = {
    JWT_SECRET: SECRET,
    ADMIN_TOKEN: SECRET,
    JWKS_URL: "https://idp.test/k",
    JWT_AUDIENCE: "g",
  };
  expect(warningsAbout(readSettings(sound))).toEqual([]);
  expect(warningsAbout(readSettings({ JWKS_URL: "http://idp.test/k" }))).toEqual([
    expect.stringMatching(/^JWT_AUDIENCE /),
    expect.stringMatching(/^JWKS_URL /),
  ]);
});
