import { connect, type Game } from "keelson/client";
import { Crew } from "./crew/crew.ts";
import { joinOptions, keepIdentity } from "./identity.ts";
import { Controls } from "./play/controls.ts";
import { Sailor } from "./play/sailor.ts";
import type { Camera } from "./scene/camera.ts";
import { createRenderer, Scene } from "./scene/scene.ts";
import { actionBar } from "./ui/action-bar.ts";
import { boatCard } from "./ui/boat-card.ts";
import { chart } from "./ui/chart.ts";
import { byId, followInputDevice } from "./ui/dom.ts";
import { Guide } from "./ui/guide.ts";
import { announce, say, showFailure } from "./ui/notices.ts";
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
/** After a stall, animations go on from where they were. */
const MAX_FRAME_SECONDS = 0.25;

async function start(): Promise<void> {
  const url = new URL(".", location.href).href;
  const canvas = byId<HTMLCanvasElement>("sea");
  const renderer = await createRenderer(canvas);
  const game = await connect(url, joinOptions());
  keepIdentity(game);
  announce(game);
  setUpToolbar(game, new Crew(url, game));

  const scene = new Scene(game, renderer);
  const sailor = new Sailor(game, say);
  const controls = new Controls(sailor, scene, canvas);
  const guide = new Guide(sailor, controls);
  const panel = new Panel(game);
  const displays = [actionBar(sailor, controls), boatCard(game)];
  const { markers, camera } = scene;
  let [frames, drawnAt] = [0, performance.now()];
  window.keelson = { game, camera };

  const draw = (): void => {
    const now = performance.now();
    game.update();
    markers.site = sailor.site;
    markers.course = sailor.course;
    scene.draw(now / 1000, Math.min(MAX_FRAME_SECONDS, (now - drawnAt) / 1000));
    [frames, drawnAt] = [frames + 1, now];
    if (game.connection !== "closed") requestAnimationFrame(draw);
  };
  draw();
  byId("curtain").hidden = true;

  setInterval(() => {
    controls.update();
    guide.update();
    panel.update(controls.pointedAt, frames);
    for (const display of displays) display();
    markers.focus = controls.offers.find(({ key }) => key === "E")?.target;
    markers.seats = game.prompts().flatMap(({ action, target }) => (action === "sit" ? [target] : []));
    markers.goal = guide.goal;
  }, HUD_MS);
  setInterval(chart(game), CHART_MS);
}

followInputDevice();
start().catch(showFailure);
