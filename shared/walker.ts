import type { Framed } from "./frames.ts";
import { clamp, length, type Point, type Pose } from "./geometry.ts";
import type { Body } from "./shape/body.ts";
import type { Tag } from "./tags.ts";
import type { Terrain } from "./terrain.ts";
import type { Tuning } from "./tuning.ts";

// What the walk and hop step works on. The server and the predicting client each fill these from their own state.

/** A platform. It is the frame of those who ride it. */
export interface Deck extends Body, Framed {
  id: number;
}

export interface Hop {
  /** The id of the deck aimed at, or null for a fixed point. */
  deck: number | null;
  /** Where it will land, in the world; for a deck, the last embark point. */
  aim: Point;
  /** Ticks until take-off. 0 is in flight. */
  windUp: number;
  /** Where it took off, carried along at `drift`. A hop's reach is measured from here. */
  takeOff: Point;
  /** The id of the deck that it left, or null. */
  from: number | null;
  /** The velocity that it keeps from that deck while in flight. */
  drift: Point;
}

export type HopRefusal = "out_of_reach" | "blocked" | "platform_full";

/** A hop is `stranded` when it can neither go on nor go back. `deck` is the id of the one that it was refused. */
export type StepOutcome =
  "hop_began" | "took_off" | "landed" | "stranded" | { refused: HopRefusal; deck: number | null } | undefined;

/** A walker's pose in the frame of its deck, and how far it is into a hop. */
export interface WalkState<D extends Deck = Deck> extends Pose {
  id: number;
  deck: D | undefined;
  /** Ticks spent pushing at an edge with somewhere to land. */
  pushTicks: number;
  /** Ticks until it may hop again. */
  restTicks: number;
  hop: Hop | null;
}

export interface Gait {
  radius: number;
  speed: number;
  hopRange: number;
  hopSpeed: number;
  /** Ticks of pushing at an edge before a hop. */
  hesitation: number;
  /** How much further inside the rim than usual it lands. */
  inset: number;
  swims: boolean;
}

export interface Surroundings<D extends Deck = Deck> {
  terrain: Terrain;
  tuning: Tuning["walking"];
  deck(id: number): D | undefined;
  /** The decks that come within `reach` of a world point, by rising id. */
  decksNear(point: Point, reach: number): readonly D[];
  /** At least those, and cheaper for a wide search. */
  decksAround(point: Point, reach: number): readonly D[];
  /** At least the solid things that ride `deck` within `reach` of a point, all in its frame, by rising id. */
  obstaclesNear(deck: D | undefined, point: Point, reach: number): readonly Body[];
  /** At least the other decks that carry a wall within `reach` of a point in the frame of `deck`, by rising id. */
  decksOverhanging(deck: D | undefined, point: Point, reach: number): readonly D[];
  /** How far a deck moves and turns in a second. */
  motionOf(deck: D): Readonly<Pose>;
  isBoat(deck: D): boolean;
  hasRim(deck: D): boolean;
  /** Whether a deck has no room for a walker. A place that the walker has claimed by hopping there is its own. */
  isFull(deck: D, walkerId: number): boolean;
}

/** What a game can set for one character. The server has these as data, and a client as fields. */
interface GaitSettings {
  speedMultiplier?: number | undefined;
  hopSpeed?: number | null | undefined;
  embarkInset?: number | undefined;
}

/**
 * How a character walks and hops. The server and a predicting client both ask this, so they cannot disagree. Each member
 * is worked out when it is read, since most steps need only two.
 */
export class CharacterGait implements Gait {
  readonly #character: { readonly radius: number; hasTag(tag: Tag): boolean };
  readonly #settings: GaitSettings;
  readonly #tuning: Tuning["walking"];

  constructor(
    character: { readonly radius: number; hasTag(tag: Tag): boolean },
    settings: GaitSettings,
    tuning: Tuning["walking"],
  ) {
    this.#character = character;
    this.#settings = settings;
    this.#tuning = tuning;
  }

  get radius(): number {
    return this.#character.radius;
  }

  get speed(): number {
    const usual = this.#character.hasTag("player") ? this.#tuning.runSpeed : this.#tuning.walkSpeed;
    return usual * (this.#settings.speedMultiplier ?? 1);
  }

  get hopRange(): number {
    const tuning = this.#tuning;
    const { speedMultiplier = 1 } = this.#settings;
    if (!this.#character.hasTag("player")) return tuning.creatureHopRange;
    if (speedMultiplier < 0.8) return tuning.slowHopRange;
    return speedMultiplier >= 1.2 ? tuning.fastHopRange : tuning.hopRange;
  }

  get hopSpeed(): number {
    const { hopSpeedBonus, minHopSpeed, maxHopSpeed } = this.#tuning;
    const isPlayer = this.#character.hasTag("player");
    return (
      this.#settings.hopSpeed ??
      (isPlayer ? clamp(this.speed + hopSpeedBonus, minHopSpeed, maxHopSpeed) : maxHopSpeed)
    );
  }

  get hesitation(): number {
    return this.#character.hasTag("player") ? this.#tuning.edgePushTicks : 0;
  }

  get inset(): number {
    return this.#settings.embarkInset ?? 0;
  }

  get swims(): boolean {
    return this.#character.hasTag("amphibious");
  }
}

/** A direction no longer than 1, so that no input walks faster than another. */
export function heldDirection(x: number, z: number): Point {
  const size = length(x, z);
  if (!Number.isFinite(size) || size < 1e-3) return { x: 0, z: 0 };
  return size > 1 ? { x: x / size, z: z / size } : { x, z };
}
