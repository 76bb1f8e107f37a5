import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { SignJWT } from "jose";
import { pino } from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { Tokens } from "../../../server/room/auth/tokens.ts";

const { publicKey, privateKey } = generateKeyPairSync("ed25519");
const KEY = { ...publicKey.export({ format: "jwk" }), kid: "k" };
const SECRET = "the game's own secret";

/** A server's tokens and their provider, on clocks that only `wait` moves. */
async function provider(keys: object[] = [KEY]) {
  const site = {
    fetches: 0,
    answer: (response: ServerResponse): unknown => response.end(JSON.stringify({ keys })),
  };
  const server = createServer((_, response) => {
    site.fetches++;
    site.answer(response);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  let now = 1_800_000_000_000;
  for (const clock of [Date, performance]) vi.spyOn(clock, "now").mockImplementation(() => now);
  const warnings: string[] = [];
  const log = pino({}, { write: (line) => warnings.push(line) });
  const jwksUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const tokens = new Tokens({ jwksUrl, jwtSecret: SECRET }, "generated", log);
  const outcomeOf = (token: string) =>
    tokens.verify(token).then(
      ({ id }) => id,
      (error) => error.refusal,
    );
  const login = async (claims = {}, header = {}) => {
    const token = new SignJWT({ sub: "7", ...claims }).setProtectedHeader({
      alg: "EdDSA",
      kid: "k",
      ...header,
    });
    return outcomeOf(await token.sign(header.alg === "HS256" ? Buffer.from(SECRET) : privateKey));
  };
  return { site, warnings, login, outcomeOf, wait: (ms: number) => (now += ms) };
}

test("a token's maker may have a clock that is a little out, but the game's own tokens end on time", async () => {
  const { login } = await provider();
  vi.mocked(Date.now).mockRestore();
  const now = Math.floor(Date.now() / 1000);
  for (const alg of ["EdDSA", "HS256"]) {
    expect(await login({ nbf: now + 25, iat: now + 25 }, { alg })).toBe("7");
    expect(await login({ nbf: now + 120 }, { alg })).toBe("unauthorized");
    expect(await login({ exp: now - 31 }, { alg })).toBe("unauthorized");
    expect(await login({ exp: now - 1 }, { alg })).toBe(alg === "HS256" ? "unauthorized" : "7");
  }
});

test.each([undefined, "EdDSA", "Ed25519"])(
  "a key whose alg is %s fits both names of its algorithm",
  async (alg) => {
    const { login } = await provider([{ ...KEY, alg }]);
    expect([await login({}, { alg: "EdDSA" }), await login({}, { alg: "Ed25519" })]).toEqual(["7", "7"]);
  },
);

const FAILURES: [string, (response: ServerResponse) => unknown, string][] = [
  ["answers 500", (response) => response.writeHead(500).end(), "It answered 500"],
  ["redirects", (response) => response.writeHead(302, { location: "/keys" }).end(), "redirects to"],
  ["hangs up", (response) => response.destroy(), "fetch failed"],
  ["stops halfway", (response) => response.write("{", () => response.destroy()), "terminated"],
  ["sends a page", (response) => response.end("<html>"), "JSON"],
  ["sends other JSON", (response) => response.end('{"issuer":"idp"}'), "malformed"],
  ["sends too much", (response) => response.end(" ".repeat(2 ** 20 + 1)), "is over"],
];

test.each(FAILURES)("a provider that %s is asked once in 5 s, and the log says why", async (_, fail, why) => {
  const { site, warnings, login, wait } = await provider();
  const sound = site.answer;
  site.answer = fail;
  const outcomes = await Promise.all(Array.from({ length: 10 }, () => login()));
  for (let joins = 0; joins < 10; joins++, wait(499)) outcomes.push(await login());
  expect(outcomes).toEqual(Array(20).fill("unavailable"));
  expect([site.fetches, warnings]).toEqual([1, [expect.stringContaining(why)]]);

  site.answer = sound;
  wait(10);
  expect([await login(), site.fetches]).toEqual(["7", 2]);

  // The keys that are known stay in use while the search for an unknown one fails.
  site.answer = fail;
  wait(5000);
  for (const kid of ["a", "b", "c"])
    expect([await login({}, { kid }), await login()]).toEqual(["unavailable", "7"]);
  expect(site.fetches).toBe(3);
});

test("a key that is too weak to use is the provider's fault, and is logged", async () => {
  const weak = generateKeyPairSync("rsa", { modulusLength: 1024 }).publicKey.export({ format: "jwk" });
  const { outcomeOf, warnings } = await provider([weak]);
  const token = ['{"alg":"RS256"}', "{}", "signature"]
    .map((part) => Buffer.from(part).toString("base64url"))
    .join(".");
  expect([await outcomeOf(token), warnings]).toEqual(["unavailable", [expect.stringContaining("2048")]]);
});
