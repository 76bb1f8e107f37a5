import type { Game } from "../../game.ts";
import { isBuiltInDeed } from "./words.ts";

/** The last id that a world could give out. */
const NO_ENTITY = 2 ** 32 - 1;
/** Keeps a game with many actions within the message limit. */
const MAX_ASKED_AT_ONCE = 4;

/**
 * Finds out which of a game's own actions need more arguments than `target`. Clients are not sent the schemas, so each
 * action is tried once on an entity that does not exist. The server checks arguments first: it answers `malformed` if
 * some are missing, and otherwise refuses the target. Nothing is done either way.
 */
export class ArgumentCheck {
  readonly #game: Game;
  readonly #needsOnlyTarget = new Map<string, boolean>();
  readonly #asking = new Set<string>();

  constructor(game: Game, signal: AbortSignal) {
    this.#game = game;
    // After an outage the server may come back with other plugins. All of its worlds run the same ones.
    const stop = game.on("connection", (state) => {
      if (state === "reconnecting" && !game.travelling) this.#needsOnlyTarget.clear();
    });
    signal.addEventListener("abort", stop);
  }

  /** Whether an action needs only a target. For a game's own action, this is false until the server has answered. */
  needsOnlyTarget(action: string): boolean {
    return isBuiltInDeed(action) || this.#needsOnlyTarget.get(action) === true;
  }

  /**
   * Asks about the `wanted` actions that entities in view offer, so that an answer is usually in before its prompt is
   * due. Says whether the answers are in for all that are within reach.
   */
  update(wanted: (action: string) => boolean): boolean {
    const game = this.#game;
    if (game.connection !== "connected") return true;
    const isOpen = (action: string): boolean =>
      !isBuiltInDeed(action) && !this.#needsOnlyTarget.has(action) && wanted(action);
    for (const { actions } of game.entities.values())
      for (const action of actions.keys())
        if (isOpen(action) && !this.#asking.has(action) && this.#asking.size < MAX_ASKED_AT_ONCE)
          this.#ask(action);
    return this.#asking.size === 0 || !game.prompts().some(({ action }) => isOpen(action));
  }

  async #ask(action: string): Promise<void> {
    this.#asking.add(action);
    const answer = await this.#game.act(action as "sit", { target: NO_ENTITY });
    this.#asking.delete(action);
    const reason = answer.ok ? undefined : answer.reason;
    if (reason === "not_connected" || reason === "queue_full") return;
    this.#needsOnlyTarget.set(action, reason !== "malformed");
    if (reason === "malformed")
      console.warn(
        `The action ${action} needs more arguments than target, so it has no prompt. Give it a rule with args in createControls.`,
      );
  }
}
