import type { Entity, Game } from "keelson/client";
import type { Controls } from "keelson/pixi";
import { ifAllowed } from "../identity.ts";
import { hasSea } from "../scene/sea-textures.ts";
import { byId, isTouch, setText } from "../ui/dom.ts";
import { type Advice, advance, advise, type Progress, STEPS } from "./lesson.ts";

const DONE_KEY = "keelson.guided";
const FAREWELL_MS = 9000;

/** Shows the sailing lesson, until the player finishes it or closes it. */
export class Guide {
  /** What the player should go to. */
  goal: Entity | undefined;
  readonly #game: Game;
  readonly #controls: Controls;
  /** Undefined while the guide is closed. */
  #progress: Progress | undefined = ifAllowed(() => localStorage.getItem(DONE_KEY)) ? undefined : {};
  #endsAt: number | undefined;
  #me: Entity;

  constructor(game: Game, controls: Controls) {
    this.#game = game;
    this.#controls = controls;
    this.#me = game.me;
    byId("guide-skip").onclick = () => this.#end();
    byId("guide-again").onclick = () => {
      this.#progress = {};
      this.#endsAt = undefined;
    };
  }

  get isOpen(): boolean {
    return this.#progress !== undefined;
  }

  update(): void {
    const { me } = this.#game;
    // A journey gives the boat a new id, even a journey that failed.
    if (this.#progress && me !== this.#me)
      this.#progress = this.#progress.sailed && me.platform ? { sailed: me.platform.id } : {};
    this.#me = me;
    const advice = this.#advise();
    this.goal = advice?.goal;
    byId("guide").hidden = !advice;
    if (!advice) return;
    setText(byId("guide-step"), advice.step > STEPS ? "✓" : `${advice.step}/${STEPS}`);
    setText(byId("guide-words"), advice.words);
  }

  #advise(): Advice | undefined {
    if (!this.#progress || !hasSea(this.#game.terrain)) return undefined;
    const view = { game: this.#game, offers: this.#controls.offers, touch: isTouch() };
    this.#progress = advance(view, this.#progress);
    const advice = advise(view, this.#progress);
    const finished = advice !== undefined && advice.step > STEPS;
    if (finished) this.#endsAt ??= performance.now() + FAREWELL_MS;
    // A player who sets off again during the farewell must not be told to stop.
    if (this.#endsAt !== undefined && (!finished || performance.now() > this.#endsAt)) this.#end();
    return this.#progress && advice;
  }

  #end(): void {
    this.#progress = undefined;
    ifAllowed(() => localStorage.setItem(DONE_KEY, "yes"));
  }
}
