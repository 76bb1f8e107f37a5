import { definePlugin, type Entity } from "../../kernel/index.ts";
import { updateMembership } from "./membership.ts";
import { refreshFull, Spin, surplusAboard, WalkablePlatform } from "./platform.ts";
import { deck, seaStack, wall } from "./prefabs.ts";
import { IGNORE_TAGS, isInWrongFrame } from "./riders.ts";
import { Solid } from "./solid.ts";
import { PlatformUids } from "./uid-index.ts";

/** The kernel goes by these tags and the mechanics by the components, so a tag cannot stand alone. */
function dropStrayTags(entity: Entity): void {
  if (entity.has(WalkablePlatform)) return;
  entity.removeTag("walkableplatform");
  entity.removeTag("walkableplatform_full");
}

/** A character has come aboard its deck, or has stopped being one. */
function countAgain(character: Entity): void {
  const { platform } = character;
  if (!platform?.has(WalkablePlatform)) return;
  refreshFull(platform);
  if (!character.hasTag("character") || surplusAboard(platform) <= 0) return;
  character.world.unsettle(character);
  // The membership phase may be over for this tick, so the deck is marked for its `changed` hook.
  platform.edit(WalkablePlatform);
}

function tagChanged(entity: Entity, tag: string): void {
  if (IGNORE_TAGS.includes(tag)) entity.world.unsettle(entity);
  if (tag === "character") countAgain(entity);
  if (tag.startsWith("walkableplatform")) dropStrayTags(entity);
}

export const platforms = definePlugin({
  name: "platforms",
  components: [WalkablePlatform, Spin, Solid],
  resources: [PlatformUids],
  prefabs: [seaStack, deck, wall],
  tags: ["walkableplatform", "walkableplatform_full", "solid"],
  // Only what has moved is looked at: a platform takes in what it has come under, and anything else finds what is beneath it.
  moved: (entity) => updateMembership(entity, false),
  on: {
    spawned: (entity) => updateMembership(entity),
    teleported(entity) {
      // A boat may yet have to make room for itself, and takes nothing aboard until it has.
      if (entity.has(WalkablePlatform)) entity.world.unsettle(entity);
      else updateMembership(entity);
    },
    frame_changed(entity, { from }) {
      if (from?.has(WalkablePlatform)) refreshFull(from);
      countAgain(entity);
      if (isInWrongFrame(entity)) entity.world.unsettle(entity);
    },
    tag_added: tagChanged,
    tag_removed: tagChanged,
  },
  loaded(world) {
    for (const entity of world.entities.values()) dropStrayTags(entity);
  },
});
