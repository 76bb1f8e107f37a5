import type { ActionName, ActionResult, Actions } from "../../shared/actions.ts";
import { DEFAULT_WORLD } from "../../shared/protocol.ts";
import { ticksIn } from "../../shared/time.ts";
import type { TuningOverrides } from "../../shared/tuning.ts";
import { answerIn, type CommandOptions, callOf, LOG_SAYS_WHY } from "./backend-call.ts";
import { applyCommand, type Command, type CommandResult, commandTask, refresh } from "./commands.ts";
import { type Report, readReport } from "./kernel/commands/ledger.ts";
import type { Entity } from "./kernel/entities/entity.ts";
import { describeIssues } from "./kernel/entities/prefab.ts";
import type { Plugin } from "./kernel/plugins/plugin.ts";
import { Registry } from "./kernel/plugins/registry.ts";
import { trial } from "./kernel/plugins/trial.ts";
import { addFullNames, tuningSchemaOf } from "./kernel/plugins/tuning.ts";
import { surveying } from "./kernel/space/coasts.ts";
import { sharedTerrain } from "./kernel/space/shared-terrain.ts";
import { FAILED, type Skip } from "./kernel/tasks/tasks.ts";
import { World } from "./kernel/world.ts";
import { builtInMap, type MapName, objectsFor } from "./maps/built-in.ts";
import type { MapMaker, WorldMap } from "./maps/map.ts";
import { MECHANICS } from "./mechanics/index.ts";
import { Item } from "./mechanics/items/item.ts";
import { holdInput } from "./mechanics/walking/walker.ts";
import { savedWorld } from "./saves/format.ts";
import { blamingTheSave, Loader, parsingSave } from "./saves/load.ts";
import { hashWorld, saveWorld } from "./saves/save.ts";
import { eachOf, finish, type Sliced } from "./slices.ts";

/** What a game changes about the rules. A save holds none of it, so loading needs it again. */
export interface Rules {
  /** A game's own plugins. They run after the built-in mechanics, in this order. */
  plugins?: readonly Plugin[];
  /** The built-in mechanics to leave out, such as `"boats"`. The built-in ones that need them go too. */
  without?: readonly string[];
  /** The numbers that differ from the defaults. An unknown key, or a value out of range, throws. */
  tuning?: TuningOverrides;
}

export interface WorldOptions extends Rules {
  /** The default is `archipelago`. */
  map?: MapName | WorldMap | MapMaker;
  /** Seeds `world.random` and a built-in map. The default is 1. */
  seed?: number;
  /** Its `world.name`. The default is `harbour`. */
  name?: string;
}

/** @internal All that decides a tick, besides the state before it. */
export interface TickRecord {
  commands: Command[];
  skips: Skip[];
}

/** A world with its mechanics, and the handles to drive it with no sockets. */
export class Simulation extends World {
  /**
   * A line for each problem that did not stop the world from opening. After `createWorld`, these are the keys that its
   * plugins misspell. After `loadWorld`, they are the values in the save that had to be repaired or dropped.
   */
  readonly warnings: readonly string[] = [];

  /** @internal Queues a command for the next tick. A command that frees something is never refused for a full queue. */
  submit(command: Command, answer?: (result: CommandResult) => void): void {
    if (this.commands.full && !["leave", "suspend", "delivered", "arrive", "left"].includes(command.type)) {
      answer?.({ ok: false, reason: "queue_full" });
      return;
    }
    this.commands.push(() => {
      const result = this.apply(command);
      answer?.(result);
    });
  }

  /** @internal Applies a command. Call it only from work in `commands`, which runs in a tick's command phase. */
  apply(command: Command): CommandResult {
    this.changedHooks.runDue();
    const task = commandTask(this, command);
    const result = this.tasks.attempt(task, () => {
      const result = applyCommand(this, command);
      // The hooks that it sets off are part of it, so they are taken back with it, and count as its cost.
      if (task.isCopied) this.changedHooks.runDue();
      return result;
    });
    if (result === FAILED) return { ok: false, reason: "plugin_error", detail: LOG_SAYS_WHY };
    if (command.type === "call" && command.key !== undefined && result.ok)
      this.ledger.remember(command.key, result.json as string);
    return result;
  }

  /** @internal Runs a tick again, as it was recorded. */
  replaying({ commands, skips }: TickRecord): Sliced<void> {
    this.tasks.skips = skips;
    this.commands.push(() => {
      for (const command of commands) this.apply(command);
    });
    return this.ticking();
  }

  /** @internal Runs the tick that applies one command. */
  command(command: Command): CommandResult {
    this.checkMayStep();
    let outcome: CommandResult = { ok: false, reason: "queue_full" };
    this.submit(command, (result) => {
      outcome = result;
    });
    this.step();
    return outcome;
  }

  /** Steps the world for `{ seconds }` or for `{ ticks }`. It throws what `step` throws. */
  run(time: { seconds: number } | { ticks: number }): void {
    const { seconds, ticks = ticksIn(seconds) } = Object(time);
    if (Number.isNaN(ticks)) throw new Error("world.run takes { seconds } or { ticks }");
    for (let tick = 0; tick < ticks; tick++) this.step();
  }

  /** Brings in a player as a client's join would, and runs that tick. The same key is the same player. */
  join(key: string): Entity {
    const result = this.command({ type: "join", key, name: key });
    if (!result.ok && result.reason === "in_transit")
      throw new Error(`${key} cannot join: its character is on its way to another world`);
    if (!result.ok || !result.entity) throw new Error(`${key} cannot join: the world is full`);
    return result.entity;
  }

  /** Takes a player out as a client's leave would, and runs that tick. */
  leave(player: Entity): void {
    this.command({ type: "leave", id: player.id });
  }

  /** Has a character try an action, with every check that a client's gets, and runs that tick. */
  act<Name extends ActionName>(actor: Entity, action: Name, args?: Actions[Name]): ActionResult {
    const result = this.command({ type: "act", id: actor.id, action, args });
    return result.ok ? { ok: true } : { ok: false, reason: result.reason };
  }

  /** Sends a command as the game's backend would, runs that tick, and returns the answer. Throws a `CommandError`, or what `step` throws. */
  runCommand(name: string, args?: unknown, options?: CommandOptions): unknown {
    return answerIn(this.command(callOf(this.registry, name, args, options)));
  }

  /** Hands over the reports that wait, oldest first, as if the backend had taken them. */
  takeReports(): Report[] {
    const reports = this.ledger.reports.map((report) => readReport(this.name, report));
    this.ledger.delivered(Number.POSITIVE_INFINITY);
    return reports;
  }

  /** Holds a direction for a character until it is changed. (0, 0) stops. */
  move(character: Entity, x: number, z: number): void {
    const { tasks } = this;
    const { author } = tasks;
    // Between ticks this counts as a client's input, which is sound whatever its numbers and so needs no check.
    if (!this.stepping) tasks.author ??= commandTask(this, { type: "move", id: character.id, x, z });
    try {
      holdInput(character, { x, z });
    } finally {
      if (!this.stepping) tasks.author = author;
    }
  }

  /** The whole world as JSON, for `loadWorld`. Throws, naming entity and field, rather than give one that would not load. */
  save(): string {
    return saveWorld(this);
  }

  /** A fingerprint of the state. The same seed, map and commands give the same one. */
  hash(): string {
    return hashWorld(this);
  }
}

/** @internal */
export type CheckedRules = Pick<World, "name" | "registry" | "tuning">;

const savedMap = savedWorld.pick({ terrain: true, spawnPoints: true });

const BUILT_IN_TUNING = tuningSchemaOf(MECHANICS);

/** @internal The schema of the built-in tuning, and of that of a game's plugins. */
export const tuningSchemaWith = (plugins: readonly Plugin[]): typeof BUILT_IN_TUNING =>
  plugins.some(({ tuning }) => tuning) ? tuningSchemaOf([...MECHANICS, ...plugins]) : BUILT_IN_TUNING;

/** @internal Checks a game's rules. Throws for a name clash or bad tuning. Worlds of the same plugins may share a registry. */
export function readRules(
  { plugins = [], without, tuning = {}, name = DEFAULT_WORLD }: WorldOptions,
  registry = new Registry(MECHANICS, plugins, without),
): CheckedRules {
  const parsed = tuningSchemaWith(plugins).safeParse(tuning);
  if (!parsed.success) throw new Error(`Bad tuning: ${describeIssues(parsed.error)}`);
  return { name, registry, tuning: addFullNames(parsed.data, [...MECHANICS, ...plugins]) };
}

/** Makes a new world. Throws, naming the cause, for bad rules or a bad map. */
export function createWorld(options: WorldOptions = {}): Simulation {
  const world = finish(creating(options));
  refresh(world);
  return Object.assign(world, { warnings: world.registry.warnings });
}

/** @internal The `opened` hooks wait for the command `refresh`. */
export function* creating(options: WorldOptions, firstId = 1, registry?: Registry): Sliced<Simulation> {
  const { seed = 1, name = DEFAULT_WORLD, map: given = "archipelago" } = options;
  const chosen = typeof given === "function" ? given({ name, seed }) : given;
  if (typeof given === "function" && !(chosen as Partial<WorldMap> | undefined)?.terrain)
    throw new Error(`The function that makes the map returned no map for the world ${name}`);
  const map = typeof chosen === "string" ? builtInMap(chosen, seed) : chosen;
  const spawnPoints = map.spawnPoints.map(({ x, z }) => ({ x, z }));
  const terrain = sharedTerrain(map.terrain);
  const outline = savedMap.safeParse({ terrain: map.terrain, spawnPoints });
  if (!outline.success) throw new Error(`The map could not be saved: ${describeIssues(outline.error)}`);
  if ((yield* surveying(terrain)).length === 0)
    throw new Error("The map has no land, so nobody could start or wash ashore");
  const world = new Simulation({ ...readRules(options, registry), terrain, spawnPoints, seed });
  world.nextId = firstId;
  checkKit(world);
  // Platforms first, so that what a map puts on a deck is aboard, and does not sink before the deck is there.
  const objects = typeof chosen === "string" ? objectsFor(world, map) : map.objects;
  yield* eachOf(platformsFirst(world, { ...map, objects }), ({ prefab, ...placement }) =>
    world.spawn(prefab, placement),
  );
  return world;
}

/**
 * Opens a world from the text that `world.save` returned, given the same plugins and tuning. Throws a `SaveError` if the
 * save cannot be loaded.
 *
 * A built-in value that is out of range is brought into range, and a saved key that its schema lacks is dropped. If an
 * `opened` or `changed` hook throws, the world is returned as it was saved. Each case adds a line to `world.warnings`.
 */
export function loadWorld(text: string, rules: Rules & Pick<WorldOptions, "name"> = {}): Simulation {
  const load = (): Simulation => finish(loading(text, readRules(rules)));
  const world = load();
  try {
    refresh(world);
    world.changedHooks.runDue();
    world.checks.runDue();
    return world;
  } catch (error) {
    // The save is sound, so it opens as it was saved.
    const asSaved = load();
    (asSaved.warnings as string[]).push(
      `${world.tasks.current?.name} failed, so no such hook was run: ${error}`,
    );
    return asSaved;
  }
}

/** @internal Gives the world exactly as it was saved: a game's `changed` and `opened` hooks wait for the command `refresh`. */
export function loading(
  text: string,
  { name, registry, tuning }: CheckedRules,
  prepare?: (world: Simulation) => void,
): Sliced<Simulation> {
  function* load(): Sliced<Simulation> {
    const warnings: string[] = [];
    const warn = (warning: string): void => void warnings.push(warning);
    const save = yield* parsingSave(text, warn);
    yield;
    const terrain = sharedTerrain(save.terrain);
    if ((yield* surveying(terrain)).length === 0) throw new Error("its terrain has no land");
    const world = new Simulation({ name, registry, tuning, terrain, spawnPoints: save.spawnPoints, seed: 0 });
    prepare?.(world);
    yield* new Loader(world, warn).restore(save);
    return Object.assign(world, { warnings });
  }
  return blamingTheSave(load());
}

/** @internal */
export function platformsFirst(world: World, map: WorldMap): WorldMap["objects"] {
  const carries = new Map<string, boolean>();
  for (const { prefab, properties } of map.objects) {
    if (!carries.has(prefab))
      carries.set(prefab, trial(world, prefab, properties).hasTag("walkableplatform"));
  }
  const platforms = map.objects.filter(({ prefab }) => carries.get(prefab));
  return platforms.concat(map.objects.filter(({ prefab }) => !carries.get(prefab)));
}

function checkKit(world: World): void {
  for (const prefab of Object.keys(world.tuning.player.kit)) {
    if (!world.registry.prefabs.has(prefab) && world.registry.leftOutNote("prefabs", prefab)) continue;
    const problem = world.whyNotSpawn(prefab) ?? (trial(world, prefab).has(Item) ? undefined : "not an item");
    if (problem) throw new Error(`Bad tuning: player.kit.${prefab}: ${problem}`);
  }
}
