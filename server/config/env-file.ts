import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import { InputError, within } from "./problems.ts";
import { type Environment, isSet, VARIABLES } from "./settings.ts";
import { readTextFile } from "./text.ts";

const MAX_ENV_FILE_BYTES = 1024 * 1024;

/** What Compose takes for a variable, or for an escaped `$`, outside single quotes. */
const SUBSTITUTION = /\$[A-Za-z_{$]/;

/** Fills what `env` leaves unset from the `.env` file in `dir`, if there is one, and returns `env`. */
export function loadEnvFile(dir: string, env: Environment, warn = (_: string): void => {}): Environment {
  const path = join(dir, ".env");
  // A folder of that name is a Python environment.
  if (!existsSync(path) || statSync(path).isDirectory()) return env;
  const content = readTextFile(path, MAX_ENV_FILE_BYTES);
  const values = parse(content);
  const lines = content.split("\n");
  within(path, () => checkNoneSkipped(lines, values));
  for (const [at, line] of lines.entries()) {
    const [, name = "", text = ""] = /^\s*(?:export\s+)?(\w+)\s*[=:](.*)/s.exec(line) ?? [];
    const difference = VARIABLES.includes(name) && howComposeDiffers(text);
    // The value is not quoted, since it may be a secret.
    if (difference)
      warn(
        `${path}: line ${at + 1}: Keelson and Docker Compose read ${name} differently, since ${difference}`,
      );
  }
  for (const [name, value] of Object.entries(values)) {
    if (isSet(value) && !isSet(env[name])) env[name] = value;
  }
  return env;
}

/** The parser passes over a line that it cannot read, which could start a server on the wrong database. */
function checkNoneSkipped(lines: string[], values: Environment): void {
  for (const [at, line] of lines.entries()) {
    // A bare name is how Docker's files pass a variable through.
    const [, name = ""] = /^\s*(?:export\s+|set\s+|\$env:)?(\w+)(?:\s+[^\s#]|[^\w\s.#-])/.exec(line) ?? [];
    if (VARIABLES.includes(name) && !(name in values))
      throw new InputError(`line ${at + 1} cannot be read; write it as ${name}=value`);
  }
}

/** Takes the text after a line's `=`. Says why Compose would read it differently and how to mend that, or returns undefined. */
function howComposeDiffers(text: string): string | undefined {
  const singleQuotes = "Put the whole value in single quotes, as in NAME='a#b$c'";
  const value = text.trim();
  if (value.startsWith("`")) return `only Keelson takes backticks for quotes. ${singleQuotes}`;
  const [, quote, quoted = ""] = /^(["'])((?:(?!\1).)*)\1\s*(?:#.*)?$/s.exec(value) ?? [];
  if (/^["']/.test(value) && (!quote || /(?<!\\)(\\\\)*\\$/.test(quoted)))
    return "its opening quote does not close at the end of the value. Use a kind of quote that the value does not hold, and no backslash before it";
  if (quote === "'") {
    // Compose 1 reads these even in single quotes.
    return /\$\{|\\\\/.test(quoted)
      ? "no quotes protect ${ or two backslashes. Use a value without them"
      : undefined;
  }
  const [read = ""] = quote ? [quoted] : value.split(" #");
  if (SUBSTITUTION.test(read)) return `Compose takes $ for a variable, and Keelson does not. ${singleQuotes}`;
  if (quote)
    return /\\[abftv0\\$']/.test(read)
      ? `only Compose reads a backslash as an escape. ${singleQuotes}`
      : undefined;
  return read.includes("#")
    ? `only Keelson takes its # for a comment. ${singleQuotes}, or start a comment after a value and a space`
    : undefined;
}
