import { matchMaker } from "@colyseus/core";
import { WORLD_NAME } from "../../../shared/protocol.ts";
import { answerIn, type Call, CommandError, type CommandOptions, callOf } from "../../sim/backend-call.ts";
import { Refused, withTimeout } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import { type Directory, isRunning } from "../worlds/directory.ts";
import type { CallAnswer } from "./pending-calls.ts";

/** How long a command waits for its world to open, and again for its save. */
const COMMAND_WAIT_MS = 10_000;

/**
 * Sends a plugin's command to a world. It resolves with what the command returned, once the save that holds it is
 * committed, and otherwise rejects with a `CommandError`. That save is made early, so the answer does not wait for
 * `SAVE_INTERVAL_SECONDS`.
 *
 * Any process of a cluster takes a command for any world. A closed world is opened, and a missing world is created,
 * even if the command's schema then refuses the arguments.
 *
 * The arguments may have 16,384 characters of JSON. A promise, an `Error`, a `Map` or another built-in object that JSON
 * would empty is refused, and a `Date` becomes text. The same holds for an answer, and for a report's data.
 */
export type SendCommand = (
  world: string,
  name: string,
  args?: unknown,
  options?: CommandOptions,
) => Promise<unknown>;

/** @internal */
export function commandSender(runtime: Runtime, directory: Directory): SendCommand {
  async function send(world: string, call: Call): Promise<CallAnswer> {
    const outage = isRunning(runtime) ? runtime.outage() : "the server is not running";
    if (outage) throw new Refused("unavailable", outage);
    const roomId = await withTimeout(COMMAND_WAIT_MS, directory.open(world));
    type Room = { call(call: Call): Promise<CallAnswer> };
    // Colyseus limits only a call to another process.
    return withTimeout(
      COMMAND_WAIT_MS,
      matchMaker.remoteRoomCall<Room, "call">(roomId, "call", [call], COMMAND_WAIT_MS),
    );
  }

  return async (world, name, args, options) => {
    try {
      if (typeof world !== "string" || !WORLD_NAME.test(world))
        throw new CommandError("malformed", "that is not a world's name");
      const answer = answerIn(await send(world, callOf(runtime.registry, name, args, options)));
      runtime.meter.commands++;
      return answer;
    } catch (cause) {
      const error = asCommandError(cause);
      runtime.meter.refused(error.reason);
      throw error;
    }
  };
}

function asCommandError(error: unknown): CommandError {
  if (error instanceof CommandError) return error;
  // Colyseus's own message would quote the arguments.
  if (!(error instanceof Refused)) return new CommandError("unavailable", "the world did not answer");
  const { refusal, detail } = error;
  const isAboutWorld = refusal === "too_many_worlds" || refusal === "world_refused";
  return new CommandError(isAboutWorld ? refusal : "unavailable", detail);
}
