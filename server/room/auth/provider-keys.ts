import type { ReadableStream } from "node:stream/web";
import { createRemoteJWKSet, customFetch, errors, type JWTVerifyGetKey } from "jose";
import type { Logger } from "pino";
import { Refused } from "../refusal.ts";

/** The keys are fetched no more often than this, whether or not the last fetch succeeded. */
const COOLDOWN_MS = 5000;
const MAX_ANSWER_BYTES = 1024 * 1024;

const unavailable = (): Refused =>
  new Refused("unavailable", "the identity provider's keys cannot be fetched");

/** Finds a token's key among an identity provider's. Refuses as `unavailable` while they cannot be had. */
export function providerKeys(url: string, log: Logger): JWTVerifyGetKey {
  let fetchedAt = Number.NEGATIVE_INFINITY;
  let logged: unknown;
  const keys = createRemoteJWKSet(new URL(url), {
    // jose counts its own cooldown only from a fetch that succeeded.
    cooldownDuration: COOLDOWN_MS,
    async [customFetch](address, options) {
      if (performance.now() - fetchedAt < COOLDOWN_MS) throw unavailable();
      fetchedAt = performance.now();
      return Response.json(await readKeys(await fetch(address, options)));
    },
  });
  return async (header, input) => {
    try {
      return await keys(header, input);
    } catch (err) {
      if (err instanceof errors.JWKSNoMatchingKey || err instanceof errors.JWKSMultipleMatchingKeys)
        throw err;
      // All the logins that wait for one fetch get the same error.
      if (err !== logged && !(err instanceof Refused))
        log.warn({ err }, "The keys at JWKS_URL cannot be fetched");
      logged = err;
      throw unavailable();
    }
  };
}

async function readKeys({ status, body }: Response): Promise<unknown> {
  if (status !== 200) {
    await body?.cancel();
    throw new Error(
      `It answered ${status}${status >= 300 && status < 400 ? ": give the address that it redirects to" : ""}`,
    );
  }
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of (body as ReadableStream<Uint8Array> | null) ?? []) {
    bytes += chunk.length;
    if (bytes > MAX_ANSWER_BYTES) throw new Error(`Its answer is over ${MAX_ANSWER_BYTES} bytes`);
    chunks.push(chunk);
  }
  // EdDSA and Ed25519 are two names for one algorithm, so a key that has either must fit a token that has the other.
  return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)), (name, value) =>
    name === "alg" && (value === "EdDSA" || value === "Ed25519") ? undefined : value,
  );
}
