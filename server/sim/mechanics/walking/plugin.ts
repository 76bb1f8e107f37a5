import type { Entity, ServerEvents } from "../../kernel/index.ts";
import {
  askToLeave,
  bodyInWorld,
  defineAction,
  definePlugin,
  gapTo,
  isBusy,
  isPinned,
  toLocal,
  z,
} from "../../kernel/index.ts";
import { isWall, Solid } from "../platforms/index.ts";
import { whyNoRoomAboard } from "./capacity.ts";
import { canStand, findFooting, stepAside, withinLimits } from "./footing.ts";
import { Leap, leapTo } from "./leap.ts";
import { cancelHop, Walker } from "./walker.ts";
import { trackWall } from "./walls-aboard.ts";

/** A character of a larger radius is pushed only once a wall is nearer its centre than this. */
const WIDEST_BODY_U = 2;

const isWindingUp = (character: Entity): boolean => (character.find(Walker)?.hop?.windUp ?? 0) > 0;

/** Gives up the place held, or calls off a hop that has not left the ground. */
const releaseAction = defineAction({
  name: "release",
  args: z.strictObject({}),
  keepsPlace: true,
  whileBusy: true,
  whyNot: ({ actor }) => (isBusy(actor) && !isWindingUp(actor) ? "busy" : undefined),
  run({ actor }) {
    if (!isWindingUp(actor)) return askToLeave(actor);
    cancelHop(actor);
    return undefined;
  },
});

/** However a place is lost, nobody is left over the rim or inside a pool's wall. */
function stepClear(character: Entity, { place }: ServerEvents["released"]): void {
  if (character.removed) return;
  if (character.find(Leap)?.way === "on") character.drop(Leap);
  if (character.has(Leap)) {
    // A character in mid-leap goes on to its safe spot, and its landing must not end the next place that it takes.
    character.edit(Leap).way = "clear";
    return;
  }
  const { world, platform, radius } = character;
  if (canStand(world, platform, character, radius)) return;
  // With no room anywhere, the host's own spot is at least not the sea.
  const spot =
    findFooting(character, character, radius, character.rotation) ??
    (isPinned(place) ? toLocal(platform, place.host.position) : undefined);
  if (spot) leapTo(character, withinLimits(spot), world.tuning.seats.hopTicks, "clear");
}

/** A wall that appears, moves or grows pushes aside those whom it comes upon. */
function clearWayFor(wall: Entity): void {
  if (!isWall(wall) || wall.inLimbo || wall.removed) return;
  // Those on other boats can step aside only from a wall that is known.
  trackWall(wall);
  const body = bodyInWorld(wall);
  for (const other of wall.world.near(body, wall.radius + WIDEST_BODY_U))
    if (other.has(Walker) && gapTo(body, other.position) < other.radius) stepAside(other);
}

export const walking = definePlugin({
  name: "walking",
  needs: ["platforms"],
  components: [Leap, Walker],
  actions: [releaseAction],
  tags: ["character", "walking", "hopping", "airborne", "leaping", "place_locked"],
  busyTags: ["hopping"],
  events: { start_embark_movement: "viewers", done_embark_movement: "viewers", hop_refused: "self" },
  whyNotBoard: whyNoRoomAboard,
  moved: clearWayFor,
  on: {
    spawned: clearWayFor,
    released: stepClear,
    settled(entity) {
      if (entity.platform && entity.hasTag("solid")) trackWall(entity);
    },
    frame_changed(entity) {
      if (entity.hasTag("solid")) trackWall(entity);
    },
    tag_added(entity, tag) {
      if (tag === "leaping" && !entity.has(Leap)) entity.removeTag(tag);
      if (tag === "place_locked" && !entity.occupying) entity.removeTag(tag);
      if (tag === "solid") trackWall(entity);
    },
    tag_removed(entity, tag) {
      if (tag === "solid") trackWall(entity);
    },
  },
  loaded(world) {
    for (const solid of world.entitiesWith(Solid)) trackWall(solid);
  },
});
