import { z } from "zod";
import type { Reason } from "../../shared/actions.ts";
import type { Point } from "../../shared/geometry.ts";
import { applyCall, LOG_SAYS_WHY } from "./backend-call.ts";
import { MAX_DEPTH } from "./kernel/changes/integrity.ts";
import { perform, pointArgs } from "./kernel/commands/action.ts";
import { parcelSchema } from "./kernel/commands/travel.ts";
import type { Entity } from "./kernel/entities/entity.ts";
import { entityId } from "./kernel/entities/references.ts";
import { whyNotBoard } from "./kernel/relations/occupancy.ts";
import { WORK } from "./kernel/tasks/roles.ts";
import type { Task } from "./kernel/tasks/tasks.ts";
import { MAX_ID, type World } from "./kernel/world.ts";
import { IGNORE_TAGS } from "./mechanics/platforms/riders.ts";
import { makeRoomForNewcomer } from "./mechanics/players/forgetting.ts";
import { loginJson, Player, playerWithKey } from "./mechanics/players/player.ts";
import { join, leave, suspend } from "./mechanics/players/presence.ts";
import { Health, setHealth } from "./mechanics/vitals/health.ts";
import { holdInput, Walker } from "./mechanics/walking/walker.ts";
import { applyArrival, applyLeft } from "./travel/log.ts";

const command = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
  z.strictObject({ type: z.literal(type), ...shape });

/** An entry of the travel log applies only to a world whose cursor is `after`, and moves that to `seq`. */
const logEntry = { after: z.int().min(0), seq: z.int().min(0) };
const texts = z.array(z.string());

/** All that the outside can ask of a world. Each is plain JSON, so a list of them replays a world. */
export const commandSchema = z.discriminatedUnion("type", [
  // From the room
  command("join", { key: z.string(), name: z.string().optional(), data: loginJson.optional() }),
  command("suspend", { id: entityId }),
  command("leave", { id: entityId }),
  command("move", { id: entityId, x: z.number(), z: z.number() }),
  command("act", { id: entityId, action: z.string(), args: z.unknown().optional() }),
  command("skip_ids", { count: z.int().min(0) }),
  command("refresh", {}),
  command("delivered", { through: z.int() }),
  // From the world's travel log
  command("arrive", {
    ...logEntry,
    from: z.string(),
    parcel: parcelSchema,
    failure: z.strictObject({ to: z.string(), reason: z.string() }).optional(),
  }),
  command("left", { ...logEntry, parcels: texts, travellers: texts, accounts: texts }),
  // From the game's backend
  command("call", { name: z.string(), json: z.string(), key: z.string().optional() }),
  // From an operator
  command("spawn", {
    prefab: z.string(),
    ...pointArgs.shape,
    rotation: z.number().optional(),
    properties: z.record(z.string(), z.unknown()).optional(),
  }),
  command("update", { id: entityId, to: pointArgs.optional(), health: z.number().optional() }),
  command("remove", { id: entityId }),
  command("skip_time", { seconds: z.number().min(0) }),
]);

export type Command = z.output<typeof commandSchema>;
type CommandOf<Type extends Command["type"]> = Extract<Command, { type: Type }>;

/** On success, `entity` is the one that the command made or named, and `json` is the answer to a call. `warnings` names what an arrival could not keep. */
export type CommandResult =
  | { ok: true; entity?: Entity; json?: string; warnings?: string[] }
  | { ok: false; reason: Reason; detail?: string };

const refuse = (reason: Reason, detail?: string): CommandResult => ({ ok: false, reason, detail });

export interface CommandTask extends Task {
  command: Command;
}

export const isCommandTask = (task: Task): task is CommandTask => "command" in task;

export function commandTask({ registry }: World, command: Command): CommandTask {
  const action =
    command.type === "act" ? registry.actions.get(registry.nameOf("action", command.action)) : undefined;
  const declared = command.type === "call" ? registry.commands.get(command.name) : action;
  // The store has already decided an entry of the log. A game's function that fails in one fails alone.
  const isTrusted = command.type === "move" || command.type === "arrive" || command.type === "left";
  return {
    name: declared ? registry.titleOf(declared) : `the command "${command.type}"`,
    kind: command.type === "act" || command.type === "call" ? "atomic" : "work",
    entity: "id" in command ? command.id : undefined,
    outer: undefined,
    code: declared?.run,
    isBuiltIn: true,
    isTrusted,
    // A refresh may touch every entity, and it comes only once.
    isCopied: command.type !== "refresh" && !isTrusted,
    command,
  };
}

export function applyCommand(world: World, command: Command): CommandResult {
  switch (command.type) {
    case "join":
      if (world.travel.holds(command.key))
        return refuse("in_transit", "its character is on its way to another world");
      if (!playerWithKey(world, command.key) && !makeRoomForNewcomer(world)) return refuse("entity_limit");
      return { ok: true, entity: join(world, command.key, command.name, command.data) };
    case "spawn":
      return spawn(world, command);
    case "arrive":
    case "left":
      return applyLogEntry(world, command);
    case "refresh":
      refresh(world);
      return { ok: true };
    case "call":
      return applyCall(world, command);
    case "delivered":
      world.ledger.delivered(command.through);
      return { ok: true };
    case "skip_ids":
      // Ids must not run out here. Past this point, one from a lost run may be used again.
      if (world.nextId + command.count <= MAX_ID / 2) world.nextId += command.count;
      return { ok: true };
    case "skip_time":
      if (!(command.seconds >= 0)) return refuse("malformed");
      world.skipTime(command.seconds);
      return { ok: true };
    default: {
      const entity = world.entity(command.id);
      if (!entity || entity.inLimbo) return refuse("no_such_entity");
      const reason = applyTo(entity, command);
      return reason ? refuse(reason) : { ok: true, entity };
    }
  }
}

function applyLogEntry(world: World, entry: CommandOf<"arrive" | "left">): CommandResult {
  const { travel } = world;
  if (travel.cursor !== entry.after)
    return refuse(
      "already_done",
      `the world is at entry ${travel.cursor} of its travel log, not ${entry.after}`,
    );
  travel.cursor = entry.seq;
  if (entry.type === "left") {
    applyLeft(world, entry);
    return { ok: true };
  }
  const { root, warnings } = applyArrival(world, entry);
  return { ok: true, entity: root, ...(warnings.length > 0 && { warnings }) };
}

/** Lets a game's plugins bring a world that has just been opened into line with their rules. */
export function refresh(world: World): void {
  for (const plugin of world.registry.plugins)
    world.tasks.run(WORK, plugin, "opened", undefined, plugin.opened, world);
  world.changedHooks.markGameHooks();
}

function applyTo(entity: Entity, command: Extract<Command, { id: number }>): Reason | undefined {
  const { world } = entity;
  switch (command.type) {
    case "act":
      return entity.has(Walker) ? perform(entity, command.action, copyOf(command.args)) : "wrong_target";
    case "move":
      if (!entity.has(Walker)) return "wrong_target";
      holdInput(entity, command, world.tuning.player.inputLapseSeconds);
      return undefined;
    case "suspend":
    case "leave":
      if (!entity.has(Player)) return "wrong_target";
      (command.type === "leave" ? leave : suspend)(entity);
      return undefined;
    case "update":
      return update(entity, command);
    case "remove":
      world.remove(entity);
      return undefined;
  }
}

/** A schema may hand a plugin the very objects that it was given, and a replay needs the command as it came. */
function copyOf<Value>(value: Value, depth = 0): Value {
  if (
    depth > MAX_DEPTH ||
    !(Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype))
  )
    return value;
  if (Array.isArray(value)) return value.map((part) => copyOf(part, depth + 1)) as Value;
  const entries = Object.entries(value as object).map(([key, part]) => [key, copyOf(part, depth + 1)]);
  return Object.fromEntries(entries);
}

/** The deck that a teleport would put an entity on. It ends a hop or a drowning, so those tags do not count. */
function deckFor(entity: Entity, to: Point): Entity | undefined {
  const floatsFree = IGNORE_TAGS.some(
    (tag) => entity.hasTag(tag) && tag !== "airborne" && tag !== "drowning",
  );
  return floatsFree ? undefined : entity.world.platformAt(to);
}

function update(entity: Entity, { to, health }: CommandOf<"update">): Reason | undefined {
  if (Number.isNaN(health)) return "malformed";
  if (to && !entity.world.terrain.contains(to)) return "out_of_bounds";
  if (health !== undefined && !entity.has(Health)) return "wrong_target";
  if (health !== undefined && entity.hasTag("dead")) return "sinking";
  const refusal = to && whyNotBoard(entity, deckFor(entity, to));
  if (refusal) return refusal;
  if (to) entity.teleport(to);
  if (health !== undefined && !entity.removed) setHealth(entity, health);
  return undefined;
}

function spawn(world: World, { type, prefab, ...options }: CommandOf<"spawn">): CommandResult {
  const problem = world.whyNotSpawn(prefab, options.properties);
  if (problem === "plugin_error" || problem === "shut_off") return refuse(problem, LOG_SAYS_WHY);
  if (problem)
    return refuse(
      world.registry.prefabs.has(world.registry.nameOf("prefab", prefab)) ? "malformed" : "unknown_prefab",
      problem,
    );
  if (!Number.isFinite(options.rotation ?? 0)) return refuse("malformed", "rotation: not a finite number");
  if (!world.terrain.contains(options)) return refuse("out_of_bounds");
  if (world.full) return refuse("entity_limit", `a world holds ${world.tuning.limits.entities} entities`);
  return { ok: true, entity: world.spawn(prefab, { ...options, properties: copyOf(options.properties) }) };
}
