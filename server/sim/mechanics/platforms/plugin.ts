import { announceTags, definePlugin, type Entity } from "../../kernel/index.ts";
import { Fixed } from "./fixed.ts";
import { putDown, updateMembership } from "./membership.ts";
import { Spin, Travel } from "./motion.ts";
import { surplusAboard, WalkablePlatform } from "./platform.ts";
import { deck, seaStack, wall } from "./prefabs.ts";
import { aroundPlatform, IGNORE_TAGS, isInWrongFrame, isOver } from "./riders.ts";
import { Solid } from "./solid.ts";
import { PlatformUids } from "./uid-index.ts";

/** A deck's count of characters may have changed. It may be full, and one who overfills it is turned away. */
function checkCapacity(character: Entity): void {
  const { platform } = character;
  if (!platform) return;
  announceTags(platform);
  if (!character.hasTag("character") || surplusAboard(platform) <= 0) return;
  character.world.unsettle(character);
  // The membership phase may be over for this tick, so the deck is marked for its `changed` hook.
  platform.edit(WalkablePlatform);
}

function tagChanged(entity: Entity, tag: string): void {
  if (IGNORE_TAGS.includes(tag) || (tag === "solid" && entity.has(Fixed) && isInWrongFrame(entity)))
    entity.world.unsettle(entity);
  if (tag === "character") checkCapacity(entity);
}

function spawned(entity: Entity): void {
  // A game may spawn some walls first, and straight afterwards the deck that is to carry them.
  if (entity.has(WalkablePlatform))
    for (const part of aroundPlatform(entity)) if (part.isAwake(Fixed) && isOver(part, entity)) putDown(part);
  putDown(entity);
}

export const platforms = definePlugin({
  name: "platforms",
  components: [WalkablePlatform, Spin, Travel, Solid, Fixed],
  resources: [PlatformUids],
  prefabs: [seaStack, deck, wall],
  tags: ["walkableplatform", "walkableplatform_full", "solid"],
  // The kernel goes by these tags and the mechanics by the component, so the tags cannot stand alone.
  reservedTags: ["walkableplatform", "walkableplatform_full"],
  // Only what has moved is looked at: a platform takes in what it has come under, and anything else finds what is beneath it.
  moved: (entity) => updateMembership(entity, false),
  on: {
    spawned,
    teleported(entity) {
      // A boat may yet have to make room for itself, and takes nothing aboard until it has.
      if (entity.has(WalkablePlatform)) entity.world.unsettle(entity);
      else putDown(entity);
    },
    frame_changed(entity, { from }) {
      if (from) announceTags(from);
      entity.drop(Fixed);
      checkCapacity(entity);
      if (isInWrongFrame(entity)) entity.world.unsettle(entity);
    },
    tag_added: tagChanged,
    tag_removed: tagChanged,
  },
});
