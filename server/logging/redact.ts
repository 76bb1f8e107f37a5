import { unescape as percentDecoded } from "node:querystring";
import type { Logger } from "pino";

const MASK = "[redacted]";
const LEVELS = new Set<string | symbol>(["trace", "debug", "info", "warn", "error", "fatal"]);

/** What lies deeper in a logged value is left out, which also ends a cycle. */
const MAX_DEPTH = 8;

/** Fields that hold a credential, whatever its value. */
const SECRET_FIELD = /(password|secret|token|authorization|cookie)$/i;

/** Credentials that text gives away by their form. The first group is kept. */
const SECRET_FORMS = [
  /(:\/\/[^\s:/@]*:)[^\s/]+(?=@)/g,
  /(^|[^\w-])eyJ[\w-]+\.[\w-]+\.[\w-]*/g,
  /(\bBearer )[\w.~+/=-]{8,}/g,
  /([?&]\w*(?:token|password|sessionId)=)[^\s&"'\\]+/gi,
  /((?:token|password|secret)\\?["']?: ?\\?["'])[^"'\\]+/gi,
  // Colyseus quotes the arguments of a call to another process that timed out.
  /(requesting "\w+ with args ).*(?="\. \()/g,
];

/** Masking a secret such as `a` or `keelson` inside other text would garble the log, and so give it away. */
const COMMON_TEXT = /^(.{0,5}|[a-z]{6,8})$/;

/** The settings that hold secrets. */
interface SecretSettings {
  databaseUrl?: string | undefined;
  redisUrl?: string | undefined;
  adminToken?: string | undefined;
  jwtSecret?: string | undefined;
}

type Mask = (text: string) => string;

/**
 * The same log, with every credential masked in what it and its children are given: messages, fields, and errors with
 * all that libraries hang on them. The values that are logged are not changed.
 */
export function redactLog(log: Logger, settings: SecretSettings): Logger {
  return maskedLog(log, maskFor(settings));
}

/** Masks what is printed past the log, as by `console` or `DEBUG=*`. Only for a process that is all Keelson's. */
export function redactStream(stream: NodeJS.WritableStream, settings: SecretSettings): void {
  const mask = maskFor(settings);
  const write = stream.write;
  stream.write = (chunk: unknown, ...rest: unknown[]): boolean =>
    Reflect.apply(write, stream, [typeof chunk === "string" ? mask(chunk) : chunk, ...rest]);
}

function maskedLog(log: Logger, mask: Mask): Logger {
  return new Proxy(log, {
    get(target, key) {
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== "function") return member;
      if (key === "child") {
        return (bindings: object, ...rest: unknown[]) =>
          maskedLog(member.call(target, maskedCopy(bindings, mask), ...rest), mask);
      }
      if (!LEVELS.has(key)) return member;
      return (...parts: unknown[]) => {
        if (target.isLevelEnabled?.(String(key)) === false) return;
        member.call(target, ...parts.map((part) => maskedCopy(part, mask)));
      };
    },
  });
}

function maskedCopy(value: unknown, mask: Mask, parents: readonly object[] = []): unknown {
  if (typeof value === "string") return mask(value);
  if (typeof value !== "object" || value === null) return value;
  if (parents.includes(value)) return "[circular]";
  if (parents.length >= MAX_DEPTH) return "[too deep]";
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  const inner = (part: unknown): unknown => maskedCopy(part, mask, [...parents, value]);
  if (Array.isArray(value)) return value.map(inner);
  try {
    if (value instanceof Error) {
      // Serializers go by an error's class, and by properties that are not enumerable.
      const copy: object = Object.create(Object.getPrototypeOf(value));
      for (const key of new Set(["name", "message", "stack", ...Object.getOwnPropertyNames(value)])) {
        const enumerable = Object.prototype.propertyIsEnumerable.call(value, key);
        const field = maskedField(key, Reflect.get(value, key), inner);
        Object.defineProperty(copy, key, { value: field, enumerable, writable: true, configurable: true });
      }
      return copy;
    }
    if ("toJSON" in value && typeof value.toJSON === "function") return inner(value.toJSON());
    return Object.fromEntries(
      Object.entries(value).map(([key, field]) => [key, maskedField(key, field, inner)]),
    );
  } catch {
    // A getter threw. Logging is often the handling of another error, and must not fail in its turn.
    return "[unreadable]";
  }
}

function maskedField(key: string, field: unknown, inner: (part: unknown) => unknown): unknown {
  if (typeof field === "string" && SECRET_FIELD.test(key)) return MASK;
  // ioredis hangs the failed command on its error, and the arguments may be a password or a player's token.
  if (key === "command" && typeof field === "object" && field !== null && "args" in field)
    return inner({ ...field, args: MASK });
  return inner(field);
}

function maskFor({ databaseUrl, redisUrl, adminToken, jwtSecret }: SecretSettings): Mask {
  const secrets = [
    adminToken,
    jwtSecret,
    process.env.PGPASSWORD,
    ...passwordsIn(databaseUrl),
    ...passwordsIn(redisUrl),
  ]
    .flatMap((secret) => (secret ? [secret, JSON.stringify(secret).slice(1, -1)] : []))
    // The longest first, in case one holds another.
    .sort((a, b) => b.length - a.length);
  const patterns = secrets.map((secret) => {
    const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    return COMMON_TEXT.test(secret) ? `(?<=^|['"])${literal}(?=$|['"])` : literal;
  });
  const known = patterns.length > 0 ? new RegExp(patterns.join("|"), "g") : undefined;
  return (text) =>
    SECRET_FORMS.reduce(
      (rest, form) => rest.replace(form, `$1${MASK}`),
      known ? text.replace(known, MASK) : text,
    );
}

/** A URL's passwords, both as they are written and as they are sent. */
function passwordsIn(url = ""): string[] {
  const written = [/^[^/]*\/\/[^:/]*:([^/]*)@/, /[?&]password=([^&]*)/].flatMap(
    (form) => form.exec(url)?.[1] ?? [],
  );
  return [...written, ...written.map((password) => percentDecoded(password))];
}
