import type { Game } from "keelson/client";
import { distance, type Entity, type Simulation } from "keelson/sim";
import { expect } from "vitest";
import { offeredActions } from "../../server/sim/kernel/commands/action.ts";
import { fieldsOf } from "../../server/sim/kernel/entities/fields.ts";
import { MAX_QUIET_TICKS } from "../../shared/protocol.ts";

const VIEW_U = 64;
const OUTER_VIEW_U = 72;

/** How far things can close between two refreshes of a view. */
const STALE_U = 6;

const rounded = (value: unknown) => (typeof value === "number" ? expect.closeTo(value, 2) : value);

/** Asserts that all a client sees is as the server has it, and that it sees what it should. */
export function expectViewToMatch(
  game: Game,
  world: Simulation,
  { radius = VIEW_U, outer = OUTER_VIEW_U } = {},
) {
  // A client whose view is still is not told of every tick.
  expect(world.tick - game.tick).toBeGreaterThanOrEqual(0);
  expect(world.tick - game.tick).toBeLessThan(MAX_QUIET_TICKS);
  const here = world.entity(game.me.id)!.position;
  const gap = (entity: Entity) => {
    const root = entity.platform ?? entity;
    return distance(root, here) - root.radius;
  };
  for (const entity of world.entities.values()) {
    const seen = game.entities.has(entity.id);
    if (entity.inLimbo || gap(entity) > outer + STALE_U) expect(seen, `${entity} is out of view`).toBe(false);
    else if (gap(entity) < radius - STALE_U) expect(seen, `${entity} is in view`).toBe(true);
    if (entity.platform)
      expect(seen, `${entity} comes with its platform`).toBe(game.entities.has(entity.platform.id));
  }
  for (const seen of game.entities.values()) {
    const real = world.entity(seen.id);
    expect(real, `${seen.prefab} ${seen.id} exists`).toBeDefined();
    expect({
      prefab: seen.prefab,
      platform: seen.platform?.id,
      ...seen.position,
      radius: seen.radius,
      tags: seen.tags,
      fields: seen.fields,
      actions: Object.fromEntries(seen.actions),
    }).toEqual({
      prefab: real!.prefab,
      platform: real!.platform?.id,
      x: rounded(real!.position.x),
      z: rounded(real!.position.z),
      radius: rounded(real!.radius),
      tags: real!.tags,
      fields: Object.fromEntries([...fieldsOf(real!)].map(([name, value]) => [name, rounded(value)])),
      actions: Object.fromEntries([...offeredActions(real!)].map(([name, reach]) => [name, rounded(reach)])),
    });
  }
}
