import { bearing, distance, type Point } from "../../../shared/geometry.ts";
import { beginHop, disembarkPoint, embarkPoint, type Landing } from "../../../shared/hop.ts";
import { isBusy, type Refusal } from "../kernel/action.ts";
import type { Entity } from "../kernel/entity.ts";
import { release } from "../kernel/occupancy.ts";
import { surroundingsOf } from "./surroundings.ts";
import { adopt, gaitOf, Walker, walkStateOf } from "./walker.ts";

// Hops on command, for characters that a plugin drives. Players hop by walking at an edge.

/** The world point at which a character would land on a platform. */
export function embarkPosition(character: Entity, platform: Entity): Point {
  const inset = character.world.tuning.walking.embarkInset + character.get(Walker).embarkInset;
  return embarkPoint(platform, character.position, inset);
}

/** Starts a hop to a platform. */
export function embark(character: Entity, platform: Entity): Refusal {
  const around = surroundingsOf(character.world);
  if (!around.deck(platform.id)) return "wrong_target";
  if (character.platform === platform) return "already_done";
  if (around.isFull(platform)) return "platform_full";
  return hopTo(character, { deck: platform, point: embarkPosition(character, platform) });
}

/** Where a character would step off on its way to a world point. */
export function disembarkPosition(character: Entity, target: Point): { point: Point; distance: number } {
  const { world } = character;
  return disembarkPoint(
    character.position,
    target,
    (at) => world.terrain.isLand(at) && !world.platformAt(at),
  );
}

/** Starts a hop towards a world point. It does not ask whether there is ground to land on. */
export function disembark(character: Entity, target: Point): Refusal {
  return hopTo(character, { deck: undefined, point: disembarkPosition(character, target).point });
}

function hopTo(character: Entity, landing: Landing<Entity>): Refusal {
  if (isBusy(character) || character.get(Walker).restTicks > 0) return "busy";
  if (!character.world.terrain.contains(landing.point)) return "out_of_bounds";
  if (distance(character.position, landing.point) > gaitOf(character).hopRange) return "out_of_reach";
  release(character, "interrupted");
  const state = walkStateOf(character);
  state.rotation = bearing(character.position, landing.point) - (character.platform?.rotation ?? 0);
  beginHop(state, landing, surroundingsOf(character.world));
  adopt(character, state);
  character.wake(Walker);
  return undefined;
}
