import type { ActionName, ActionResult, Entity, Game, Point } from "keelson/client";
import { bearing, polar } from "../maths.ts";
import { freePlaces, nearestPlace } from "./seats.ts";
import { refusalWords } from "./words.ts";

/** A little longer than a stroke takes, since one that comes early only splashes. */
export const STROKE_MS = 520;
const STEER_MS = 60;
const FAR_U = 200;
const BUILD_AHEAD_U = 1.4;

/** The things that each action can use. A game's own are known by the end of their name. */
const SUITS: Partial<Record<string, RegExp>> = {
  row: /(^|_)oar$/,
  patch: /^(tape|tree_jam)$|_patch$/,
  repair: /^(boards|log|twigs|cut_grass|wood_patch|tree_jam)$/,
  light: /(^|_)torch$/,
  hammer: /(^|_)hammer$/,
  cage: /(^|_)bird$/,
  place: /_kit$/,
};
const TAKES_ITEM = ["row", "patch", "repair", "cage"];

/** The player's side of the game: what it has chosen, and its orders to the server. */
export class Sailor {
  readonly game: Game;
  /** The heading last ordered from the wheel. */
  course: number | undefined;
  readonly #say: (words: string) => void;
  #chosen: string | undefined;
  #rowedAt = Number.NEGATIVE_INFINITY;
  #steeredAt = Number.NEGATIVE_INFINITY;

  constructor(game: Game, say: (words: string) => void) {
    this.game = game;
    this.#say = say;
    game.on("tag_removed", (entity, tag) => {
      if (entity === game.me && tag === "steeringboat") this.course = undefined;
    });
  }

  /** The prefab of the carried thing that is picked out. */
  get chosen(): string | undefined {
    return this.game.inventory.find(({ prefab }) => prefab === this.#chosen)?.prefab;
  }

  /** Choosing it again puts it back. */
  choose(prefab: string | undefined): void {
    this.#chosen = prefab === this.chosen ? undefined : prefab;
  }

  chosenFor(action: string): string | undefined {
    const { chosen } = this;
    return chosen && SUITS[action]?.test(chosen) ? chosen : undefined;
  }

  isEquippedFor(action: string): boolean {
    const suits = SUITS[action];
    return !suits || this.game.inventory.some(({ prefab }) => suits.test(prefab));
  }

  get steering(): boolean {
    return this.game.me.hasTag("steeringboat") && this.game.me.platform !== undefined;
  }

  /** Where the chosen kit would go. */
  get site(): Point | undefined {
    const pose = this.game.pose(this.game.me);
    return this.chosenFor("place") ? polar(pose, pose.rotation, BUILD_AHEAD_U) : undefined;
  }

  /** Names come from the server, and may be those of a plugin's actions, so the arguments are not typed here. */
  async act(action: ActionName, args: object = {}): Promise<ActionResult> {
    const item = TAKES_ITEM.includes(action) ? this.chosenFor(action) : undefined;
    const result = await this.game.act(action, (item ? { ...args, item } : args) as never);
    if (!result.ok) this.#say(refusalWords(action, result.reason));
    return result;
  }

  /** A click's `point` chooses among the places of a seat. Without one, the server takes the nearest. */
  use(action: ActionName, target: Entity, point?: Point): void {
    const place = action === "sit" && point ? nearestPlace(freePlaces(this.game, target), point) : undefined;
    this.act(action, { target: target.id, ...(place && { socket: place.name }) });
  }

  /** `point` is as drawn. A deck has moved on since, so it goes along with the deck. */
  build(point: Point): void {
    const deck = this.game.me.platform;
    const [drawn, now] = deck ? [this.game.pose(deck), deck.position] : [point, point];
    this.act("place", { item: this.chosen, x: point.x + now.x - drawn.x, z: point.z + now.z - drawn.z });
  }

  /** Both of these name a far point, so that the way the boat makes during the trip does not bend the order. */
  steer(heading: number): void {
    const now = performance.now();
    if (heading === this.course || now - this.#steeredAt < STEER_MS) return;
    this.#steeredAt = now;
    this.course = heading;
    this.act("steer", polar((this.game.me.platform ?? this.game.me).position, heading, FAR_U));
  }

  row(heading: number): void {
    const now = performance.now();
    if (now - this.#rowedAt < STROKE_MS) return;
    this.#rowedAt = now;
    this.act("row", polar(this.game.me.position, heading, FAR_U));
  }

  /** Steers or rows towards a point. */
  makeFor(point: Point): void {
    const boat = this.game.me.platform;
    if (!boat) return;
    const heading = bearing(this.game.pose(boat), point);
    if (this.steering) this.steer(heading);
    else this.row(heading);
  }
}
