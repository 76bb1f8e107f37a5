import { distance, type Point } from "../../../shared/geometry.ts";
import { gapTo } from "../../../shared/shape/body.ts";
import type { Entity } from "../../entity.ts";
import { DOUBLE_PRESS_MS, lookUp } from "../helpers.ts";
import { drawnBody } from "../scene/outline.ts";
import type { Scene } from "../scene/scene.ts";
import { ArgumentCheck } from "./argument-check.ts";
import { tellOfConnection } from "./connection-news.ts";
import { whyIdle } from "./hindrances.ts";
import { Hud } from "./hud.ts";
import { listenToKeys } from "./keyboard.ts";
import { Layout } from "./layout.ts";
import { Markers } from "./markers.ts";
import { tellNews } from "./news.ts";
import { type Listed, Offers } from "./offers.ts";
import { type ActionRules, type Offer, readRules } from "./rules.ts";
import { Sailor, type Voice } from "./sailor.ts";
import { keepSlots, type Slots } from "./slots.ts";
import { listenToStick } from "./stick.ts";
import { GATE, refusalWords } from "./words.ts";

/** Two keys are never let go at quite the same moment, and the later one must not become the course. */
const LET_GO_MS = 200;
const UPDATE_MS = 80;
/** The two clicks of a double click are no further apart than this. */
const DOUBLE_CLICK_PX = 24;
const SLOT_KEYS = ["1", "2", "3", "4", "5", "6", "7", "8", "9", "0"];

/** The options of `createControls`. */
export interface ControlsOptions {
  /**
   * How actions are offered. An action on an entity that needs only `target` is offered without a rule. To find that
   * out, the controls try each of a game's actions once per connection on an entity that does not exist, which the server
   * refuses. An action that needs more gets no prompt, and a warning in the browser's console. At most 16 offers are shown.
   */
  actions?: ActionRules;
  /** The words for each reason of a refusal. The built-in reasons have some, and the rest are shown by name. */
  refusals?: Readonly<Record<string, string>>;
  /** Makes a new element that pictures a carried item. Without one it has the image of its look, or else its name. */
  icon?: (prefab: string) => Node | undefined;
  /** A positioned element for the buttons and the stick to fill. Unset, they lie over the whole window. */
  parent?: HTMLElement;
}

/** The player's keys, pointer, stick and prompts. Get them from `createControls`. */
export class Controls {
  readonly #scene: Scene;
  readonly #options: ControlsOptions;
  readonly #life = new AbortController();
  readonly #hud: Hud;
  readonly #sailor: Sailor;
  readonly #offers: Offers;
  readonly #markers: Markers;
  /** The character for which the offers and markers were made. A journey replaces it. */
  #me: Entity;
  #layout = new Layout();
  #slots: Slots = [];
  /** The last click on the world: where it was on the screen, what it did, and until when another counts as its double. */
  #click: { spot: Point; meaning: string | undefined; until: number } | undefined;
  #direction: Point = { x: 0, z: 0 };
  /** What was last given to `game.move`, which a game may call too. */
  #walking: Point = { x: 0, z: 0 };
  #steerFrom = 0;
  #mouse: { x: number; y: number } | undefined;
  /** The pointer is held down on the water. */
  #urging = false;

  /** @internal */
  constructor(scene: Scene, options: ControlsOptions) {
    const rules = readRules(options.actions ?? {});
    const { signal } = this.#life;
    this.#scene = scene;
    this.#me = scene.game.me;
    this.#options = options;
    const voice: Voice = {
      refused: (...refusal) => this.#refused(...refusal),
      warn: (words) => this.say(words, "bad"),
    };
    this.#sailor = new Sailor(scene.game, voice, signal);
    this.#hud = new Hud(options.parent, signal, {
      pressed: (cell) => this.#layout.press(cell, "button", performance.now()),
      chose: (prefab) => this.#sailor.choose(prefab),
    });
    this.#markers = new Markers(this.#sailor, scene.layers.marks);
    this.#offers = new Offers(this.#sailor, rules, new ArgumentCheck(scene.game, signal), (target) => ({
      target,
      pointer: this.#pointer,
      chosen: this.chosen,
      ask: (question) => this.#hud.ask(question),
    }));
    this.#listenToPlayer();
    this.#listenToGame();
  }

  /**
   * What the prompts show, in the order of their buttons. While the player stands still, each offer keeps its key and its
   * position. When an offer goes, its key and its button do nothing until they have been left alone for 0.7 s.
   */
  get offers(): readonly Offer[] {
    return this.#layout.offers;
  }

  /** The prefab of the carried thing that the player has picked out. */
  get chosen(): string | undefined {
    return this.#sailor.chosen;
  }

  /** The heading that the player last ordered, in radians, while it holds a wheel. */
  get course(): number | undefined {
    return this.#sailor.course;
  }

  /** What is under the mouse, or where the screen was last touched. */
  get pointedAt(): Entity | undefined {
    const point = this.#pointer;
    return point && this.#scene.entityAt(point);
  }

  /** Shows a line of plain text for a few seconds, in place of the last. The banner of a lost connection goes first. */
  say(words: string, tone: "bad" | "good" = "good"): void {
    if (this.#scene.game.connection !== "reconnecting") this.#hud.say(words, tone);
  }

  /** Stops the player, and takes the controls off the page. Destroying the scene does this too. */
  destroy(): void {
    if (this.#life.signal.aborted) return;
    this.#life.abort();
    this.#markers.destroy();
    this.#layout = new Layout();
    this.#scene.game.move(0, 0);
  }

  get #pointer(): Point | undefined {
    return this.#mouse && this.#scene.camera.toWorld(this.#mouse.x, this.#mouse.y);
  }

  #listenToPlayer(): void {
    const { canvas, camera } = this.#scene;
    const { signal } = this.#life;
    const directed = (direction: Point): void => {
      const narrowed =
        Math.hypot(direction.x, direction.z) < Math.hypot(this.#direction.x, this.#direction.z);
      this.#steerFrom = narrowed ? performance.now() + LET_GO_MS : 0;
      this.#direction = direction;
      this.#drive();
    };
    listenToKeys({ directed, pressed: (key, repeat) => this.#pressed(key, repeat) }, signal);
    listenToStick(this.#hud.stick, this.#hud.knob, directed);

    const on = <Name extends keyof HTMLElementEventMap>(
      name: Name,
      listener: (event: HTMLElementEventMap[Name]) => void,
    ): void => canvas.addEventListener(name, listener, { signal, passive: true });
    const track = ({ offsetX, offsetY }: PointerEvent): void => {
      this.#mouse = { x: offsetX, y: offsetY };
    };
    canvas.style.touchAction = "none";
    on("pointermove", track);
    on("pointerdown", (event) => {
      track(event);
      canvas.setPointerCapture(event.pointerId);
      if (event.button === 0) this.#clicked({ x: event.offsetX, z: event.offsetY });
    });
    on("lostpointercapture", () => {
      this.#urging = false;
    });
    on("wheel", ({ deltaY }) => camera.zoomBy(1.1 ** Math.sign(deltaY)));
  }

  #listenToGame(): void {
    const scene = this.#scene;
    const { signal } = this.#life;
    const timer = setInterval(() => this.#update(), UPDATE_MS);
    const stops = [
      () => clearInterval(timer),
      scene.onFrame(({ time }) => this.#markers.update(time, this.#pointer)),
      ...tellNews(scene.game, (words, tone) => this.say(words, tone)),
      scene.game.on("hop_refused", (_, { reason }) => this.#refused("hop", reason)),
      scene.game.on("keelson:gate_refused", (_, { reason }) => this.#refused(GATE, reason)),
      tellOfConnection(scene.game, (...notice) => this.#hud.say(...notice)),
      scene.game.on("connection", () => this.#forgetOldWorld()),
    ];
    for (const stop of stops) signal.addEventListener("abort", stop);
    scene.signal.addEventListener("abort", () => this.destroy(), { signal });
  }

  /** Buttons and markers name entities, and after a journey none of those is left. */
  #forgetOldWorld(): void {
    const { me } = this.#scene.game;
    if (me === this.#me) return;
    this.#me = me;
    this.#layout = new Layout();
    this.#click = undefined;
    this.#update();
  }

  #refused(action: string, reason: string, target?: Entity): void {
    const { game } = this.#scene;
    if (game.connection !== "connected") return;
    this.say(
      lookUp(this.#options.refusals ?? {}, reason) ?? refusalWords(game, action, reason, target),
      "bad",
    );
  }

  #update(): void {
    const { game, canvas, images } = this.#scene;
    const point = this.#pointer;
    const now = performance.now();
    if (this.#offers.prepare()) this.#layout.update(this.#offers.list(), game.me, now);
    this.#slots = keepSlots(this.#slots, game.inventory);
    canvas.style.cursor = point && this.#offerAt(point) ? "pointer" : "";
    this.#drive();
    if (this.#urging && point) this.#sailor.makeFor(point);

    this.#markers.focus = this.#layout.cellOf("E", now)?.offer?.target;
    const prompts = this.#offers.isHidden("sit") ? [] : game.prompts();
    this.#markers.seats = prompts.flatMap(({ action, target }) => (action === "sit" ? [target] : []));
    const iconOf = (prefab: string): Node | undefined => {
      const src = images.get(prefab);
      return this.#options.icon?.(prefab) ?? (src ? Object.assign(new Image(), { src, alt: "" }) : undefined);
    };
    this.#hud.showOffers(this.#layout.cells, now);
    this.#hud.showPockets(this.#slots, this.chosen, iconOf);
  }

  /** To the server, walking means letting go. At the wheel a direction steers instead, as anyone would expect. */
  #drive(): void {
    const { x, z } = this.#direction;
    const { game } = this.#sailor;
    const steering = this.#sailor.steering && !this.#offers.isHidden("steer");
    const walking = steering ? { x: 0, z: 0 } : this.#direction;
    if (walking.x !== this.#walking.x || walking.z !== this.#walking.z) game.move(walking.x, walking.z);
    this.#walking = walking;
    if (steering && (x || z) && performance.now() >= this.#steerFrom) this.#sailor.steer(Math.atan2(z, x));
  }

  #pressed(key: string, repeat: boolean): boolean {
    const now = performance.now();
    const cell = this.#layout.cellOf(key, now);
    if (cell && (!repeat || (cell.offer?.repeats ?? true))) this.#layout.press(cell, "key", now);
    const stack = this.#slots[SLOT_KEYS.indexOf(key)];
    if (!repeat && (stack || key === "Escape")) this.#sailor.choose(stack?.prefab);
    return !!cell || !!stack;
  }

  #offerAt(point: Point): Listed | undefined {
    const target = this.#scene.entityAt(point, (entity) => this.#offers.click(entity, point) !== undefined);
    return target && this.#offers.click(target, point);
  }

  /** Notes a click, and says whether it is the second of a double click that would do something else than the first. */
  #isSlip(spot: Point, meaning: string | undefined): boolean {
    const [last, now] = [this.#click, performance.now()];
    const isDouble = !!last && now < last.until && distance(last.spot, spot) <= DOUBLE_CLICK_PX;
    this.#click = { spot, meaning: isDouble ? last.meaning : meaning, until: now + DOUBLE_PRESS_MS };
    return this.#click.meaning !== meaning;
  }

  /** `spot` is on the canvas, in CSS pixels. */
  #clicked(spot: Point): void {
    const point = this.#scene.camera.toWorld(spot.x, spot.z);
    const sailor = this.#sailor;
    const { game, steering } = sailor;
    const boat = game.me.platform?.hasTag("boat") ? game.me.platform : undefined;
    const offDeck = !!boat && gapTo(drawnBody(game, boat), point) > 0;
    const offer = steering && offDeck ? undefined : this.#offerAt(point);
    if (this.#isSlip(spot, offer?.meaning)) return;
    if (offer) offer.run();
    else if (offDeck && (steering || !sailor.plankSite(point))) {
      this.#urging = !this.#offers.isHidden(steering ? "steer" : "row");
      if (this.#urging) sailor.makeFor(point);
    } else if (sailor.site && !this.#offers.isHidden("place")) sailor.build(point);
    else {
      const idle = this.#scene.entityAt(point, (entity) => whyIdle(game, entity) !== undefined);
      const reason = idle && whyIdle(game, idle);
      if (reason) this.#refused("click", reason);
    }
  }
}

/**
 * Lets the player walk, steer and act in a scene, by keys, mouse or touch, and shows its prompts, inventory and refusals.
 * All words are shown as plain text. Keys that are typed into the page's own fields, or while a dialog is open, are ignored.
 *
 * @throws If a rule is not an object, or names a key that is unknown in form or that walks or chooses an item.
 */
export function createControls(scene: Scene, options: ControlsOptions = {}): Controls {
  return new Controls(scene, options);
}
