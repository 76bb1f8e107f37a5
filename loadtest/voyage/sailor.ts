import type { Replica } from "../../client-sdk/entity.ts";
import type { Entity, Game } from "../../client-sdk/index.ts";
import { gangwaysOf } from "../../client-sdk/waypoints.ts";
import type { ActionName, Actions, Targeted } from "../../shared/actions.ts";
import { bearing, distance, type Point, polar, TAU } from "../../shared/geometry.ts";
import { type Body, bodyInWorld, isInReach } from "../../shared/shape/body.ts";
import { contactOf } from "../../shared/shape/contact.ts";
import type { FullClient } from "../bots/full-client.ts";
import { between, type Random } from "../random.ts";
import { pause } from "../waiting.ts";

const GLANCE_MS = 100;
const LONGEST_WALK_MS = 8000;
/** A walk that has gained no ground for this many glances tries a step to the side. An edge holds a hopper for four. */
const STUCK_GLANCES = 8;
const MOST_APPROACHES = 3;
/** Within this distance of its goal it walks at half speed. */
const SLOWING_U = 4;
const FURTHEST_ERRAND_U = 36;
/** A gap that a hop is sure to clear. */
const HOP_U = 2.5;

/** A way round a wall leads away from the goal, so ground is gained against the waypoint, until that moves this far. */
const NEW_LEG_U = 1;

/** In any further world, a bot is at home wherever it is. */
const MAX_HOMES = 16;

const outlineOf = (entity: Entity): Body => bodyInWorld(entity as Replica);

export type TargetedAction = {
  [Name in ActionName]: Actions[Name] extends Targeted ? Name : never;
}[ActionName];

/** What a voyaging bot can do, in steps that each end by themselves. It goes by what entities offer, on any map. */
export class Sailor {
  readonly client: FullClient;
  readonly random: Random;
  readonly #homes: Map<string, Point>;

  /** `homes` outlasts the connection, and has a point for each world that the bot has been in. */
  constructor(client: FullClient, random: Random, homes = new Map<string, Point>()) {
    this.client = client;
    this.random = random;
    this.#homes = homes;
    const { game } = client;
    const settle = (): void => {
      const berth = [...game.entities.values()].find(({ fields }) => fields.supplies);
      // A ship arrives in a gate, and a home there would draw it back in by chance.
      const home = (homes.size > 0 && berth ? berth : game.me).position;
      if (!homes.has(game.world) && homes.size < MAX_HOMES) homes.set(game.world, home);
    };
    settle();
    game.on("keelson:world_changed", settle);
  }

  /** Where it steers back to: where it first stood, or a berth in a world that it has sailed to. */
  get home(): Point {
    return this.#homes.get(this.game.world) ?? this.me.position;
  }

  get game(): Game {
    return this.client.game;
  }

  get me(): Entity {
    return this.game.me;
  }

  carries(prefab: string): boolean {
    return this.game.inventory.some((stack) => stack.prefab === prefab);
  }

  async do<Name extends ActionName>(action: Name, args: Actions[Name]): Promise<boolean> {
    return (await this.client.act(action, args)).ok;
  }

  rest(lowMs: number, highMs: number): Promise<void> {
    return pause(between(this.random, lowMs, highMs));
  }

  /** Says whether the condition came true in time. */
  async until(holds: () => boolean, ms: number): Promise<boolean> {
    const deadline = performance.now() + ms;
    while (!holds()) {
      if (performance.now() > deadline || !this.client.present) return false;
      await pause(GLANCE_MS);
    }
    return true;
  }

  /** Waits out a hop or a leap, during which actions are refused. */
  ready(): Promise<boolean> {
    return this.until(() => !["busy", "hopping", "drowning"].some((tag) => this.me.hasTag(tag)), 3000);
  }

  async release(): Promise<void> {
    await this.ready();
    if (this.me.fields.occupying && (await this.do("release", {}))) await this.ready();
  }

  /** One of the nearest that it could walk to. Not always the very nearest, or every bot would want the same chair. */
  find(suits: (entity: Entity) => boolean): Entity | undefined {
    const here = this.me.position;
    return [...this.game.entities.values()]
      .filter((entity) => suits(entity) && this.#canReach(entity))
      .map((entity) => ({ entity, cost: distance(here, entity.position) * between(this.random, 1, 2) }))
      .sort((a, b) => a.cost - b.cost)[0]?.entity;
  }

  /** Finds something that offers an action, goes to it and does it. Returns it if that worked. */
  async use(
    action: TargetedAction,
    suits: (entity: Entity) => boolean = () => true,
  ): Promise<Entity | undefined> {
    const target = this.find((entity) => entity.actions.has(action) && suits(entity));
    return target && (await this.useOn(action, target)) ? target : undefined;
  }

  /** The bot tries the action even if someone else got there first, as a player would. */
  async useOn(action: TargetedAction, target: Entity): Promise<boolean> {
    const reach = target.actions.get(action) ?? this.game.tuning.reach.default;
    const isNear = (): boolean =>
      (this.me.platform === target.platform || this.me.platform === target) &&
      isInReach(
        outlineOf(target),
        this.me.position,
        Math.max(0.85 * reach, Math.min(reach, target.radius)),
      ) &&
      (this.me.platform === target || distance(this.game.waypoint(target), target.position) === 0);
    // The bot's view is a round trip old, so it may have walked past the target.
    for (let approaches = 0; approaches < MOST_APPROACHES; approaches++) {
      if (!(await this.walk(() => target, isNear))) return false;
      await this.until(() => !this.me.hasTag("walking"), 3000);
      if (isNear()) break;
    }
    return this.do(action, { target: target.id });
  }

  /** Walks to a goal, round walls and hopping at any edge on the way, and says whether it arrived. */
  async walk(goal: () => Point | Entity, arrived: () => boolean, ms = LONGEST_WALK_MS): Promise<boolean> {
    let [best, stuck, swerve] = [Number.POSITIVE_INFINITY, 0, 0];
    let held = { heading: 0, pace: 0 };
    let leg: Point | undefined;
    const done = await this.until(() => {
      if (arrived()) return true;
      const [here, there] = [this.me.position, this.game.waypoint(goal())];
      if (leg && distance(leg, there) > NEW_LEG_U) best = Number.POSITIVE_INFINITY;
      leg = there;
      const gap = distance(here, there);
      stuck = gap < best - 0.1 ? 0 : stuck + 1;
      if (stuck === 0) best = gap;
      if (stuck === STUCK_GLANCES) swerve = (this.random() < 0.5 ? -1 : 1) * between(this.random, 1, 2);
      if (stuck > 1.5 * STUCK_GLANCES) best = Number.POSITIVE_INFINITY;
      const heading = bearing(here, there) + (stuck >= STUCK_GLANCES ? swerve : 0);
      const pace = gap < SLOWING_U ? 0.5 : 1;
      // A player holds a key, and does not send a new direction at every glance.
      if (pace !== held.pace || Math.abs(heading - held.heading) > 0.15) {
        held = { heading, pace };
        this.client.move(pace * Math.cos(heading), pace * Math.sin(heading));
      }
      return false;
    }, ms);
    this.client.move(0, 0);
    if (done) await this.ready();
    return done;
  }

  /** A point of land within a hop of a deck. */
  shoreBy(deck: Entity): Point | undefined {
    if (deck.shape) {
      return gangwaysOf(outlineOf(deck), (point) => this.game.terrain.isLand(point))
        .map(({ off }) => off)
        .sort((a, b) => distance(a, deck.position) - distance(b, deck.position))[0];
    }
    return Array.from({ length: 12 }, (_, at) =>
      polar(deck.position, (at * TAU) / 12, deck.radius + HOP_U),
    ).find((point) => this.game.terrain.isLand(point));
  }

  #canReach(entity: Entity): boolean {
    const mine = this.me.platform;
    const deck = entity.hasTag("walkableplatform") ? entity : entity.platform;
    if (deck && deck === mine) return true;
    if (distance(this.me.position, entity.position) > FURTHEST_ERRAND_U) return false;
    if (mine && deck && contactOf(outlineOf(mine), outlineOf(deck), HOP_U)) return true;
    const isAshore = deck ? this.shoreBy(deck) !== undefined : this.game.terrain.isLand(entity.position);
    return isAshore && (!mine || this.shoreBy(mine) !== undefined);
  }
}
