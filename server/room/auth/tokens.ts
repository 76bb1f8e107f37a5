import { createHmac, randomUUID } from "node:crypto";
import {
  decodeProtectedHeader,
  errors,
  type JWTPayload,
  type JWTVerifyGetKey,
  type JWTVerifyOptions,
  jwtVerify,
  type KeyInput,
  SignJWT,
} from "jose";
import type { Logger } from "pino";
import type { Settings } from "../../config/settings.ts";
import { Refused } from "../refusal.ts";
import { providerKeys } from "./provider-keys.ts";

const PROVIDER_ALGORITHMS = ["RS", "PS", "ES"]
  .flatMap((family) => [`${family}256`, `${family}384`, `${family}512`])
  .concat("EdDSA", "Ed25519");

/** How far the clock of a token's maker may be from this server's. */
const CLOCK_SKEW_SECONDS = 30;

/** Who a token says its bearer is. The id and name are as the token gave them, unchecked. */
interface Subject {
  kind: "guest" | "user";
  id: unknown;
  name: unknown;
}

type TokenSettings = Pick<Settings, "jwtSecret" | "jwksUrl" | "jwtIssuer" | "jwtAudience">;

/** Signs guests' tokens, and checks those of guests, of the game, and of its identity provider. */
export class Tokens {
  readonly #signingKey: Uint8Array;
  readonly #guestKeys: Uint8Array[];
  readonly #sharedKeys: Uint8Array[];
  readonly #provider: JWTVerifyGetKey | undefined;
  readonly #expected: JWTVerifyOptions;
  readonly #log: Logger;

  /** `generated` is the database's own secret. Its tokens stay good when JWT_SECRET is set later. */
  constructor({ jwtSecret, jwksUrl, jwtIssuer, jwtAudience }: TokenSettings, generated: string, log: Logger) {
    const secrets = jwtSecret === undefined ? [generated] : [jwtSecret, generated];
    this.#signingKey = guestKey(jwtSecret ?? generated);
    this.#guestKeys = secrets.map(guestKey);
    this.#sharedKeys = secrets.map((secret) => Buffer.from(secret));
    if (jwksUrl) this.#provider = providerKeys(jwksUrl, log);
    this.#expected = { issuer: jwtIssuer, audience: jwtAudience };
    this.#log = log;
  }

  newGuest(): Promise<string> {
    return new SignJWT({ keelson: "guest" })
      .setProtectedHeader({ alg: "HS256", typ: "JWT" })
      .setSubject(randomUUID())
      .setIssuedAt()
      .sign(this.#signingKey);
  }

  /** Refuses a bad token as `unauthorized`, and as `unavailable` one whose provider's keys cannot be had. */
  async verify(token: string): Promise<Subject> {
    try {
      if (this.#provider && algorithmOf(token) !== "HS256")
        return await this.#ofProvider(token, this.#provider);
      const guest = await verifyByAny(token, this.#guestKeys, { algorithms: ["HS256"] });
      return guest ? { kind: "guest", id: guest.sub, name: undefined } : await this.#ofGame(token);
    } catch (error) {
      throw error instanceof errors.JOSEError ? refusalFor(error) : error;
    }
  }

  async #ofGame(token: string): Promise<Subject> {
    const claims = await verifyByAny(token, this.#sharedKeys, { algorithms: ["HS256"] });
    if (!claims) throw refusalFor();
    // A game may count on the very second at which its own token ends.
    if (claims.exp !== undefined && claims.exp <= Math.floor(Date.now() / 1000)) throw expired();
    const { sub, id, name, anonymous, anonymousId } = claims;
    // @colyseus/auth's `signInAnonymously` copies the client's options into the token, a `sub` too, and clears only `id`.
    const isAnonymous = anonymous === true && anonymousId !== undefined;
    if (isAnonymous && (id ?? null) === null) return { kind: "guest", id: anonymousId, name };
    // Earlier releases signed guests' tokens with the shared secret.
    if (claims.keelson === "guest" && !isAnonymous) return { kind: "guest", id: sub ?? id, name };
    // With an identity provider, the issuer and audience that are set are the provider's.
    if (!this.#provider && (this.#expected.issuer ?? this.#expected.audience) !== undefined)
      await verifyByAny(token, this.#sharedKeys, this.#expected);
    return { kind: "user", id: isAnonymous ? id : (sub ?? id), name };
  }

  async #ofProvider(token: string, keys: JWTVerifyGetKey): Promise<Subject> {
    const options = { ...this.#expected, algorithms: PROVIDER_ALGORITHMS };
    const claims = await verifyByAny(token, [keys], options)
      .catch((error: unknown) => {
        // A token that names no key may have been signed by any key that fits its algorithm.
        if (error instanceof errors.JWKSMultipleMatchingKeys) return verifyByAny(token, error, options);
        throw error;
      })
      .catch((err: unknown) => {
        if (err instanceof errors.JOSEError || err instanceof Refused) throw err;
        // The key is unusable, such as an RSA key of under 2,048 bits.
        this.#log.warn({ err }, "A key at JWKS_URL cannot be used");
        throw new Refused("unavailable", "the identity provider's key cannot be used");
      });
    if (!claims) throw refusalFor();
    return { kind: "user", id: claims.sub ?? claims.id, name: claims.name };
  }
}

/** Guests have a key of their own, so that an app which shares the secret never takes their tokens for its users'. */
const guestKey = (secret: string): Uint8Array =>
  createHmac("sha256", secret).update("keelson guest").digest();

/** The claims of a token that one of the keys signed, or undefined if none did. */
async function verifyByAny(
  token: string,
  keys: Iterable<KeyInput | JWTVerifyGetKey> | AsyncIterable<KeyInput>,
  expected: JWTVerifyOptions,
): Promise<JWTPayload | undefined> {
  const options = { ...expected, clockTolerance: CLOCK_SKEW_SECONDS };
  for await (const key of keys) {
    try {
      return (await jwtVerify(token, typeof key === "function" ? key : () => key, options)).payload;
    } catch (error) {
      if (!(error instanceof errors.JWSSignatureVerificationFailed)) throw error;
    }
  }
  return undefined;
}

function algorithmOf(token: string): string | undefined {
  try {
    return decodeProtectedHeader(token).alg;
  } catch {
    return undefined;
  }
}

const expired = (): Refused => new Refused("unauthorized", "the token has expired");

function refusalFor(error?: errors.JOSEError): Refused {
  if (error instanceof errors.JWTExpired) return expired();
  if (error instanceof errors.JWTClaimValidationFailed)
    return new Refused(
      "unauthorized",
      `the token's "${error.claim}" claim is not one that this server accepts`,
    );
  return new Refused("unauthorized", "the token is not one that this server signed or trusts");
}
