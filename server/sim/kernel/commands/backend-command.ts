import type { z } from "zod";
import type { World } from "../world.ts";

/** Something that a game's backend can ask of a world. No client can. */
export interface BackendCommand<Args = unknown> {
  /** What `server.command` and the admin API ask for. */
  name: string;
  /** The schema of its arguments. What does not fit is refused as `malformed`. With none, any JSON is passed on. */
  args?: z.ZodType<Args>;
  /**
   * Runs in a tick, and returns the answer: any JSON of up to 16,384 characters, with null for nothing. If it throws, a
   * server rolls back all that it did, and does not keep its key.
   *
   * To turn a request down, return an answer that says so. That answer is kept under the key like any other, so an
   * order that was turned down needs a new key to be tried again.
   */
  run(world: World, args: Args): unknown;
}

/** Declares a command, for a plugin's `commands`. A world refuses to start if its `run` is async. */
export const defineCommand = <Args>(command: BackendCommand<Args>): BackendCommand<Args> => command;
