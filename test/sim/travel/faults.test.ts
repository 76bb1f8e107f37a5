import { readFileSync } from "node:fs";
import { defineComponent, definePlugin, transfer, z } from "keelson/sim";
import { pino } from "pino";
import { describe, expect, test } from "vitest";
import { Recorder } from "../../../server/recording/recorder.ts";
import { replay } from "../../../server/recording/replay.ts";
import { isCommandTask } from "../../../server/sim/commands.ts";
import { tempDir } from "../../support/server.ts";
import { supervised } from "../../support/supervised.ts";
import { all, ashore, crewedBoat } from "../scenes.ts";
import { elsewhere, expectSound, send } from "./scenes.ts";

/** The function that fails now, and how. */
let planted;
const hit = (name, entity) => (planted?.name === name ? planted.fault(entity) : undefined);

const EVENTS = [
  "transfer_arrived",
  "transfer_failed",
  "traveller_entered",
  "traveller_leaving",
  "traveller_merging",
];
const listeners = [...EVENTS, "teleported", "onremove"].map((name) => [name, (entity) => hit(name, entity)]);
const Badge = defineComponent({
  name: "badge",
  data: z.object({ rank: z.int().default(0) }),
  tags: { ranked: (_, entity) => !hit("tag rule", entity) },
  changed: (entity) => hit("changed", entity),
});
const plugins = [
  definePlugin({
    name: "fragile",
    components: [Badge],
    on: Object.fromEntries(listeners),
    whyNotBoard: (entity) => hit("whyNotBoard", entity),
  }),
];

function fail() {
  throw new Error("planted");
}
const recurse = (entity) => entity.emit(planted.name, { to: null });

const FAULTS = {
  throws: fail,
  "throws after writing": (entity) => fail(entity.world.spawn("stool", { x: -30, z: 0 })),
  "writes what cannot be saved"(entity) {
    entity.world.entitiesWith(Badge).at(-1).edit(Badge).rank = 0.5;
  },
};

/** A first tick's entries, in which every function above runs: a ship arrives, a walker boards it, one comes back and one has left. */
function catchingUp() {
  planted = undefined;
  const { boat, sailor } = crewedBoat({ plugins });
  const { thing: deckhand } = ashore("deckhand", {}, { plugins, name: "third" });
  const far = elsewhere({ plugins });
  boat.name = "ship";
  for (const each of [sailor, deckhand]) each.add(Badge);
  far.join(sailor.name).add(Badge);
  const [stool, chair] = ["stool", "chair"].map((prefab) => far.spawn(prefab, { x: -10, z: 0 }));
  const entries = [
    { type: "arrive", from: "harbour", parcel: send(boat) },
    { type: "arrive", from: "third", parcel: send(deckhand, { at: "ship" }) },
    {
      type: "arrive",
      from: "far",
      parcel: send(chair, { to: "x" }),
      failure: { to: "x", reason: "refused" },
    },
    { type: "left", parcels: [], travellers: [far.travel.identityOf(stool)], accounts: [] },
  ];
  const { cursor } = far.travel;
  return {
    far,
    entries: entries.map((entry, at) => ({ ...entry, after: cursor + at, seq: cursor + at + 1 })),
  };
}

describe.each([...listeners.map(([name]) => name), "tag rule", "changed", "whyNotBoard"])(
  "a game's %s",
  (name) => {
    const faults = Object.entries(
      EVENTS.includes(name) ? { ...FAULTS, "recurses for ever": recurse } : FAULTS,
    );
    test.each(faults)("that %s takes no entry of the log back", (_, fault) => {
      const { far, entries } = catchingUp();
      const { supervisor, apply, tick, faults } = supervised(far);
      supervisor.open();
      planted = { name, fault };
      expect(apply(...entries)).toEqual(["ok", "ok", "ok", "ok"]);
      tick();
      supervisor.save();
      planted = undefined;
      tick();

      const { world } = supervisor;
      expect(faults.length).toBeGreaterThan(0);
      expect(faults.filter(({ task }) => !task || isCommandTask(task))).toEqual([]);
      expect(world.travel.cursor).toBe(entries.at(-1).seq);
      const prefabs = ["boat", "player", "deckhand", "chair", "stool"];
      expect(prefabs.map((prefab) => all(world, prefab).length)).toEqual([1, 1, 1, 1, 0]);
      expectSound(world, { plugins });
    });
  },
);

test.each(Object.entries(FAULTS))("a listener that %s does not hold back a departure", (_, fault) => {
  planted = undefined;
  const Leaver = defineComponent({
    name: "leaver",
    data: z.object({}),
    tick: { states: (entity) => transfer(entity, { to: "far" }) },
  });
  const { world, boat, sailor } = crewedBoat({
    plugins: [...plugins, definePlugin({ name: "go", components: [Leaver] })],
  });
  sailor.add(Badge);
  boat.add(Leaver);
  const count = world.entities.size;
  const { supervisor, tick, faults } = supervised(world);
  planted = { name: "traveller_leaving", fault };
  tick();
  expect(faults.length).toBeGreaterThan(0);
  expect(supervisor.world.travel.outbox.map(({ entities }) => entities.length)).toEqual([count]);
  expect(supervisor.world.entities.size).toBe(0);
});

test("a recording replays its arrivals and departures", async () => {
  const { far, entries } = catchingUp();
  const recorder = new Recorder(tempDir(), far.name, far, pino({ level: "silent" }));
  const { apply, records } = supervised(far);
  for (const entry of entries) {
    expect(apply(entry)).toEqual(["ok"]);
    recorder.afterTick(far, records.at(-1));
  }
  await recorder.close();
  expect(readFileSync(recorder.path, "utf8")).toContain('"type":"arrive"');
  expect(await replay(recorder.path, plugins)).toMatchObject({ same: true, ticks: 4, hash: far.hash() });
});
