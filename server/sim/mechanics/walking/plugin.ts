import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import { clampToWorld } from "../../../../shared/limits.ts";
import type { Entity, ServerEvents } from "../../kernel/index.ts";
import { askToLeave, defineAction, definePlugin, isBusy, isPinned, z } from "../../kernel/index.ts";
import { whyNoRoomAboard } from "./capacity.ts";
import { clearIfResized, clearNow, clearWayFor, noteObstacle, noteSizes } from "./clearing.ts";
import { canStand, findFooting, spotAside } from "./footing.ts";
import { whyNotGetUp } from "./getting-up.ts";
import { Leap, leapTo } from "./leap.ts";
import { cancelHop, Walker } from "./walker.ts";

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
    spotAside(character) ??
    (isPinned(place) ? convertPoint(place.host.position, WORLD, platform) : undefined);
  if (spot) leapTo(character, clampToWorld(spot), world.tuning.seats.hopTicks, "clear");
}

export const walking = definePlugin({
  name: "walking",
  needs: ["platforms"],
  components: [Leap, Walker],
  actions: [releaseAction],
  tags: ["character", "walking", "hopping", "airborne", "leaping"],
  reservedTags: ["leaping"],
  busyTags: ["hopping"],
  events: { start_embark_movement: "viewers", done_embark_movement: "viewers", hop_refused: "self" },
  veto: { release: whyNotGetUp },
  whyNotBoard: whyNoRoomAboard,
  moved(entity) {
    if (entity.hasTag("solid")) clearWayFor(entity);
    if (entity.has(Walker)) clearNow(entity);
  },
  on: {
    spawned(entity) {
      if (entity.hasTag("solid")) clearWayFor(entity);
    },
    released: stepClear,
    settled(entity) {
      if (entity.hasTag("solid")) clearIfResized(entity);
    },
    frame_changed(entity) {
      if (entity.hasTag("solid")) noteObstacle(entity);
    },
    tag_added(entity, tag) {
      if (tag === "solid") noteObstacle(entity);
    },
  },
  loaded: (world) => noteSizes(world.entities.values()),
});
