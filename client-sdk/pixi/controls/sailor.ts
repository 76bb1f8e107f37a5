import type { ActionName, ActionResult } from "../../../shared/actions.ts";
import { toLocal, toWorld } from "../../../shared/frames.ts";
import { bearing, type Point, polar } from "../../../shared/geometry.ts";
import type { Entity, Replica } from "../../entity.ts";
import type { Game } from "../../game.ts";
import { DOUBLE_PRESS_MS, lookUp } from "../helpers.ts";
import { plankToTake, plankWarning } from "./plank-risks.ts";
import { builtInPrefab, middleOf, nearSideOf, openSquareAt, type Square } from "./planks.ts";

/** A little longer than a stroke takes, since one that comes early only splashes. */
const STROKE_MS = 520;
const STEER_MS = 60;
const FAR_U = 200;
const BUILD_AHEAD_U = 1.4;
/** How long the player has to overrule a warning. */
const CONFIRM_MS = 8000;

/** The things that each action can use. A game's own are known by the end of their name. */
const SUITS: Record<string, RegExp> = {
  row: /(^|_)oar$/,
  patch: /^(tape|tree_jam)$|_patch$/,
  repair: /^(boards|log|twigs|cut_grass|wood_patch|tree_jam)$/,
  light: /(^|_)torch$/,
  hammer: /(^|_)hammer$/,
  cage: /(^|_)bird$/,
  place: /_kit$/,
};
const TAKES_ITEM = ["row", "patch", "repair", "cage"];

/** How the player is told that an order was not carried out. */
export interface Voice {
  refused(action: string, reason: string, target?: Entity): void;
  warn(words: string): void;
}

/** A plank that the player has been warned about. `plank` is its centre, in the raft's frame. */
interface Doubt {
  raft: Entity;
  plank: Point;
  until: number;
  confirm(): void;
}

/** The player's side of the game: what it has chosen, and its orders to the server. */
export class Sailor {
  readonly game: Game;
  readonly #voice: Voice;
  #doubt: Doubt | undefined;
  /** Where the last blow at a plank was aimed, and until when another counts as its double. */
  #blow: { aim: string | undefined; until: number } | undefined;
  #course: number | undefined;
  #chosen: string | undefined;
  #rowedAt = Number.NEGATIVE_INFINITY;
  #steeredAt = Number.NEGATIVE_INFINITY;

  constructor(game: Game, voice: Voice, signal: AbortSignal) {
    this.game = game;
    this.#voice = voice;
    const stop = game.on("tag_removed", (entity, tag) => {
      if (entity === game.me && tag === "steeringboat") this.#course = undefined;
    });
    signal.addEventListener("abort", stop);
    // An order may be lost with the connection, so the same heading must be sent again afterwards.
    signal.addEventListener(
      "abort",
      game.on("connection", () => (this.#course = undefined)),
    );
  }

  /** The heading last ordered from the wheel. */
  get course(): number | undefined {
    return this.#course;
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
    return chosen && lookUp(SUITS, action)?.test(chosen) ? chosen : undefined;
  }

  isEquippedFor(action: string): boolean {
    const suits = lookUp(SUITS, action);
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
    const result = await this.game.act(action, (item ? { item, ...args } : args) as never);
    const { target = 0 } = args as { target?: number };
    if (!result.ok) this.#voice.refused(action, result.reason, this.game.entities.get(target));
    return result;
  }

  /** Where a point that is drawn on a deck is now. The deck has moved on since, and the point goes along with it. */
  present(point: Point, deck: Entity | undefined): Point {
    return toWorld(deck as Replica | undefined, toLocal(deck && this.game.pose(deck), point));
  }

  /** The square that the chosen kit would fill at a point, if it is a plank and a raft has room there. */
  plankSite(point: Point | undefined): Square | undefined {
    return point && this.chosen === builtInPrefab(this.game, "keelson:plank_kit")
      ? openSquareAt(this.game, point)
      : undefined;
  }

  /** `point` is as drawn. */
  build(point: Point): void {
    const { game } = this;
    const square = this.plankSite(point);
    const spot = square ? nearSideOf(square, game.pose(game.me)) : point;
    this.act("place", { item: this.chosen, ...this.present(spot, square?.raft ?? game.me.platform) });
  }

  /** The plank that the player has just been warned about, and may still choose to take up. */
  get doubt(): Doubt | undefined {
    const doubt = this.#doubt;
    return doubt && doubt.raft === this.game.me.platform && performance.now() < doubt.until
      ? doubt
      : undefined;
  }

  /** Takes up the plank at a drawn point, or else the one ahead. If that would do harm, it only warns. */
  takeUpPlank(raft: Entity, point: Point | undefined, args?: object): void {
    const { game } = this;
    // A blow is aimed at the plank's centre, so that it still lands there when the raft has moved on a little.
    const strike = (plank: Point | undefined): void => {
      this.#doubt = undefined;
      this.#blow = { aim: JSON.stringify(plank), until: performance.now() + DOUBLE_PRESS_MS };
      this.act("hammer", { ...(plank && toWorld(raft as Replica, plank)), ...args, target: raft.id });
    };
    // The player overrules only the warning that it has read, so a harm that has changed is warned of again.
    const warnOrStrike = (plank: Point | undefined, aim: Point | undefined, overruled?: string): void => {
      const warning = plank && plankWarning(game, raft, plank);
      if (!warning || warning === overruled) return void strike(aim);
      const confirm = (): void => warnOrStrike(plank, plank, warning);
      this.#doubt = { raft, plank, until: performance.now() + CONFIRM_MS, confirm };
      this.#voice.warn(warning);
    };
    const aim = point && middleOf(toLocal(game.pose(raft), point));
    // The second half of a double press would take up another plank.
    if (this.#blow && this.#blow.aim === JSON.stringify(aim) && performance.now() < this.#blow.until) return;
    warnOrStrike(plankToTake(game, raft, aim), aim);
  }

  /** Both of these name a far point, so that the way the boat makes during the trip does not bend the order. */
  steer(heading: number): void {
    const now = performance.now();
    if (heading === this.course || now - this.#steeredAt < STEER_MS) return;
    this.#steeredAt = now;
    this.#course = heading;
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
