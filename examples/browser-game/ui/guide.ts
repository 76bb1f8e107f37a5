import type { ActionName, Entity, Game } from "keelson/client";
import type { Controls } from "keelson/pixi";
import { ifAllowed } from "../identity.ts";
import { distance } from "../maths.ts";
import { hasSea } from "../scene/sea-textures.ts";
import { byId, isTouch, setText } from "./dom.ts";

const DONE_KEY = "keelson.guided";
const FAREWELL_MS = 9000;
const STEPS = 4;

interface Advice {
  step: number;
  words: string;
  goal?: Entity;
}

/** Gets a newcomer under sail. It goes by the state of the world, so steps can be taken in any order, or undone. */
export class Guide {
  /** What the player should go to. */
  goal: Entity | undefined;
  readonly #game: Game;
  readonly #controls: Controls;
  #active = !ifAllowed(() => localStorage.getItem(DONE_KEY));
  #endsAt: number | undefined;

  constructor(game: Game, controls: Controls) {
    this.#game = game;
    this.#controls = controls;
    byId("guide-skip").onclick = () => this.#end();
    byId("guide-again").onclick = () => {
      this.#active = true;
    };
  }

  update(): void {
    if (this.#endsAt !== undefined && performance.now() > this.#endsAt) this.#end();
    const advice = this.#active && hasSea(this.#game.terrain) ? this.#advise() : undefined;
    this.goal = advice?.goal;
    byId("guide").hidden = !advice;
    if (!advice) return;
    setText(byId("guide-step"), advice.step > STEPS ? "✓" : `${advice.step}/${STEPS}`);
    setText(byId("guide-words"), advice.words);
  }

  #end(): void {
    this.#active = false;
    this.#endsAt = undefined;
    ifAllowed(() => localStorage.setItem(DONE_KEY, "yes"));
  }

  #advise(): Advice {
    const game = this.#game;
    const { course } = this.#controls;
    const [keys, click] = isTouch() ? ["the stick", "tap"] : ["W A S D", "click"];
    if (course !== undefined || this.#endsAt !== undefined) {
      this.#endsAt ??= performance.now() + FAREWELL_MS;
      return {
        step: STEPS + 1,
        words: "You are sailing! The anchor stops you. Mind the rocks, and look for glints below.",
      };
    }

    const gap = (entity: Entity): number => distance(entity.position, game.me.position);
    const afloat = [...game.entities.values()]
      .filter((entity) => entity.platform?.hasTag("boat") && !entity.hasTag("burnt"))
      .sort((a, b) => gap(a) - gap(b));
    const masts = afloat.filter((entity) => entity.fields.openness !== undefined);
    const mast = masts.find((each) => each.platform === game.me.platform);
    if (!mast) {
      const goal = masts[0]?.platform;
      const words = goal
        ? `Walk to the sailing boat with ${keys}. Keep going at the edge to hop aboard.`
        : `Walk with ${keys}. There is no sailing boat in sight, but any boat can be rowed.`;
      return { step: 1, words, goal };
    }

    const aboard = afloat.filter((entity) => entity.platform === mast.platform);
    const anchor = aboard.find((entity) => entity.hasTag("anchor_lowered"));
    const wheel = aboard.find((entity) => entity.hasTag("steeringwheel"));
    if (anchor) return this.#task(2, anchor, "anchor", "raise_anchor", "raise the anchor");
    if (!mast.fields.openness) return this.#task(2, mast, "mast", "open_sail", "open the sail");
    if (game.me.hasTag("steeringboat"))
      return { step: 4, words: `Steer with ${keys}, or ${click} where you want to go.` };
    if (wheel?.actions.has("take_wheel"))
      return this.#task(3, wheel, "wheel", "take_wheel", "take the wheel");
    return { step: 3, words: `There is no free wheel here, so ${click} the water to row.` };
  }

  #task(step: number, goal: Entity, noun: string, action: ActionName, deed: string): Advice {
    const offer = this.#controls.offers.find((each) => each.action === action);
    if (!offer) return { step, goal, words: `Walk right up to the ${noun}, to ${deed}.` };
    return { step, goal, words: isTouch() ? `Tap “${offer.label}”.` : `Press ${offer.key} to ${deed}.` };
  }
}
