import { embarkPoint } from "../../../../shared/flight.ts";
import { convertAngle, WORLD } from "../../../../shared/frames.ts";
import { disembarkPoint, type Landing, planHop, whyNotHop } from "../../../../shared/hop.ts";
import type { Entity, Point, Refusal } from "../../kernel/index.ts";
import { bearing, bodyInWorld, checkArgument, distance, giveUpPlace, isBusy } from "../../kernel/index.ts";
import { surroundingsOf } from "./surroundings.ts";
import { adopt, gaitOf, vector, Walker, walkStateOf } from "./walker.ts";

// Hops on command, for characters that a plugin drives. Players hop by walking at an edge.

/** Returns the world point at which `embark` would land a character on a platform. */
export function embarkPosition(character: Entity, platform: Entity): Point {
  const inset = character.world.tuning.walking.embarkInset + character.get(Walker).embarkInset;
  return embarkPoint(bodyInWorld(platform), character.position, inset);
}

/**
 * Starts a character's hop on to a platform.
 *
 * The hop is refused if it could not succeed with every deck moving on as it is: `out_of_reach`, `blocked` by an
 * obstacle, or `platform_full`. It is also refused if the character is `busy`, is aboard already, or may not leave its
 * place.
 */
export function embark(character: Entity, platform: Entity): Refusal {
  const around = surroundingsOf(character.world);
  if (around.deck(platform.id) !== platform) return "wrong_target";
  if (character.platform === platform) return "already_done";
  if (around.isFull(platform, character.id)) return "platform_full";
  return beginHop(character, { deck: platform, point: embarkPosition(character, platform) });
}

/**
 * Returns the world point at which `disembark` would land a character that heads for `target`. Throws for a point that
 * is not finite.
 */
export function disembarkPosition(character: Entity, target: Point): { point: Point; distance: number } {
  checkArgument(character, "target", vector, target);
  const { world } = character;
  return disembarkPoint(
    character.position,
    target,
    (at) => world.terrain.isLand(at) && !world.platformAt(at),
  );
}

/**
 * Starts a character's hop towards a world point. The hop is shortened to 4 u if there is free land at that distance.
 *
 * It is refused as `embark` is, but nothing checks that there is ground to land on. Throws for a point that is not
 * finite.
 */
export function disembark(character: Entity, target: Point): Refusal {
  return beginHop(character, { deck: undefined, point: disembarkPosition(character, target).point });
}

/**
 * Starts a character's hop to exactly this world point, even if that is in the sea. It refuses and throws as
 * `disembark` does.
 */
export function hopTo(character: Entity, point: Point): Refusal {
  checkArgument(character, "point", vector, point);
  return beginHop(character, { deck: undefined, point });
}

function beginHop(character: Entity, landing: Landing<Entity>): Refusal {
  if (character.inLimbo) return "no_such_entity";
  if (isBusy(character) || character.get(Walker).restTicks > 0) return "busy";
  if (!character.world.terrain.contains(landing.point)) return "out_of_bounds";
  const gait = gaitOf(character);
  // The slack is for a point that was itself worked out to lie at the full range.
  if (distance(character.position, landing.point) > gait.hopRange + 1e-9) return "out_of_reach";
  const around = surroundingsOf(character.world);
  const standing = walkStateOf(character);
  const hop = planHop(standing, landing, around);
  const refusal = whyNotHop(standing, hop, gait, around) ?? giveUpPlace(character);
  if (refusal) return refusal;
  // Game code that heard of the release may have removed it.
  if (!character.has(Walker) || character.inLimbo) return "no_such_entity";

  const rotation = convertAngle(bearing(character.position, landing.point), WORLD, character.platform);
  adopt(character, { ...walkStateOf(character), rotation, pushTicks: 0, hop });
  character.wake(Walker);
  return undefined;
}
