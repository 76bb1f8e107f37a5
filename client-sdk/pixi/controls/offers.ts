import type { ActionName } from "../../../shared/actions.ts";
import type { Point } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import { plain } from "../helpers.ts";
import type { ArgumentCheck } from "./argument-check.ts";
import { type Candidate, clickable, confirmation, nearby, personal } from "./built-in.ts";
import type { ActionContext, ActionRule, Offer, Rules } from "./rules.ts";
import type { Sailor } from "./sailor.ts";
import { capitalised } from "./words.ts";

/** For what is nearest, in order. */
export const NEAR_KEYS = ["E", "F", "G"];
/** More buttons than this would bury the game. */
const MAX_OFFERS = 16;

/** An offer, with what a `Layout` needs to follow it from one moment to the next. */
export interface Listed extends Offer {
  /** The same for as long as using the offer would do the same thing. */
  meaning: string;
  /** Whether `key` belongs to the action, and is not one of `NEAR_KEYS` that was dealt to it. */
  hasOwnKey: boolean;
}

/** An action with no rule is offered as if it had an empty one. */
const NO_RULES: readonly ActionRule[] = [{}];

/** Decides what is offered, from what the built-in mechanics allow and from a game's own rules. */
export class Offers {
  readonly #sailor: Sailor;
  readonly #rules: Rules;
  readonly #arguments: ArgumentCheck;
  readonly #contextOf: (target: Entity | undefined) => ActionContext;
  /** Rules that have thrown. They would only throw again, many times a second. */
  readonly #broken = new Set<ActionRule>();

  constructor(
    sailor: Sailor,
    rules: Rules,
    check: ArgumentCheck,
    contextOf: (target: Entity | undefined) => ActionContext,
  ) {
    this.#sailor = sailor;
    this.#rules = rules;
    this.#arguments = check;
    this.#contextOf = contextOf;
  }

  isHidden(action: ActionName): boolean {
    return this.#rules.get(action)?.length === 0;
  }

  /** Finds out what it can about new actions. Until it gives true, `list` may lack one that deserves the first key. */
  prepare(): boolean {
    return this.#arguments.update((action) =>
      this.#rulesOf(action).some((rule) => !rule.args && !rule.anywhere),
    );
  }

  /** All that can be done just now, with no two on one key. */
  list(): Listed[] {
    const sailor = this.#sailor;
    const { game } = sailor;
    if (game.connection !== "connected" || game.me.hasTag("drowning")) return [];
    const near: Listed[] = [];
    for (const candidate of nearby(sailor))
      if (!near.some(({ action }) => action === candidate.action)) near.push(...this.#apply(candidate));
    const own = [
      ...personal(sailor).flatMap((candidate) => this.#apply(candidate)),
      // A game's rule for hammering must not rename this, or put it on the hammer's key.
      ...confirmation(sailor).flatMap((candidate) => this.#apply(candidate, false, NO_RULES)),
    ];
    const anywhere = [...this.#rules.keys()].flatMap((name) => {
      const action = name as ActionName;
      const run = (args?: object): void => void sailor.act(action, args);
      return this.#apply({ action, label: capitalised(plain(action)), run }, true);
    });

    const all = [...near, ...own, ...anywhere];
    const taken = new Set<string | undefined>();
    const asksFor = (key: string | undefined, { action }: Offer): boolean =>
      key !== undefined && !!this.#rules.get(action)?.some((rule) => rule.key === key);
    // A key that the game has named is its own, though a built-in action would have it.
    for (const offer of all.toSorted((a, b) => Number(asksFor(b.key, b)) - Number(asksFor(a.key, a)))) {
      if (taken.has(offer.key)) offer.key = undefined;
      offer.hasOwnKey = offer.key !== undefined;
      taken.add(offer.key);
    }
    const free = NEAR_KEYS.filter((key) => !taken.has(key));
    for (const offer of all) offer.key ??= free.shift();
    near.sort((a, b) => (a.key ?? "Z").localeCompare(b.key ?? "Z"));
    return [...near, ...own, ...anywhere]
      .filter(({ key, action }) => key !== undefined || this.#rules.has(action))
      .slice(0, MAX_OFFERS);
  }

  /** What a click on an entity does. It never picks among several uses of one action, such as a shop's goods. */
  click(target: Entity, point: Point): Listed | undefined {
    for (const candidate of clickable(this.#sailor, target, point)) {
      const offers = this.#apply(candidate);
      if (offers.length === 1) return offers[0];
    }
    return undefined;
  }

  #rulesOf(action: string): readonly ActionRule[] {
    return this.#rules.get(action) ?? NO_RULES;
  }

  #apply(candidate: Candidate, anywhere = false, rules = this.#rulesOf(candidate.action)): Listed[] {
    const { action, target } = candidate;
    return rules.flatMap((rule, index): Listed[] => {
      if ((rule.anywhere ?? false) !== anywhere || this.#broken.has(rule)) return [];
      if (target && !rule.args && !this.#arguments.needsOnlyTarget(action)) return [];
      // Picking up one thing after another is all one job.
      const meaning = [action, index, candidate.key, action === "pick_up" || target?.id].join();
      const {
        label = candidate.label,
        key = candidate.key,
        repeats = candidate.repeats ?? false,
        args = {},
      } = rule;
      const { game } = this.#sailor;
      const { me } = game;
      const run = async (): Promise<void> => {
        const given: object | undefined =
          typeof args === "function" ? await args(this.#contextOf(target)) : args;
        // The player may have travelled while a question was open, and the target's id would name something else there.
        if (given && game.me === me) candidate.run(given);
      };
      try {
        const context = this.#contextOf(target);
        if (rule.when && !rule.when(context)) return [];
        const words = typeof label === "function" ? label(context) : label;
        const offer = { action, target, key, repeats, label: String(words), meaning, hasOwnKey: false };
        return [{ ...offer, run: () => void run().catch((error) => reportError(error)) }];
      } catch (cause) {
        this.#broken.add(rule);
        reportError(new Error(`The rule of the action ${action} failed: ${cause}`, { cause }));
        return [];
      }
    });
  }
}
