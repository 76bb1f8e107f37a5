import { connect, type Game } from "keelson/client";
import { type Camera, createControls } from "keelson/pixi";
import { itemArt } from "./art/items.ts";
import { Crew } from "./crew/crew.ts";
import { Guide } from "./guide/guide.ts";
import { joinOptions, keepIdentity, keepWorldInAddress } from "./identity.ts";
import { pointAt, pointToGate } from "./scene/pointer.ts";
import { drawWorld } from "./scene/world.ts";
import { boatCard } from "./ui/boat-card.ts";
import { chart } from "./ui/chart.ts";
import { byId } from "./ui/dom.ts";
import { gateOf } from "./ui/landmarks.ts";
import { announce, showFailure } from "./ui/notices.ts";
import { Panel } from "./ui/panel.ts";
import { setUpToolbar } from "./ui/toolbar.ts";

declare global {
  interface Window {
    /** For trying the client library from the browser's console. */
    keelson: { game: Game; camera: Camera };
  }
}

const HUD_MS = 80;
const CHART_MS = 500;

/** The first call is made at once, so that the page is whole, and has seen its harbour, when the curtain lifts. */
function every(ms: number, update: () => void): void {
  update();
  setInterval(update, ms);
}

async function start(): Promise<void> {
  const url = new URL(".", location.href).href;
  const game = await connect(url, joinOptions());
  keepIdentity(game);
  keepWorldInAddress(game);
  const scene = await drawWorld(game, byId<HTMLCanvasElement>("sea"));
  const controls = createControls(scene, { icon: (prefab) => itemArt(prefab).icon() });
  announce(game, controls);
  setUpToolbar(game, new Crew(url, game), controls);

  const guide = new Guide(game, controls);
  const panel = new Panel(game);
  const showBoat = boatCard(game);
  let frames = 0;
  scene.onFrame(() => frames++);
  pointAt(scene, () => guide.goal);
  const findGate = gateOf(game);
  pointToGate(scene, () => (!guide.isOpen && game.me.hasTag("steeringboat") ? findGate() : undefined));
  every(HUD_MS, () => {
    guide.update();
    panel.update(controls.pointedAt, frames);
    showBoat();
  });
  every(CHART_MS, chart(game, findGate));
  window.keelson = { game, camera: scene.camera };
  byId("curtain").hidden = true;
}

start().catch(showFailure);
