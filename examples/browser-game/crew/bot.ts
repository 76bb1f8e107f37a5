import type { Entity, Game, Point, TargetedAction } from "keelson/client";
import { bearing, distance, polar } from "../maths.ts";
import { rimNear } from "../rims.ts";

/** A little longer than a stroke takes, since one that comes early only splashes. */
const STROKE_MS = 520;

const FOLLOW_U = 3.5;
/** Each bot's side of the captain or the deck, in radians. None is to the north, where a sail would hide it. */
const STATIONS = [0.35, 3.8, 1.9];
const ELBOW_ROOM_U = 1.4;
const SEAT_SEARCH_U = 7;
/** A little longer than a heave and its rest. */
const HEAVE_MS = 900;
const STUCK_THOUGHTS = 6;
const DETOUR_THOUGHTS = 3;
/** Shipmates hear of their journey at slightly different moments. */
const LOST_THOUGHTS = 10;

interface Chore {
  action: TargetedAction;
  target: Entity;
}

/** A player with a connection of its own, who keeps the captain company. It knows only the client library. */
export class Bot {
  readonly game: Game;
  readonly #captain: Game;
  /** Its turn among the crew, which gives it a spot and chores of its own. */
  readonly #rank: number;
  #waiting = false;
  #readyAt = 0;
  #last: Point = { x: 0, z: 0 };
  #stuck = 0;
  #thoughtsApart = 0;

  constructor(game: Game, captain: Game, rank: number) {
    this.game = game;
    this.#captain = captain;
    this.#rank = rank;
    game.on("rowed", (rower) => {
      const idle = !game.me.fields.occupying && rower.platform === game.me.platform;
      if (this.#isWithCaptain && rower.id === captain.me.id && idle)
        this.#order(
          () => game.act("row", polar(game.me.position, captain.pose(captain.me).rotation, 200)),
          STROKE_MS,
        );
    });
  }

  /** Ids and points mean the same to both only while they are in one world. */
  get #isWithCaptain(): boolean {
    const [own, captain] = [this.game, this.#captain];
    return own.world === captain.world && !own.travelling && !captain.travelling;
  }

  /** Whether one of the two has gone through a gate without the other. */
  get isLeftBehind(): boolean {
    return this.#thoughtsApart > LOST_THOUGHTS;
  }

  /** Call a few times a second. */
  think(): void {
    const { game } = this;
    const captain = this.#captain.me;
    const isUnderWay = game.travelling || this.#captain.travelling;
    this.#thoughtsApart = this.#isWithCaptain || isUnderWay ? 0 : this.#thoughtsApart + 1;
    if (!this.#isWithCaptain) this.#walkTo(undefined);
    if (!this.#isWithCaptain || this.#waiting || captain.hasTag("hopping")) return;
    if (game.me.platform?.id !== captain.platform?.id) {
      // Walking at an edge hops, so this boards and goes ashore too.
      const full = captain.platform?.hasTag("walkableplatform_full");
      const goal = captain.platform ?? captain;
      this.#walkTo(full ? undefined : (game.entities.get(goal.id) ?? goal.position));
      return;
    }

    const work = this.#work();
    const { occupying, host } = game.me.fields;
    if (occupying === "mast") this.#order(() => game.act("heave"), HEAVE_MS);
    const near =
      game.me.platform !== undefined || distance(game.me.position, captain.position) < SEAT_SEARCH_U + 2;
    const chore = work ?? (near && !occupying ? this.#rest() : undefined);
    if (occupying && near && (!work || work.target.id === host)) this.#walkTo(undefined);
    else if (chore) this.#do(chore);
    else this.#walkTo(this.#station());
  }

  /** All that it can see on its own footing and that offers an action, nearest first. */
  #offering(...actions: TargetedAction[]): Chore[] {
    const { me, entities } = this.game;
    const gap = ({ target }: Chore): number => distance(me.position, target.position);
    return [...entities.values()]
      .filter((target) => target.platform === me.platform)
      .flatMap((target) =>
        actions.filter((action) => target.actions.has(action)).map((action) => ({ action, target })),
      )
      .sort((a, b) => gap(a) - gap(b));
  }

  #work(): Chore | undefined {
    const { host, occupying } = this.#captain.me.fields;
    const canPatch = this.game.inventory.some(({ prefab }) => prefab === "wood_patch");
    const [trouble] = this.game.me.platform
      ? this.#offering("extinguish", ...(canPatch ? (["patch"] as const) : []))
      : [];
    if (trouble) return trouble;
    if (occupying !== "anchor" && occupying !== "mast") return undefined;
    return this.#offering("raise_anchor", "open_sail", "close_sail").find(({ target }) => target.id === host);
  }

  #rest(): Chore | undefined {
    const captain = this.#captain.me;
    // Ashore they rest only when the captain does, or they would take every seat that the captain came to try.
    if (!captain.platform && !captain.fields.occupying) return undefined;
    return this.#offering("sit", "bathe").find(
      ({ target }) => distance(target.position, captain.position) < SEAT_SEARCH_U,
    );
  }

  /** Where to go when idle, or undefined if it is near enough. */
  #station(): Point | undefined {
    const { me, entities } = this.game;
    const deck = me.platform;
    const captain = this.#captain.me.position;
    const angle = STATIONS[this.#rank] ?? 0;
    // The captain's own spot is sure to be on a shaped deck, and out of its walls.
    if (deck?.shape) return distance(me.position, captain) > FOLLOW_U - this.#rank ? captain : undefined;
    if (!deck) return distance(me.position, captain) > FOLLOW_U ? polar(captain, angle, 2) : undefined;

    const fittings = [...entities.values()].filter(
      (each) => each.platform === deck && each.hasTag("fitting"),
    );
    const centre = this.game.pose(deck);
    const room = distance(centre, rimNear(deck, centre, centre));
    const spots = [0, 0.5, 1, 1.5].map((turn) => polar(deck.position, angle + turn, room * 0.68));
    const spot =
      spots.find((each) => fittings.every(({ position }) => distance(position, each) > ELBOW_ROOM_U)) ??
      spots[0];
    return spot && distance(me.position, spot) > 0.5 ? spot : undefined;
  }

  #do({ action, target }: Chore): void {
    const { game } = this;
    const inReach =
      game.prompts().some((prompt) => prompt.action === action && prompt.target === target) &&
      distance(game.waypoint(target), target.position) === 0;
    this.#walkTo(inReach ? undefined : target.position);
    if (inReach) this.#order(() => game.act(action, { target: target.id }), STROKE_MS);
  }

  async #order(send: () => Promise<unknown>, restMs: number): Promise<void> {
    if (this.#waiting || performance.now() < this.#readyAt) return;
    this.#readyAt = performance.now() + restMs;
    this.#waiting = true;
    await send();
    this.#waiting = false;
  }

  #walkTo(goal: Point | Entity | undefined): void {
    const { me } = this.game;
    const blocked = goal !== undefined && distance(this.#last, me.localPosition) < 0.05;
    this.#last = me.localPosition;
    this.#stuck =
      blocked || this.#stuck >= STUCK_THOUGHTS ? (this.#stuck + 1) % (STUCK_THOUGHTS + DETOUR_THOUGHTS) : 0;
    if (!goal) {
      this.game.move(0, 0);
      return;
    }
    // It gets past round things by stepping aside. It slows as it arrives, or it would overshoot.
    const next = this.game.waypoint(goal);
    const heading = bearing(me.position, next) + (this.#stuck >= STUCK_THOUGHTS ? 1.2 : 0);
    const pace = Math.min(1, 0.15 + distance(me.position, next) / 4);
    this.game.move(Math.cos(heading) * pace, Math.sin(heading) * pace);
  }
}
