import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { Till, till } from "../../../support/till.ts";

const open = (options: sim.WorldOptions = {}) =>
  sim.createWorld({ map: "open-sea", plugins: [till], ...options });

const withPlugin = (parts) => open({ plugins: [{ name: "own", ...parts }] });

test("a player tells its account, and is found by it, present or absent", () => {
  const world = open();
  const [user, guest, odd] = ["user:7", "guest:7", "user:guest:9"].map((key) => world.join(key));
  expect([user, guest, odd, world.join("ana")].map(sim.accountOf)).toEqual([
    { id: "7", guest: false },
    { id: "7", guest: true },
    { id: "guest:9", guest: false },
    { id: "ana", guest: false },
  ]);
  world.leave(guest);
  expect([user, guest].map(sim.isPlaying)).toEqual([true, false]);
  const found = ["7", { id: "7", guest: true }, "guest:9", "9", "guest:7", "user:7"].map(
    (account) => sim.findPlayer(world, account)?.id,
  );
  expect(found).toEqual([user.id, guest.id, odd.id, undefined, undefined, undefined]);
  for (const prefab of ["chair", "player"])
    expect(sim.accountOf(world.spawn(prefab, user.position))).toBeUndefined();
  expect(["wood_patch", "chair"].map((prefab) => sim.countCarried(user, prefab))).toEqual([3, 0]);
});

test("a world has the name that it is opened under", () => {
  const save = open({ name: "cove" }).save();
  expect([open().name, open({ name: "cove" }).name]).toEqual(["harbour", "cove"]);
  expect(sim.loadWorld(save, { name: "copy", plugins: [till] }).name).toBe("copy");
});

test("a plugin that is added to an old world fits out what is there", () => {
  const old = open({ plugins: [] });
  old.leave(old.join("ana"));
  old.join("ben");
  const Badge = sim.defineComponent({ name: "badge", data: sim.z.object({}) });
  const opened = (world) => {
    for (const player of world.entitiesWith(sim.Player)) if (!player.has(Badge)) player.add(Badge);
  };
  const plugins = [{ name: "badges", components: [Badge], opened }];
  const world = sim.loadWorld(old.save(), { plugins });
  expect(world.entitiesWith(Badge).map(({ name }) => name)).toEqual(["ana", "ben"]);
  expect(sim.loadWorld(world.save(), { plugins }).hash()).toBe(world.hash());
});

test("a repeated key gets its first answer, whatever comes with it, and keys and reports are saved", () => {
  const world = open();
  expect(world.runCommand("grant", { coins: 5 }, { key: "__proto__" })).toBe(5);
  expect(world.runCommand("grant", { coins: 1 })).toBe(6);
  const loaded = sim.loadWorld(world.save(), { plugins: [till] });
  expect(loaded.hash()).toBe(world.hash());
  expect(loaded.runCommand("grant", { coins: "many" }, { key: "__proto__" })).toBe(5);
  expect(loaded.resource(Till).coins).toBe(6);
  const reports = loaded.takeReports();
  expect(reports.map(({ world, name, data }) => [world, name, data])).toEqual([
    ["harbour", "granted", { coins: 5 }],
    ["harbour", "granted", { coins: 1 }],
  ]);
  expect(world.takeReports()).toEqual(reports);
  expect(loaded.takeReports()).toEqual([]);
});

test.each([
  ["grnat", {}, {}, "unknown_command", /"grnat"; there are: grant/],
  ["grant", { coins: 0.5 }, { key: "a" }, "malformed", /coins/],
  ["grant", { coins: 1n }, { key: "a" }, "malformed", /a bigint/],
  ["grant", { coins: 1, note: "x".repeat(20_000) }, {}, "malformed", /limit is 16384/],
  ["grant", { coins: 1 }, { key: "" }, "malformed", /1 to 256/],
  ["grant", { coins: 1 }, { key: "k".repeat(257) }, "malformed", /1 to 256/],
  ["grant", { coins: 1 }, "a", "malformed", /\{ key \}/],
  ["grant", { coins: 1 }, { idempotencyKey: "a" }, "malformed", /\{ key \}/],
])("a bad command is refused, and uses up no key (%#)", (name, args, options, reason, message) => {
  const world = open();
  expect(() => world.runCommand(name, args, options)).toThrow(
    expect.objectContaining({ name: "CommandError", reason, message: expect.stringMatching(message) }),
  );
  expect(world.runCommand("grant", { coins: 2 }, { key: "a" })).toBe(2);
});

test("the oldest key is forgotten at the limit of their number, or of their size", () => {
  const world = open({ tuning: { limits: { commandKeys: 2 } } });
  const answers = [..."abcbca"].map((key) => world.runCommand("grant", { coins: 1 }, { key }));
  expect(answers).toEqual([1, 2, 3, 2, 3, 4]);

  const wordy = withPlugin({ commands: [{ name: "talk", run: () => "x".repeat(16_000) }] });
  for (let key = 0; key < 300; key++) wordy.runCommand("talk", {}, { key: String(key) });
  expect(wordy.ledger.keys).toBe(262);
});

test("a report is a copy, and a bad one or one too many throws", () => {
  const world = open({ tuning: { limits: { reports: 2 } } });
  expect(() => world.report("two words")).toThrow(/must be a word/);
  expect(() => world.report("score", { of: world.join("ana") })).toThrow(/"score" is not JSON.*keep its id/);
  expect(() => world.report("score", Number.NaN)).toThrow(/NaN/);
  const data = { points: 1 };
  world.report("score", data);
  data.points++;
  world.report("over");
  expect(world.reportsFull).toBe(true);
  expect(() => world.report("score", data)).toThrow(/limits.reports/);
  expect(world.takeReports().map(({ data }) => data)).toEqual([{ points: 1 }, null]);
  expect(world.reportsFull).toBe(false);

  const wordy = open();
  while (!wordy.reportsFull) wordy.report("talk", "x".repeat(16_000));
  expect(wordy.takeReports()).toHaveLength(263);
});

test("a slip in a plugin's commands or private fields is refused at start-up", () => {
  const command = { name: "grant", run() {} };
  expect(() => withPlugin({ commands: [command, command] })).toThrow(/"grant" is declared twice/);
  expect(() => withPlugin({ commands: [{ name: "grant", async run() {} }] })).toThrow(/"grant".* is async/);
  expect(() => withPlugin({ commands: [{ name: "grant" }] })).toThrow(/"grant".* has no run/);
  expect(() => withPlugin({ privateFields: ["inventroy"] })).toThrow(/"inventroy", which is not a field/);
  expect(() => withPlugin({ privateFields: ["x"] })).toThrow(/"x", which is not a field/);
  expect(() => withPlugin({ privateFields: "inventory" })).toThrow(/must be a list/);
  expect(open({ without: ["items"], plugins: [{ name: "own", privateFields: ["inventory"] }] }).tick).toBe(0);
});

test("what JSON would empty is refused as arguments, as an answer and in a report", () => {
  for (const value of [Promise.resolve(5), new Error("no"), /x/, new Uint8Array(1), new Map().keys()]) {
    const world = withPlugin({ commands: [{ name: "own", run: () => ({ value }) }] });
    expect(() => world.report("own", { value })).toThrow(/is not JSON: value: \w/);
    expect(() => world.runCommand("own", [value])).toThrow("arguments is not JSON");
    expect(() => world.runCommand("own")).toThrow('"own" is not JSON');
  }
  const world = open();
  const Score = class {
    points = 1;
  };
  world.report("own", [new Score(), new Date(0)]);
  expect(world.takeReports()[0].data).toEqual([{ points: 1 }, "1970-01-01T00:00:00.000Z"]);
});

test("code that a replay does not repeat cannot report, and its save is not called damaged", () => {
  const plugins = [{ name: "own", loaded: (world) => world.report("loaded") }];
  expect(() => sim.loadWorld(open({ plugins }).save(), { plugins })).toThrow(
    expect.objectContaining({ fault: "plugin_refused", message: expect.stringContaining("Cannot report") }),
  );

  const fields = { noisy: () => world.report("read") };
  const Noisy = sim.defineComponent({ name: "noisy", data: sim.z.object({}), fields });
  const world = withPlugin({ components: [Noisy] });
  const ana = world.join("ana");
  ana.add(Noisy);
  expect(() => sim.fieldsOf(ana)).toThrow("Cannot report");
  world.report("after");
  expect(world.takeReports().map(({ name }) => name)).toEqual(["after"]);
});

test("an audience that does not exist, and an async opened, stop start-up", () => {
  expect(() => withPlugin({ events: { dealt: "Self" } })).toThrow(
    /"dealt".*"Self".*viewers, crew, self, world/,
  );
  expect(() => withPlugin({ async opened() {} })).toThrow('The opened hook in the plugin "own" is async');
});
