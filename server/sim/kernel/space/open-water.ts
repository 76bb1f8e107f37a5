import type { Entity } from "../entities/entity.ts";

/** A platform looks this much further than it was asked to, so that the answer lasts for half a second or more. */
const MARGIN_U = 12;

/** The widest search whose answer is remembered. */
const MAX_REACH_U = 52;

/** This much movement outdates every answer. */
const FAR_U = MAX_REACH_U + MARGIN_U;

/** An entity may move this far before it adds to the world's travel, so that those which move in one tick count once. */
const SLACK_U = 0.5;

/** A platform that has found something near answers this many searches the slow way before it looks again. */
const SEARCHES_TO_RETRY = 100;

/**
 * Remembers which platforms have nothing near them. A boat under way asks five times a tick what is around it, and at sea
 * the answer is nothing. That stays true until the boat and something else could have closed the gap between them.
 */
export class OpenWater {
  /** Between two moments, no entity has moved further than this has risen, plus `SLACK_U`. */
  #travel = 0;
  readonly #countAround: (platform: Entity, reach: number) => number;

  /** `countAround` counts all that rides nothing and is within reach of a platform's centre, itself included. */
  constructor(countAround: (platform: Entity, reach: number) => number) {
    this.#countAround = countAround;
  }

  noteMove(entity: Entity, distance: number): void {
    entity.travel = Math.max(entity.travel, this.#travel - SLACK_U) + Math.min(distance, FAR_U);
    this.#travel = Math.max(this.#travel, entity.travel);
  }

  /** Call when an entity has appeared or changed its size. */
  noteArrival(): void {
    this.#travel += FAR_U;
  }

  /** True only if nothing else is within `reach` of a platform's centre. False may also mean that it has not looked. */
  surrounds(platform: Entity, reach: number): boolean {
    if (reach + 2 * this.#travel < platform.clearUntil) return true;
    if (reach > MAX_REACH_U || platform.searchesToRetry-- > 0) return false;
    const isAlone = this.#countAround(platform, reach + MARGIN_U) === 1;
    platform.searchesToRetry = isAlone ? 0 : SEARCHES_TO_RETRY;
    // The platform and another entity can each move, so travel counts twice.
    if (isAlone) platform.clearUntil = reach + MARGIN_U + 2 * (this.#travel - SLACK_U);
    return isAlone;
  }
}
