import type { Reason } from "../../shared/actions.ts";
import { toJson } from "./kernel/commands/ledger.ts";
import { describeIssues } from "./kernel/entities/prefab.ts";
import { PARSER, parseWith, type Role, refusePromise } from "./kernel/tasks/roles.ts";
import type { World } from "./kernel/world.ts";

const MAX_KEY_LENGTH = 256;

/** @internal What a caller is told of a plugin's failure, whose own words are for the operator. */
export const LOG_SAYS_WHY = "the server's log says why";

/** What may go with a command. */
export interface CommandOptions {
  /**
   * Makes a command safe to send again, and has 1 to 256 characters. A key that the world knows gets its first answer
   * and runs nothing, whichever command and arguments it now comes with. With no key, each sending is applied.
   *
   * A world keeps 10,000 keys (`limits.commandKeys`), and 4 Mi characters of keys and answers. Beyond either limit it
   * forgets the oldest key, whose command would be applied again.
   *
   * Keys are part of a save. A rollback, or a fallback from a damaged save, forgets the later commands with their keys.
   * A save that is imported under another name keeps its keys.
   *
   * The admin API's `Idempotency-Key` header, in UTF-8, is the same key as that text in code. Quotes round it are part
   * of the key.
   */
  key?: string | undefined;
}

/** Why a backend's command was not answered. */
export class CommandError extends Error {
  /** Always "CommandError". */
  override readonly name = "CommandError";
  /**
   * After `unavailable` the command may have been applied, so send it again with the same key. After any other reason
   * it was not applied. The admin API answers `{ reason, error }`, with the status below.
   *
   * | Reason | Status | Cause |
   * |---|---|---|
   * | `unknown_command` | 404 | No plugin has the command |
   * | `malformed` | 400 | The arguments, the key or the world's name are not valid. Arguments that are too large get 413 |
   * | `plugin_error` | 500 | The command threw, hung, or returned what is not JSON or is too large. The log says why |
   * | `shut_off` | 503 | The command has hung, and is not run for 5 minutes. Throwing never shuts a command off |
   * | `queue_full` | 503 | 1,024 commands already wait for this world's tick or save |
   * | `reports_full` | 503 | The command made a report, and the world has no room for it |
   * | `world_refused` | 500 | The world cannot be opened |
   * | `too_many_worlds` | 507 | The server has no room for the world |
   * | `unavailable` | 503 | The server is stopping, or opening or saving the world took over 10 s |
   */
  readonly reason:
    | "unknown_command"
    | "malformed"
    | "plugin_error"
    | "shut_off"
    | "queue_full"
    | "reports_full"
    | "too_many_worlds"
    | "world_refused"
    | "unavailable";

  /** Takes the reason, and a message that names the cause. */
  constructor(reason: CommandError["reason"], message: string) {
    super(message);
    this.reason = reason;
  }
}

/** @internal One use of a backend's command. Its arguments are text, so that no run can change what a replay is given. */
export interface Call {
  type: "call";
  name: string;
  json: string;
  key?: string | undefined;
}

/** @internal Checks all that can be checked with no world, and throws a `CommandError`. */
export function callOf(
  { commands }: World["registry"],
  name: string,
  args: unknown = {},
  options: CommandOptions = {},
): Call {
  if (!commands.has(name)) {
    const known = [...commands.keys()].join(", ") || "none";
    const asked = JSON.stringify(String(name).slice(0, 80));
    throw new CommandError("unknown_command", `no plugin has the command ${asked}; there are: ${known}`);
  }
  // A key that was passed bare, or under another name, would leave a purchase open to being granted twice.
  if (typeof options !== "object" || options === null || Object.keys(options).some((each) => each !== "key"))
    throw new CommandError("malformed", "the options of a command are { key }");
  const { key } = options;
  if (key !== undefined && (typeof key !== "string" || key === "" || key.length > MAX_KEY_LENGTH))
    throw new CommandError("malformed", `a key is text of 1 to ${MAX_KEY_LENGTH} characters`);
  try {
    return { type: "call", name, json: toJson("The value of the arguments", args), key };
  } catch (error) {
    throw new CommandError("malformed", (error as Error).message);
  }
}

/** @internal The answer in the result of a call. Throws a `CommandError` for a refusal. */
export function answerIn(
  result: { ok: true; json?: string } | { ok: false; reason: string; detail?: string },
): unknown {
  if (result.ok) return JSON.parse(result.json ?? "null");
  throw new CommandError(result.reason as CommandError["reason"], result.detail ?? result.reason);
}

/** @internal On success, `json` is the answer. */
export function applyCall(
  world: World,
  { name, json, key }: Call,
): { ok: true; json: string } | { ok: false; reason: Reason; detail: string } {
  const first = key === undefined ? undefined : world.ledger.answerTo(key);
  if (first !== undefined) return { ok: true, json: first };
  const command = world.registry.commands.get(name);
  // The processes of a cluster differ while a new release is rolled out.
  if (!command) return { ok: false, reason: "malformed", detail: "the world's server lacks that command" };
  const given: unknown = JSON.parse(json);
  const parsed = command.args
    ? parseWith(PARSER, world, command, "args", command.args, given)
    : { success: true as const, data: given };
  if (typeof parsed === "string") return { ok: false, reason: parsed, detail: LOG_SAYS_WHY };
  if (!parsed.success) return { ok: false, reason: "malformed", detail: describeIssues(parsed.error) };
  const answer = world.tasks.run(COMMAND, command, "run", undefined, command.run, world, parsed.data);
  return { ok: true, json: answer as string };
}

/** The role of a command's `run`, which gives its answer as JSON. */
const COMMAND: Role = {
  kind: "part",
  accept(returned, command, part) {
    refusePromise(returned, command, part);
    return toJson(`The answer of the command "${(command as { name: string }).name}"`, returned);
  },
};
