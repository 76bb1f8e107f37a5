import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Component, Entity, Point, Refusal } from "../../kernel/index.ts";
import {
  bearing,
  defineComponent,
  definePrefab,
  distance,
  isPoint,
  ORIGIN,
  rimAt,
  TICK_S,
  z,
} from "../../kernel/index.ts";
import { changeHealth, Health } from "../vitals/index.ts";
import { keepOnDeck } from "../walking/footing.ts";
import { Burnable, ignite } from "./burnable.ts";

const FIRE_POINT_U = 2.5;
const FIRE_RADIUS_U = 0.5;
const FIRE_DIRECTIONS: readonly Point[] = [
  ORIGIN,
  { x: 1, z: 0 },
  { x: -1, z: 0 },
  { x: 0, z: 1 },
  { x: 0, z: -1 },
];

/**
 * Gives a deck five points that can burn: its centre, and 2.5 u each way along both axes. The points lie nearer the
 * centre where the rim is closer than that.
 *
 * Each burning point costs the deck `damagePerSecond` health until it is put out. Fires cost a stowed deck nothing.
 */
export const FlammableDeck = defineComponent({
  name: "flammable_deck",
  data: z.object({ damagePerSecond: z.number().min(0) }),
  requires: [Health],
});

const goOut = (fire: Entity): void => fire.world.remove(fire);

/** Burns the deck that it stands on, except while that deck is stowed. */
export const DeckFire: Component<object> = defineComponent({
  name: "deck_fire",
  data: z.object({}),
  requires: [Burnable],
  tick: {
    components(fire) {
      const deck = fire.platform;
      if (deck?.inLimbo) fire.sleep(DeckFire);
      else if (deck?.has(FlammableDeck))
        changeHealth(deck, -deck.get(FlammableDeck).damagePerSecond * TICK_S);
      else goOut(fire);
    },
  },
  on: { onextinguish: goOut, onsink: goOut, exitlimbo: (fire) => fire.wake(DeckFire) },
});

/** @prefab deck_fire A fire on a deck, which costs the boat health until someone puts it out. */
export const deckFire = definePrefab({
  name: "deck_fire",
  build(fire) {
    fire.radius = FIRE_RADIUS_U;
    fire.add(Burnable, { seconds: null });
    fire.add(DeckFire);
    ignite(fire);
  },
});

/** The fire points that are not burning, in the deck's frame. On a small deck they lie nearer the centre. */
export function unlitFirePoints(deck: Entity): Point[] {
  const fires = deck.ridersWith(DeckFire);
  return FIRE_DIRECTIONS.map((way) => {
    const out = Math.min(FIRE_POINT_U, rimAt(deck, bearing(ORIGIN, way)).reach - FIRE_RADIUS_U);
    return keepOnDeck(deck, { x: way.x * out + 0, z: way.z * out + 0 }, FIRE_RADIUS_U / 2);
  }).filter((point) => fires.every((fire) => distance(fire, point) > 0.01));
}

/**
 * Lights a deck's unlit fire point that is nearest to a world point.
 *
 * Refuses with `wrong_target` if the deck cannot burn, `no_such_entity` if it is stowed, and `burning` if every point
 * is lit. Throws for a bad point.
 */
export function igniteDeck(deck: Entity, near: Point): Refusal {
  if (!deck.has(FlammableDeck)) return "wrong_target";
  if (!isPoint(near)) throw new Error(`Cannot ignite ${deck} near (${near.x}, ${near.z})`);
  if (deck.inLimbo) return "no_such_entity";
  const [point] = unlitFirePoints(deck)
    .map((local) => convertPoint(local, deck, WORLD))
    .sort((a, b) => distance(a, near) - distance(b, near));
  if (!point) return "burning";
  deck.world.spawn("deck_fire", point);
  return undefined;
}
