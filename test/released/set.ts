// The map and the plugin that scenes are played with.
import type { Component, Pose, WorldMap } from "../../server/sim/index.ts";
import type { Sim } from "./recorder.ts";

/**
 * Land from x = -40 to a shore at x = 0, with a headland out to x = 8 between z = 16 and 24, and an islet from
 * (12, -32) to (20, -24). The water is shallow to x = 8, deep from x = 28 to 40, and basic elsewhere.
 */
export function coast(sim: Sim): WorldMap {
  const tiles = sim.encodeTiles(20, 20, (column, row) => {
    const [x, z] = [column * 4 - 38, row * 4 - 38];
    if (x < 0 || (x < 8 && z > 16 && z < 24) || (x > 12 && x < 20 && z > -32 && z < -24)) return "land";
    return x < 8 ? "shallow" : x > 28 ? "deep" : "basic";
  });
  const bounds = { minX: -256, minZ: -256, maxX: 256, maxZ: 256 };
  return {
    terrain: { bounds, origin: { x: -40, z: -40 }, columns: 20, rows: 20, tiles, outside: "basic" },
    spawnPoints: [{ x: -30.3, z: -30.7 }],
    objects: [],
  };
}

function defineGame(sim: Sim) {
  const data = sim.z.object({ x: sim.z.number(), z: sim.z.number(), rotation: sim.z.number() });
  const mover = (name: string, declaresVelocity: boolean) => {
    const component: Component<Pose> = sim.defineComponent({
      name,
      data,
      ...(declaresVelocity ? { velocity: (rate) => ({ ...rate }) } : {}),
      tick: {
        motion(deck) {
          const { x, z, rotation } = deck.get(component);
          const to = { x: deck.x + x * sim.TICK_S, z: deck.z + z * sim.TICK_S };
          deck.moveTo(to, deck.rotation + rotation * sim.TICK_S);
        },
      },
    });
    return component;
  };
  /** Moves a platform, and leaves the simulation to measure how. */
  const Glide = mover("glide", false);
  /** Moves a platform, and declares its velocity. */
  const Motor = mover("motor", true);
  return { Glide, Motor, plugins: [sim.definePlugin({ name: "scenes", components: [Glide, Motor] })] };
}

export type Game = ReturnType<typeof defineGame>;

const games = new WeakMap<Sim, Game>();

export function gameFor(sim: Sim): Game {
  if (!games.has(sim)) games.set(sim, defineGame(sim));
  return games.get(sim)!;
}

/** A rectangle, as the text of the property `shape`. */
export const box = (minX: number, minZ: number, maxX: number, maxZ: number): string =>
  `${minX},${minZ} ${maxX},${minZ} ${maxX},${maxZ} ${minX},${maxZ}`;

export const L_SHAPE = `${box(-5, -4, 5, -1)};${box(-5, -1, -2, 4)}`;
export const RING = [box(-5, -5, 5, -2), box(-5, 2, 5, 5), box(-5, -2, -2, 2), box(2, -2, 5, 2)].join(";");
