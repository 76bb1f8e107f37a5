import type { ActionName } from "../../../shared/actions.ts";
import type { Point } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import { plain } from "../helpers.ts";
import { type Candidate, clickable, nearby, personal } from "./built-in.ts";
import type { ActionContext, ActionRule, Offer, Rules } from "./rules.ts";
import type { Sailor } from "./sailor.ts";
import { capitalised } from "./words.ts";

/** For what is nearest, in order. */
const NEAR_KEYS = ["E", "F", "G"];
/** More buttons than this would bury the game. */
const MAX_OFFERS = 16;

/** Decides what is offered, from what the built-in mechanics allow and from a game's own rules. */
export class Offers {
  readonly #sailor: Sailor;
  readonly #rules: Rules;
  readonly #contextOf: (target: Entity | undefined) => ActionContext;
  /** Rules that have thrown. They would only throw again, many times a second. */
  readonly #broken = new Set<ActionRule>();

  constructor(sailor: Sailor, rules: Rules, contextOf: (target: Entity | undefined) => ActionContext) {
    this.#sailor = sailor;
    this.#rules = rules;
    this.#contextOf = contextOf;
  }

  isHidden(action: ActionName): boolean {
    return this.#rules.get(action)?.length === 0;
  }

  /** All that can be done just now, with no two on one key. */
  list(): Offer[] {
    const sailor = this.#sailor;
    const { game } = sailor;
    if (game.connection !== "connected" || game.me.hasTag("drowning")) return [];
    const near: Offer[] = [];
    for (const candidate of nearby(sailor))
      if (!near.some(({ action }) => action === candidate.action)) near.push(...this.#apply(candidate));
    const own = personal(sailor).flatMap((candidate) => this.#apply(candidate));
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
  click(target: Entity, point: Point): Offer | undefined {
    for (const candidate of clickable(this.#sailor, target, point)) {
      const offers = this.#apply(candidate);
      if (offers.length === 1) return offers[0];
    }
    return undefined;
  }

  #apply(candidate: Candidate, anywhere = false): Offer[] {
    const { action, target } = candidate;
    const rules = this.#rules.get(action) ?? [{}];
    return rules.flatMap((rule): Offer[] => {
      if ((rule.anywhere ?? false) !== anywhere || this.#broken.has(rule)) return [];
      const {
        label = candidate.label,
        key = candidate.key,
        repeats = candidate.repeats ?? false,
        args = {},
      } = rule;
      const run = async (): Promise<void> => {
        const given: object | undefined =
          typeof args === "function" ? await args(this.#contextOf(target)) : args;
        if (given) candidate.run(given);
      };
      try {
        const context = this.#contextOf(target);
        if (rule.when && !rule.when(context)) return [];
        const words = typeof label === "function" ? label(context) : label;
        return [
          { action, target, key, repeats, label: String(words), run: () => void run().catch(reportError) },
        ];
      } catch (cause) {
        this.#broken.add(rule);
        reportError(new Error(`The rule of the action ${action} failed: ${cause}`, { cause }));
        return [];
      }
    });
  }
}
