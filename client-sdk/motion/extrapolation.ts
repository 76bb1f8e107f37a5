import { convertPoint, WORLD } from "../../shared/frames.ts";
import { distance, MAX_PLATFORM_RADIUS_U, type Point, type Pose } from "../../shared/geometry.ts";
import { type Body, gapTo } from "../../shared/shape/body.ts";
import type { Terrain } from "../../shared/terrain.ts";
import { TICK_HZ } from "../../shared/time.ts";
import type { Tuning } from "../../shared/tuning.ts";
import type { Deck, Surroundings } from "../../shared/walker.ts";
import type { Replica } from "../entity.ts";

/** A platform where it will be at some tick ahead. */
export interface ExtrapolatedDeck extends Deck {
  entity: Replica;
}

/**
 * The world as the shared walk step will meet it, from one patch. Platforms carry on as they were going. That serves
 * only to tell where a hop lands: nothing but the player's own character is ever drawn ahead of the server.
 */
export class Extrapolation implements Surroundings<ExtrapolatedDeck> {
  readonly terrain: Terrain;
  readonly tuning: Tuning["walking"];
  readonly #me: Replica;
  readonly #patchTick: number;
  readonly #decks: ExtrapolatedDeck[] = [];
  readonly #solids: Replica[] = [];
  readonly #characters: Replica[] = [];
  readonly #hasWallsAboard: boolean;

  constructor(
    entities: Iterable<Replica>,
    me: Replica,
    patchTick: number,
    terrain: Terrain,
    tuning: Tuning["walking"],
  ) {
    this.terrain = terrain;
    this.tuning = tuning;
    this.#me = me;
    this.#patchTick = patchTick;
    for (const entity of entities) {
      const { id, x, z, rotation, radius } = entity;
      if (entity.hasTag("walkableplatform"))
        this.#decks.push({ entity, id, x, z, rotation, radius, geometry: entity.geometry });
      else if (entity.hasTag("solid")) this.#solids.push(entity);
      else if (entity.hasTag("character")) this.#characters.push(entity);
    }
    this.#decks.sort((a, b) => a.id - b.id);
    this.#solids.sort((a, b) => a.id - b.id);
    this.#hasWallsAboard = this.#solids.some((solid) => solid.geometry && solid.platform);
  }

  /** Moves every deck to where it will be at a tick. */
  seek(tick: number): void {
    const ahead = tick - this.#patchTick;
    for (const deck of this.#decks) {
      const { entity } = deck;
      const rate = entity.history.rate(this.#patchTick);
      deck.x = entity.x + rate.x * ahead;
      deck.z = entity.z + rate.z * ahead;
      deck.rotation = entity.rotation + rate.rotation * ahead;
    }
  }

  deck(id: number): ExtrapolatedDeck | undefined {
    return this.#decks.find((deck) => deck.id === id);
  }

  decksNear(point: Point, reach: number): ExtrapolatedDeck[] {
    return this.decksAround(point, reach).filter((deck) => gapTo(deck, point) <= reach);
  }

  decksAround(point: Point, reach: number): ExtrapolatedDeck[] {
    return this.#decks.filter((deck) => distance(deck, point) <= reach + deck.radius);
  }

  obstaclesNear(deck: ExtrapolatedDeck | undefined): Body[] {
    return this.#solids.filter((solid) => solid.platform === deck?.entity);
  }

  decksOverhanging(deck: ExtrapolatedDeck | undefined, point: Point, reach: number): ExtrapolatedDeck[] {
    if (!this.#hasWallsAboard) return [];
    return this.decksAround(convertPoint(point, deck, WORLD), reach + MAX_PLATFORM_RADIUS_U);
  }

  motionOf({ entity }: ExtrapolatedDeck): Pose {
    const { x, z, rotation } = entity.history.rate(this.#patchTick);
    return { x: x * TICK_HZ, z: z * TICK_HZ, rotation: rotation * TICK_HZ };
  }

  isBoat({ entity }: ExtrapolatedDeck): boolean {
    return entity.hasTag("boat");
  }

  hasRim({ entity }: ExtrapolatedDeck): boolean {
    return !entity.hasTag("no_rim");
  }

  /** As on the server, characters that are hopping to a deck count towards its capacity. */
  isFull({ entity }: ExtrapolatedDeck): boolean {
    const { capacity } = entity.fields;
    if (entity.hasTag("walkableplatform_full") && (capacity === undefined || this.#me.platform !== entity))
      return true;
    const others = this.#characters.filter(
      (each) => each !== this.#me && (each.platform === entity || each.fields.hopDeck === entity.id),
    );
    return capacity !== undefined && others.length >= capacity;
  }
}
