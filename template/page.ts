// The game in the browser. `npm run build` bundles it into public/page.js.
import { connect } from "keelson/client";
import { createControls, createScene } from "keelson/pixi";
import { Assets, Sprite, type Texture } from "pixi.js";
// The plugin's types, with none of its code.
import type {} from "./pearls.ts";

const status = document.getElementById("status") as HTMLElement;
// Whatever stops the page from starting, such as a missing image, is shown in place of "Joining…".
addEventListener("error", ({ error, message }) => {
  status.textContent = `${error?.message ?? message}. Reload to try again.`;
});

// The token brings this tab back as the same player.
const token = sessionStorage.getItem("token") ?? undefined;
const game = await connect(new URL(".", location.href).href, { token }).catch((error) => {
  if (error.code === "unauthorized") sessionStorage.removeItem("token");
  throw error;
});
sessionStorage.setItem("token", game.token);

const full = await Assets.load<Texture>("oyster.png");
const empty = await Assets.load<Texture>("oyster-empty.png");
for (const { source } of [full, empty]) source.scaleMode = "nearest";

// The map is drawn with its own tiles, and a prefab with no look here gets a plain one.
const scene = await createScene(game, {
  looks: {
    player: { image: "sailor.png", width: 1.6 },
    oyster(figure) {
      const sprite = figure.part("deck").addChild(new Sprite({ texture: full, anchor: 0.5 }));
      sprite.setSize(1.6);
      return () => {
        sprite.texture = figure.entity.hasTag("has_pearl") ? full : empty;
      };
    },
  },
});

createControls(scene, {
  actions: {
    open_oyster: { label: "Open the oyster" },
  },
});

scene.onFrame(() => {
  const text = `Pearls: ${game.me.fields.pearls}`;
  if (status.textContent !== text) status.textContent = text;
});
