import type { Entity, Game } from "keelson/client";
import { byId, element, listIn, setText } from "./dom.ts";

const SAMPLE_MS = 1000;
const JITTER_SHARE = 0.2;

const perSecond = (bytes: number): string =>
  bytes < 1000 ? `${Math.round(bytes)} B/s` : `${(bytes / 1000).toFixed(1)} kB/s`;

function inWords(value: unknown): string {
  if (typeof value === "number") return String(+value.toFixed(2));
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** The network's switches and figures, and a look inside the entity under the pointer. */
export class Panel {
  readonly #game: Game;
  readonly #showTags = listIn(byId("tags"));
  #sample: { at: number; frames: number; bytesReceived: number; bytesSent: number } | undefined;

  constructor(game: Game) {
    this.#game = game;
    const [panel, toggle] = [byId("panel"), byId("panel-toggle")];
    toggle.onclick = () => {
      panel.hidden = !panel.hidden;
      toggle.ariaExpanded = String(!panel.hidden);
      this.#sample = undefined;
    };

    const lag = byId<HTMLInputElement>("lag");
    lag.oninput = () => {
      const [ms, jitter] = [lag.valueAsNumber, Math.round(lag.valueAsNumber * JITTER_SHARE)];
      game.simulateLag(ms, jitter);
      setText(byId("lag-value"), ms > 0 ? `${ms} ± ${jitter} ms` : "none");
    };
    for (const name of ["movementPrediction", "boatCamera"] as const) {
      const box = byId<HTMLInputElement>(name);
      box.checked = game[name];
      box.onchange = () => {
        game[name] = box.checked;
      };
    }
  }

  /** `frames` is the count of all those drawn so far. */
  update(pointedAt: Entity | undefined, frames: number): void {
    // Reading the network's figures costs pings, which a closed panel has no use for.
    if (byId("panel").hidden) return;
    this.#measure(frames);
    const { name, ...fields } = pointedAt?.fields ?? {};
    const tags = [...(pointedAt?.tags ?? [])].sort();
    const title = pointedAt && `${pointedAt.prefab} #${pointedAt.id}${name ? ` “${name}”` : ""}`;
    const lines = Object.entries(fields).map(([field, value]) => `${field}: ${inWords(value)}`);
    setText(byId("pointed"), title ?? "Point at something to see its tags.");
    setText(byId("fields"), lines.join("\n"));
    this.#showTags(tags, () => tags.map((tag) => element("li", "", tag)));
  }

  #measure(frames: number): void {
    const [at, last] = [performance.now(), this.#sample];
    if (last && at - last.at < SAMPLE_MS) return;
    const { roundTripMs, bytesReceived, bytesSent } = this.#game.network;
    this.#sample = { at, frames, bytesReceived, bytesSent };
    setText(byId("round-trip"), `${Math.round(roundTripMs)} ms`);
    setText(byId("in-view"), String(this.#game.entities.size));
    if (!last) return;
    const seconds = (at - last.at) / 1000;
    setText(byId("received"), perSecond((bytesReceived - last.bytesReceived) / seconds));
    setText(byId("sent"), perSecond((bytesSent - last.bytesSent) / seconds));
    setText(byId("frame-rate"), String(Math.round((frames - last.frames) / seconds)));
  }
}
