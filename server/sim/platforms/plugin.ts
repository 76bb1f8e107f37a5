import type { Entity } from "../kernel/entity.ts";
import { definePlugin } from "../kernel/plugin.ts";
import { IGNORE_TAGS, settle, updateMembership } from "./membership.ts";
import { checkLoadedPlatforms, refreshFull, Spin, WalkablePlatform } from "./platform.ts";
import { Solid, seaStack } from "./solid.ts";
import { checkLoadedUids, PlatformUids } from "./uids.ts";

function tagChanged(entity: Entity, tag: string): void {
  if (IGNORE_TAGS.includes(tag)) entity.world.unsettle(entity);
  if (tag === "character" && entity.platform?.has(WalkablePlatform)) refreshFull(entity.platform);
}

export const platforms = definePlugin({
  name: "platforms",
  components: [WalkablePlatform, Spin, Solid],
  resources: [PlatformUids],
  prefabs: [seaStack],
  tags: ["walkableplatform", "walkableplatform_full", "solid"],
  tick: { membership: updateMembership },
  on: {
    spawned: (entity) => settle(entity, true),
    teleported(entity) {
      // A boat may yet have to make room for itself, and takes nothing aboard until it has.
      if (entity.has(WalkablePlatform)) entity.world.unsettle(entity);
      else settle(entity, true);
    },
    frame_changed(entity, { from }) {
      for (const platform of [from, entity.platform])
        if (platform?.has(WalkablePlatform)) refreshFull(platform);
    },
    tag_added: tagChanged,
    tag_removed: tagChanged,
  },
  loaded(world) {
    checkLoadedPlatforms(world);
    checkLoadedUids(world);
  },
});
