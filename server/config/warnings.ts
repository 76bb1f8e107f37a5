import type { Settings } from "./settings.ts";

/** A short JWT_SECRET can be guessed offline from any token that it signed. RFC 7518 asks for 256 bits. */
const MIN_JWT_SECRET_LENGTH = 32;
const MIN_ADMIN_TOKEN_LENGTH = 16;
const MIN_DISTINCT_CHARACTERS = 8;
const PLACEHOLDER =
  /…|\.\.\.|^<.*>$|^\$\{.*\}$|^your[\W_]|(change|replace)[\W_]?(me|this)\b|placeholder|example/i;

const isWeak = (secret: string, minLength: number): boolean =>
  secret.length < minLength || new Set(secret).size < MIN_DISTINCT_CHARACTERS || PLACEHOLDER.test(secret);

/** What is unsafe in settings that are allowed. No warning quotes a value. */
export function warningsAbout({ jwtSecret, adminToken, jwksUrl, jwtAudience }: Settings): string[] {
  const secrets = [
    ["JWT_SECRET", jwtSecret, MIN_JWT_SECRET_LENGTH],
    ["ADMIN_TOKEN", adminToken, MIN_ADMIN_TOKEN_LENGTH],
  ] as const;
  const warnings = secrets
    .filter(([, secret, minLength]) => secret !== undefined && isWeak(secret, minLength))
    .map(([name, , minLength]) => `${name} is easy to guess: use ${minLength} or more random characters`);
  if (jwksUrl === undefined) return warnings;
  if (jwtAudience === undefined)
    warnings.push("JWT_AUDIENCE is not set, so a token that the provider made for any other app is accepted");
  const { protocol, hostname } = new URL(jwksUrl);
  if (protocol === "http:" && !["localhost", "127.0.0.1", "[::1]"].includes(hostname))
    warnings.push("JWKS_URL is not https, so whoever can change its answer can log in as anyone");
  return warnings;
}
