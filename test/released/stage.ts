// Plays a scene on the module that it is given. Neither this nor a scene may use API that 9dba031 lacked.
import type { Component, Entity, Point, Simulation, WorldOptions } from "../../server/sim/index.ts";
import { isEntity, Recorder, type Sim } from "./recorder.ts";
import { coast, type Game, gameFor } from "./set.ts";
import type { Trace } from "./trace.ts";

export type Scene = (stage: Stage) => void;
export type Scenes = Record<string, Scene>;
type Command = Parameters<Simulation["submit"]>[0];
type Properties = Record<string, unknown>;

/** Round numbers put things exactly on a limit, where the last bit decides. So a point is off by up to this. */
const SCATTER_U = 0.02;

/** A generator of its own, so that a change to `world.random` does not change a scene's inputs. */
function seeded(text: string): () => number {
  let state = 7;
  for (const letter of text) state = Math.imul(state ^ letter.charCodeAt(0), 16777619);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** A scene's handle on its world. Its methods take entities from before a `reload` too. */
export class Stage {
  readonly sim: Sim;
  /** The same module, but each call is recorded, with its result. */
  readonly lib: Sim;
  readonly game: Game;
  readonly random: () => number;
  readonly recorder: Recorder;
  world!: Simulation;
  #tick = 1;
  #players = 0;
  #options: WorldOptions = {};
  readonly #noise: () => number;

  constructor(sim: Sim, name: string, nudge: number) {
    this.sim = sim;
    this.game = gameFor(sim);
    this.random = seeded(name);
    this.recorder = new Recorder(sim);
    const noise = seeded("noise");
    this.#noise = () => (noise() * 2 - 1) * nudge;
    this.lib = new Proxy({} as Sim, {
      get:
        (_, name: keyof Sim) =>
        (...args: unknown[]) => {
          const live = args.map((arg) => (isEntity(arg) ? this.live(arg) : arg));
          return this.call(name, () => (sim[name] as (...args: unknown[]) => unknown)(...live));
        },
    });
    this.open();
  }

  /** Starts on another map or tuning. Call it before anything else. */
  open(options: WorldOptions = {}): void {
    const seed = Math.floor(this.random() * 1e6);
    this.#options = { map: coast(this.sim), seed, plugins: this.game.plugins, ...options };
    this.world = this.sim.createWorld(this.#options);
    this.recorder.listenTo(this.world);
  }

  between = (least: number, most: number): number => least + this.random() * (most - least);
  pick = <Item>(items: readonly Item[]): Item => items[Math.floor(this.random() * items.length)]!;
  live = (entity: Entity): Entity => this.world.entity(entity.id) ?? entity;

  all = (prefab: string): Entity[] =>
    [...this.world.entities.values()].filter((entity) => entity.prefab === prefab && !entity.inLimbo);

  /** A world point near (x, z), which are in the frame of `deck` if there is one. */
  at(x: number, z: number, deck?: Entity): Point {
    const scatter = (): number => this.between(-SCATTER_U, SCATTER_U) + this.#noise();
    return this.sim.toWorld(deck && this.live(deck), { x: x + scatter(), z: z + scatter() });
  }

  /** Records what some library calls return, and the world right after them. An error's wording is free to change. */
  call<Result>(label: string, work: () => Result): Result {
    let result: Result | undefined;
    try {
      result = work();
      this.recorder.answer(result);
    } catch (error) {
      if (error instanceof TypeError || error instanceof ReferenceError) throw error;
      this.recorder.answer("threw");
    }
    this.recorder.look(this.world, this.#tick, label);
    return result as Result;
  }

  /** The same, for the methods of one entity. */
  with<Result>(entity: Entity, label: string, work: (entity: Entity) => Result): Result {
    return this.call(`${label} #${entity.id}`, () => work(this.live(entity)));
  }

  edit<Data extends object>(entity: Entity, component: Component<Data>, data: Partial<Data>): void {
    this.with(entity, `edit ${Object.keys(data)}`, (live) => void Object.assign(live.edit(component), data));
  }

  add<Data>(entity: Entity, component: Component<Data>, data: Partial<Data> = {}): void {
    this.with(entity, `add ${Object.keys(data)}`, (live) => live.add(component, data));
  }

  drop<Data>(entity: Entity, component: Component<Data>): void {
    this.with(entity, "drop a component", (live) => live.drop(component));
  }

  tag(entity: Entity, tag: Parameters<Entity["setTag"]>[0], present = true): void {
    this.with(entity, `setTag ${tag}`, (live) => live.setTag(tag, present));
  }

  teleport(entity: Entity, x: number, z: number, deck?: Entity): void {
    this.with(entity, "teleport", (live) => live.teleport(this.at(x, z, deck)));
  }

  resize(entity: Entity, size: number | string): void {
    if (typeof size === "string") this.lib.setShape(entity, this.sim.shapeText.parse(size));
    else this.with(entity, "radius", (live) => void Object.assign(live, { radius: size }));
  }

  remove(entity: Entity): void {
    this.with(entity, "remove", (live) => this.world.remove(live));
  }

  skip(seconds: number): void {
    this.call("skipTime", () => this.world.skipTime(seconds));
  }

  spawn(prefab: string, x: number, z: number, properties: Properties = {}, rotation = 0): Entity {
    const options = { ...this.at(x, z), rotation, properties };
    return this.#make(prefab, options);
  }

  /** Spawns at a point on a deck. */
  fit(deck: Entity, prefab: string, x: number, z: number, properties: Properties = {}): Entity {
    return this.#make(prefab, { ...this.at(x, z, deck), rotation: this.live(deck).rotation, properties });
  }

  #make(prefab: string, options: Parameters<Simulation["spawn"]>[1]): Entity {
    const entity = this.call(`spawn ${prefab}`, () => this.world.spawn(prefab, options));
    if (!entity)
      throw new Error(`Cannot spawn ${prefab}: ${this.world.whyNotSpawn(prefab, options.properties)}`);
    return entity;
  }

  equip(carrier: Entity, prefab: string, properties: Properties = {}): Entity {
    const item = this.#make(prefab, { ...this.live(carrier).position, properties });
    this.lib.give(carrier, item);
    return item;
  }

  /** Queues a command for the next tick. */
  send(command: Command, then?: (entity: Entity) => void): void {
    this.world.submit(command, (result) => {
      const name = command.type === "act" ? command.action : command.type;
      const actor = "id" in command ? `#${command.id}` : null;
      this.recorder.answer([name, actor, result.ok ? (result.entity ?? "ok") : result.reason]);
      if (result.ok && result.entity) then?.(result.entity);
    });
  }

  run(ticks: number): void {
    for (let left = ticks; left > 0; left--) {
      this.world.step();
      this.recorder.look(this.world, this.#tick++, "step");
    }
  }

  /** Takes a tick. Players have the keys `p1`, `p2` and so on. */
  join(key = `p${++this.#players}`): Entity {
    let player: Entity | undefined;
    this.send({ type: "join", key, name: key }, (entity) => {
      player = entity;
    });
    this.run(1);
    return player!;
  }

  player(x: number, z: number, deck?: Entity): Entity {
    const player = this.join();
    this.teleport(player, x, z, deck);
    return player;
  }

  /** A hop ashore at the usual speed is a whole number of strides, so rounding picks the tick in which it lands. */
  hopper(x: number, z: number, deck?: Entity): Entity {
    const player = this.player(x, z, deck);
    this.edit(player, this.sim.Walker, { speedMultiplier: 1.013 });
    return player;
  }

  /** Sends an action, and runs some ticks. An entity for `args` is the target. */
  act(actor: Entity, action: string, args: Entity | object = {}, ticks = 1): void {
    this.send({ type: "act", id: actor.id, action, args: isEntity(args) ? { target: args.id } : args });
    this.run(ticks);
  }

  /** Holds a direction until the next, and runs some ticks. */
  walk(character: Entity, x: number, z: number, ticks = 0): void {
    const direction = x === 0 && z === 0 ? { x, z } : this.at(x, z);
    this.with(character, "move", (live) => this.world.move(live, direction.x, direction.z));
    this.run(ticks);
  }

  push(boat: Entity, x: number, z: number, ticks = 0): void {
    this.lib.pushBoat(boat, this.at(x, z));
    this.run(ticks);
  }

  /** Saves, and goes on in the loaded world. */
  reload(): void {
    const { plugins, tuning, without } = this.#options;
    this.world = this.sim.loadWorld(this.world.save(), { plugins, tuning, without });
    this.recorder.listenTo(this.world);
    this.call("loadWorld", () => this.world.warnings.length);
  }
}

/** `nudge` shifts every input by up to that much, to show whether a scene hangs on rounding. */
export function play(sim: Sim, name: string, scene: Scene, nudge = 0): Trace {
  const stage = new Stage(sim, name, nudge);
  try {
    scene(stage);
  } catch (error) {
    // As an outcome, it does not hide an earlier difference that led to it.
    stage.recorder.trace.push({
      tick: (stage.recorder.trace.at(-1)?.tick ?? 0) + 1,
      after: `crash: ${error}`,
    });
  }
  return stage.recorder.trace;
}

export const crashIn = (trace: Trace): string | undefined =>
  trace.find(({ after }) => after.startsWith("crash: "))?.after;
