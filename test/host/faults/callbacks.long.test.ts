import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import * as sim from "keelson/sim";
import { pino } from "pino";
import { afterAll, describe, expect, test, vi } from "vitest";
import { Breaker } from "../../../server/host/faults/breaker.ts";
import { HangError, Watchdog } from "../../../server/host/faults/watchdog.ts";
import { Host } from "../../../server/host/host.ts";
import { FaultLog } from "../../../server/room/fault-log.ts";
import { Meter } from "../../../server/room/meter.ts";
import { loading } from "../../../server/sim/simulation.ts";
import { finish } from "../../../server/sim/slices.ts";
import { WorldState } from "../../../shared/schema.ts";
import { call } from "../../support/supervised.ts";
import { declaredCallbacks } from "./declared-callbacks.ts";

// Every callback that a game can declare, against every kind of fault.

const require = createRequire(import.meta.url);
const LINES = readFileSync(require.resolve("./every-callback.cjs"), "utf8").split("\n");
const DECLARED = declaredCallbacks();

/** The fault that is planted now: in which callback, and from which tick on, so that a replay meets it as play did. */
let planted;
let host;

function hit(path, subject) {
  const world = subject?.world ?? subject;
  const isDue =
    path === planted?.path && (path === "definePlugin.loaded" || (world ?? host.world).tick >= planted.from);
  return isDue ? planted.fault(world) : undefined;
}

const { plugin, Gadget, Vault, Perch, Fuse } = require("./every-callback.cjs")(sim, hit);

/** What a fault writes before it throws. It must never be seen afterwards. */
const Trace = sim.defineResource({ name: "trace", data: sim.z.object({ marks: sim.z.int().default(0) }) });
function write(world) {
  world.resource(Trace).marks++;
  world.entity(1).name = "traced";
  world.spawn("stool", { x: -30, z: 0 });
  world.report("traced");
}

function fail() {
  throw new Error("planted");
}

const looped = {};
looped.x = looped;

const TIMEOUT_MS = 100;
const watchdog = new Watchdog(TIMEOUT_MS / 1000, pino({ level: "silent" }));
afterAll(() => watchdog.close());

// A busy machine can make any code seem to hang for so short a time, so the watchdog may look only at a planted hang.
let hangingSince;
await watchdog.call(() => {});
const hook = Object.getOwnPropertySymbols(globalThis).findLast((key) =>
  /keelson.watchdog/.test(key.description),
);
const look = globalThis[hook];
globalThis[hook] = (...args) => performance.now() - hangingSince > TIMEOUT_MS / 2 && look(...args);

const FAULTS = {
  "throws before writing": { fault: fail },
  "throws what is no error": {
    fault() {
      throw null;
    },
  },
  "throws after writing": { needsWorld: true, fault: (world) => fail(write(world)) },
  "writes what is read-only": { needsWorld: true, fault: (world) => (world.entity(1).rotation += 0.1) },
  "writes what cannot be saved": {
    needsWorld: true,
    isLate: true,
    fault: (world) => void Object.assign(world.resource(Trace), { marks: 0.5 }),
  },
  "returns nonsense": { needsResult: true, fault: () => looped },
  "returns a promise that fails": {
    needsWorld: true,
    isAsync: true,
    fault: () => Promise.reject(new Error("planted")),
  },
  hangs: {
    fault() {
      for (hangingSince = performance.now(); ; );
    },
  },
  "is slow": {
    fault() {
      planted = undefined;
      for (const end = performance.now() + 40; performance.now() < end; );
    },
  },
};

/** Runs a scene's own steps inside a tick, as a backend's command. */
let errand;
const errands = sim.definePlugin({
  name: "errands",
  resources: [Trace],
  commands: [sim.defineCommand({ name: "errand", run: (world, { id }) => errand[id](world) ?? null })],
});

const withPart = (component, data?) => (thing) => thing.add(component, data);
const winch = withPart(sim.Winch);
const lowered = withPart(sim.Winch, { line: 0.01 });
const gadget = withPart(Gadget);
const cage = withPart(sim.Occupiable, { type: "bird" });
const perched = (thing, player) => sim.occupy(player, { kind: Perch, host: thing });
const poke = { act: "poke" };

function cageBird(thing) {
  const bird = thing.world.spawn("blank", thing);
  bird.add(sim.Occupier);
  bird.addTag("bird");
  sim.putInCage(thing, bird);
}

const kit = (_, player) => {
  const item = player.world.spawn("blank", player);
  item.add(sim.Item);
  item.add(sim.Kit, { prefab: "stool" });
  sim.give(player, item);
};
const hammerable = (thing, player) => [
  thing.add(sim.Hammerable),
  sim.give(player, player.world.spawn("hammer", player)),
];
const placeKit = { prepare: kit, act: "place", args: ({ x, z }) => ({ item: "blank", x, z }) };
const pool = (thing) => [Object.assign(thing, { radius: 2 }), thing.add(sim.BathingPool)];
const wheel = withPart(sim.SteeringWheel);
const spawn = (prefab) => ({ admin: { type: "spawn", prefab, x: -20, z: 0 } });

/**
 * How to make each callback run: what to `prepare`, and then a player's action, a backend's or an operator's request,
 * or calls to `run` in a tick. A `guard` must refuse that request. What is `lenient` may return anything.
 */
const SCENES = {
  "defineAction.args": { ...poke, guard: true },
  "defineAction.target.whyNot": { ...poke, guard: true },
  "defineAction.target.reach": { ...poke, guard: true },
  "defineAction.whyNot": { ...poke, guard: true },
  "defineAction.run": { ...poke, lenient: true },
  "defineCommand.args": { command: "order", guard: true },
  "defineCommand.run": { command: "order" },
  "defineComponent.data": {
    prepare: gadget,
    run: (thing) => void Object.assign(thing.edit(Gadget), { value: 13 }),
  },
  "defineComponent.added": { run: gadget },
  "defineComponent.removed": { prepare: gadget, run: (thing) => thing.drop(Gadget) },
  "defineComponent.changed": { prepare: gadget, run: (thing) => void thing.edit(Gadget).value++ },
  "defineComponent.tags.*": {
    prepare: gadget,
    run: (thing) => void thing.edit(Gadget).value++,
    lenient: true,
  },
  "defineComponent.velocity": { prepare: gadget, run: (thing) => void sim.velocityOf(thing) },
  "defineComponent.senseMotion": {
    prepare: gadget,
    run: (thing) => thing.moveTo({ x: thing.x - 1, z: thing.z }),
  },
  "defineComponent.tick.*": { prepare: gadget },
  "defineComponent.on.*": { prepare: gadget, run: (thing) => thing.emit("poked") },
  "defineComponent.fields.*": { prepare: gadget, run: (thing) => void thing.edit(Gadget).value++ },
  "defineResource.data": { run: ({ world }) => void Object.assign(world.resource(Vault), { value: 13 }) },
  "defineTimer.run": { run: (thing) => thing.startTimer(Fuse, 0) },
  "definePrefab.properties": { ...spawn("gizmo"), guard: true },
  "definePrefab.whyNot": { ...spawn("gizmo"), guard: true },
  "definePrefab.build": spawn("gizmo"),
  "defineItem.build": spawn("trinket"),
  "definePlace.taken": { run: perched },
  "definePlace.tags.*": { run: perched, lenient: true },
  "definePlace.stay": { prepare: perched, run: perched },
  "definePlace.released": { prepare: perched, act: "release", args: () => ({}) },
  "definePlace.leave": { prepare: perched, act: "release", args: () => ({}), guard: true, lenient: true },
  "definePlugin.on.*": { run: (thing) => thing.emit("poked") },
  "definePlugin.tick.*": {},
  "definePlugin.veto.*": { ...poke, guard: true },
  "definePlugin.after.*": poke,
  "definePlugin.whyNotBoard": {
    prepare: ({ world }) => world.spawn("boat", { x: 100, z: 0 }),
    run: ({ world }, player) => sim.whyNotBoard(player, world.platformAt({ x: 100, z: 0 })),
    guard: true,
  },
  "definePlugin.whyNotTransfer": {
    run: ({ world }) => sim.transfer(world.spawn("stool", { x: -30, z: 0 }), { to: "far" }),
    guard: true,
  },
  "definePlugin.moved": { run: (thing) => thing.moveTo({ x: thing.x - 1, z: thing.z }) },
  "definePlugin.opened": { opens: true },
  // A rebuild loads the world, and bad data makes it rebuild.
  "definePlugin.loaded": {
    run: ({ world }) => void Object.assign(world.resource(Vault), { value: 0.5 }),
    readsOnly: true,
  },
  "Winch.onStartLowering": { prepare: winch, run: sim.startLowering },
  "Winch.onFullyLowered": { prepare: winch, run: sim.startLowering },
  "Winch.depth": { prepare: winch, run: sim.startLowering },
  "Winch.onStartRaising": { prepare: lowered, run: sim.startRaising },
  "Winch.onFullyRaised": { prepare: lowered, run: sim.startRaising },
  "Winch.onUnload": { prepare: winch, run: sim.unloadWinch },
  "SteeringWheel.onStartSteering": { prepare: wheel, run: (thing, player) => sim.takeWheel(player, thing) },
  "SteeringWheel.onStopSteering": {
    prepare: (thing, player) => [wheel(thing), sim.takeWheel(player, thing)],
    run: (_, player) => sim.release(player, "left"),
  },
  "BathingPool.onStartBathing": { prepare: pool, act: "bathe" },
  "BathingPool.onStopBathing": {
    prepare: (thing, player) => [pool(thing), sim.perform(player, "bathe", { target: thing.id })],
    run: (_, player) => sim.release(player, "left"),
  },
  "Occupiable.onOccupied": { prepare: cage, run: cageBird },
  "Occupier.onOccupied": { prepare: cage, run: cageBird },
  "Occupiable.onEmptied": {
    prepare: (thing) => [cage(thing), cageBird(thing)],
    run: (thing) => thing.held[0].emit("perished"),
  },
  "Occupiable.onPerish": {
    prepare: (thing) => [cage(thing), cageBird(thing)],
    run: (thing) => thing.held[0].emit("perished"),
  },
  "Kit.spot": { ...placeKit, guard: true },
  "Kit.build": placeKit,
  "Hammerable.whyNot": { prepare: hammerable, act: "hammer", guard: true },
  "Hammerable.strike": { prepare: hammerable, act: "hammer" },
};

test("every callback in the declarations has a scene", () => {
  expect(Object.keys(SCENES).sort()).toEqual([...DECLARED.keys()].sort());
});

/** A host with one player and one thing beside it, as a room would run it, with a recording. */
async function stage(scene, hangs) {
  planted = undefined;
  const world = sim.createWorld({ map: "open-sea", plugins: [plugin, errands] });
  const player = world.join("ana");
  const thing = world.spawn("blank", { x: player.x - 1, z: player.z });
  scene.prepare?.(thing, player);
  world.run({ ticks: 2 });
  world.registry.clock = watchdog.stopwatch;

  const [lines, meter, recording, start] = [[], new Meter(), [], world.save()];
  const log = new FaultLog(pino({}, { write: (line) => lines.push(JSON.parse(line)) }), meter);
  watchdog.onSlow = (spent) => log.slow(spent);
  host = new Host(world, new WorldState(), {
    ...{ name: "test", maxPlayers: 9, viewRadius: 64, patchRate: 30, graceSeconds: 9, hangs: new Breaker() },
    onFault: (fault) => log.fault(fault),
    recorder: { afterTick: (_, record) => recording.push(record) },
  });
  const transport = { sendPatch: vi.fn(), sendEvents() {}, close: vi.fn() };
  let [timeouts, patches] = [0, 0];

  function step() {
    if (!host.step()) return;
    host.sendPatches();
    patches++;
  }
  async function ticks(count) {
    for (const due = patches + count; patches < due; ) {
      try {
        await (hangs && planted ? watchdog.call(step) : step());
      } catch (error) {
        if (!(error instanceof HangError)) throw error;
        timeouts++;
        hangingSince = undefined;
        expect(host.hung(error, error.task)).toBe(true);
      }
    }
  }
  const session = host.connect({ key: "ana", name: "ana", token: "" }, transport, () => {});
  step();
  host.wholeState(session);

  /** Gives the reason for which the scene's request was refused. */
  async function request() {
    let result = { ok: true };
    const answer = (given) => (result = given);
    if (scene.act)
      host.act(session, { action: scene.act, args: scene.args?.(thing) ?? { target: thing.id } }, answer);
    if (scene.command) host.call(call(scene.command), answer);
    if (scene.admin) host.administer(scene.admin, answer);
    for (const entry of scene.log?.(thing) ?? []) host.applyLog(entry, (given) => given.ok || answer(given));
    if (scene.opens) host.resume();
    errand = [(inner) => scene.run(inner.entity(thing.id), inner.entity(player.id))];
    if (scene.run) host.call(call("errand", { id: 0 }), answer);
    await ticks(3);
    return result.reason ?? JSON.parse(result.json ?? "null") ?? undefined;
  }
  return { lines, meter, transport, request, recording, start, timeouts: () => timeouts };
}

describe.each(Object.entries(SCENES))("%s", (path, scene) => {
  const line = LINES.findIndex((text) => text.includes(`hit("${path}"`)) + 1;
  const getsWorld = LINES[line - 1].includes(`hit("${path}",`);
  const usesResult = DECLARED.get(path)?.returns && !scene.lenient;
  const faults = Object.entries(FAULTS).filter(
    ([, { needsWorld, needsResult, isLate }]) =>
      (getsWorld || !needsWorld) && (usesResult || !needsResult) && !(isLate && scene.readsOnly),
  );

  test.each(faults)("%s", async (kind, { fault, isLate, isAsync }) => {
    const { lines, meter, transport, request, recording, start, timeouts } = await stage(
      scene,
      kind === "hangs" || kind === "is slow",
    );
    planted = { path, fault, from: host.world.tick + 1 };
    const reason = await request();

    const named = lines.find(({ at }) => at?.includes(`every-callback.cjs:${line}:`));
    expect(named?.msg, JSON.stringify(lines.map(({ msg, at }) => [msg, at]))).toMatch(/the plugin "every"/);
    expect(named.msg.toLowerCase()).toContain(path.replace(/^\w+\.|\.\*$/g, "").toLowerCase());
    if (kind === "hangs") expect(named.err.stack).toContain(`every-callback.cjs:${line}:`);
    expect(transport.close).not.toHaveBeenCalled();
    if (!scene.opens) expect(transport.sendPatch).toHaveBeenCalledTimes(3);
    // Another plugin's action is not shut off for a function that it happened to set off.
    const shutOff = lines.filter(({ msg }) => msg.startsWith("Shut off") && kind === "hangs");
    if (!path.endsWith(".data")) expect(shutOff.filter(({ task }) => !task.includes('"every"'))).toEqual([]);
    expect(timeouts()).toBe(kind === "hangs" ? 1 : 0);
    if (kind.startsWith("throws") && !kind.includes("after") && !scene.readsOnly && !path.endsWith(".data"))
      expect(meter.rebuilds).toBe(0);

    if (scene.guard && kind !== "is slow" && !isLate) {
      expect(reason).toMatch(kind === "hangs" ? /plugin_error|shut_off/ : /plugin_error/);
      for (let again = 0; again < 4 && kind !== "hangs"; again++)
        expect(await request()).toBe("plugin_error");
      planted = undefined;
      expect(await request()).toBe(kind === "hangs" ? "shut_off" : undefined);
    }

    // Nothing that it wrote is left, and what was recorded replays to the same world, with the fault mended.
    planted = undefined;
    const { world } = host;
    expect([world.resource(Trace).marks, world.entity(1).name, world.ledger.reports]).toEqual([0, "ana", []]);
    if (isAsync && !DECLARED.get(path).returns) return;
    const replayed = finish(loading(start, world));
    for (const record of recording) finish(replayed.replaying(record));
    expect(replayed.hash()).toBe(world.hash());
  });
});

/** A gadget comes from another world on to a deck, and the thing beside the player has left for one. */
const TRAVEL = {
  prepare: ({ world }) => world.spawn("boat", { x: 100, z: 0 }),
  log(thing) {
    const fault = planted;
    planted = undefined;
    const source = sim.createWorld({ name: "far", map: "open-sea", plugins: [plugin, errands] });
    const traveller = source.spawn("blank", source.spawnPoints[0]);
    traveller.add(Gadget, { value: 13 });
    sim.transfer(traveller, { to: "harbour", at: { x: 100, z: 0 } });
    planted = fault;
    const travellers = [thing.world.travel.identityOf(thing)];
    return [
      { type: "arrive", after: 0, seq: 1, from: "far", parcel: source.travel.outbox[0] },
      { type: "left", after: 1, seq: 2, parcels: [], travellers, accounts: [] },
    ];
  },
};

describe.each([
  "on.transfer_arrived",
  "on.traveller_leaving",
  "definePlugin.whyNotBoard",
  "defineComponent.data",
  "defineComponent.changed",
  "defineComponent.tags.*",
])("an entry of the travel log stands although %s", (path) => {
  test.each(["throws before writing", "hangs"])("%s", async (kind) => {
    const { request, recording, start, transport } = await stage(TRAVEL, kind === "hangs");
    let hits = 0;
    const fault = (world) => [hits++, FAULTS[kind].fault(world)];
    planted = { path, fault, from: host.world.tick + 1 };
    expect(await request()).toBeUndefined();
    expect(hits).toBeGreaterThan(0);
    expect(transport.close).not.toHaveBeenCalled();

    const { world } = host;
    const blanks = [...world.entities.values()].filter(({ prefab }) => prefab === "blank");
    expect([world.travel.cursor, blanks.map(({ origin }) => origin)]).toEqual([2, ["far/0:1"]]);
    planted = undefined;
    const replayed = finish(loading(start, world));
    for (const record of recording) finish(replayed.replaying(record));
    expect(replayed.hash()).toBe(world.hash());
  });
});
