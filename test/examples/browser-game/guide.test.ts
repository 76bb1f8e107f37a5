import { Boat, distance, ignite, polar } from "keelson/sim";
import { TestServer } from "keelson/testing";
import { describe, expect, test } from "vitest";
import { advance, advise } from "../../../examples/browser-game/guide/lesson.ts";
import { demo } from "../../../server/demo/index.ts";
import { readGuide, WAYS } from "../../support/newcomer.ts";

const BOATS = ["sloop", "ancient_sloop", "galleon"];
const FITTINGS = { open_sail: "mast", close_sail: "mast", take_wheel: "wheel" };
/** Further out, the map scatters rocks at random, and a slow reader can hit one. */
const HARBOUR_U = 64;
const LOOK_SECONDS = 0.1;

/** A player on the quay beside a boat of the harbour, with a page that gives each prompt a key of its own. */
async function newcomer(prefab, { touch = false, roundTripMs = 0 } = {}) {
  const server = new TestServer({ ...demo(() => true), seed: 1 });
  const { world } = server;
  const client = await server.join("ada", { roundTripMs });
  const { game, player } = client;
  const boat = [...world.entities.values()].find((each) => each.prefab === prefab);
  const part = (noun) => boat.riders.find((each) => each.prefab.endsWith(noun));
  player.teleport({ x: 10, z: boat.z });
  await server.run({ seconds: 1 });

  const offers = () => {
    const { occupying } = game.me.fields;
    const own = [...(occupying ? ["release"] : []), ...(occupying === "mast" ? ["heave"] : [])];
    return [...game.prompts(), ...own.map((action) => ({ action, target: undefined }))].map(
      ({ action, target }) => ({ action, target, key: `${action}${target?.id ?? ""}`, label: action }),
    );
  };
  let progress = {};
  const said = [];
  function look() {
    const view = { game, offers: offers(), touch };
    progress = advance(view, progress);
    const advice = advise(view, progress);
    if (advice && advice.words !== said.at(-1)) said.push(advice.words);
    return advice;
  }
  async function watch(seconds) {
    for (let left = seconds; left > 0; left -= LOOK_SECONDS) {
      await server.run({ seconds: LOOK_SECONDS });
      look();
    }
  }
  const steer = ({ x, z }) => game.act("steer", polar(boat.position, Math.atan2(z, x), 200));

  /** As on the page, the walking keys steer at the wheel. */
  function walk(noun) {
    const [goal] = [...game.entities.values()]
      .filter(({ prefab }) => prefab.endsWith(noun))
      .sort((a, b) => distance(a.position, game.me.position) - distance(b.position, game.me.position));
    const next = game.waypoint(goal);
    const way = { x: next.x - game.me.position.x, z: next.z - game.me.position.z };
    if (game.me.hasTag("steeringboat")) steer(way);
    // A little to one side, or a mast that is dead ahead would stop the walker.
    else game.move((way.x + way.z / 5) / 3, (way.z - way.x / 5) / 3);
  }

  /** Does what the guide says until it is at a step, and takes `thinks` seconds over each key. */
  async function obey({ untilStep = Number.POSITIVE_INFINITY, thinks = 0.3 } = {}) {
    for (const deadline = server.now + 120_000; server.now < deadline; await watch(LOOK_SECONDS)) {
      const { words, step } = look();
      const deed = readGuide(words);
      if (deed.kind === "walk" && step < untilStep) walk(deed.noun);
      else game.move(0, 0);
      if (deed.kind === "done" || step >= untilStep) return;
      if (deed.kind !== "press" && deed.kind !== "tap") continue;
      await watch(thinks);
      if (look().words !== words) continue;
      const offer = offers().find(({ key, label }) => key === deed.key || label === deed.label);
      const args = offer?.target && { target: offer.target.id };
      await server.wait(offer ? game.act(offer.action, args) : steer(WAYS[deed.key]));
    }
    throw new Error(`The guide never ended:\n${said.join("\n")}`);
  }

  /** Does something that the guide did not ask for. `+` waits for it to finish, and a walking key steers. */
  async function stray(deed) {
    if (deed === "+") return watch(6);
    if (WAYS[deed]) await server.wait(steer(WAYS[deed]));
    else {
      const target = part(FITTINGS[deed] ?? "anchor");
      player.teleport(polar(target.position, boat.rotation + Math.PI / 2, 0.7));
      await watch(0.5);
      await server.wait(game.act(deed, { target: target.id }));
    }
    await watch(0.3);
  }

  async function expectFullStop() {
    const { vx, vz } = boat.get(Boat);
    expect([Math.hypot(vx, vz), player.platform?.id, player.occupying], said.join("\n")).toEqual([
      0,
      boat.id,
      undefined,
    ]);
    expect([part("mast").hasTag("sail_closed"), part("anchor").hasTag("anchor_lowered")]).toEqual([
      true,
      true,
    ]);
    const rest = boat.position;
    await watch(2);
    expect(boat.position).toEqual(rest);
  }

  return { server, client, world, player, boat, part, said, look, watch, obey, stray, expectFullStop };
}

describe.each(BOATS)("on the %s", (prefab) => {
  test.each([
    [{}, 0.3],
    [{ touch: true }, 1],
    [{ roundTripMs: 300 }, 0.3],
    [{}, 3],
  ])(
    "with %j and %d s of thought, obeying the guide sails and stops, and hits nothing in the harbour",
    async (page, thinks) => {
      const { boat, said, obey, expectFullStop, client } = await newcomer(prefab, page);
      const berth = boat.position;
      const crashes = [];
      client.game.on("on_collide", ({ position }) => crashes.push(position));
      await obey({ thinks });
      await expectFullStop();
      expect(distance(boat.position, berth)).toBeGreaterThan(10);
      expect(
        crashes.filter(({ x, z }) => Math.hypot(x, z) < HARBOUR_U),
        said.join("\n"),
      ).toEqual([]);
      expect(said.join(" ")).toMatch(/Wait here while you haul the sail. (Press \w+ to heave|Tap “heave”)/);
    },
  );

  test.each([
    "take_wheel D",
    "take_wheel S +",
    "lower_anchor",
    "lower_anchor + take_wheel S",
    "lower_anchor + raise_anchor",
    "lower_anchor + open_sail",
    "lower_anchor + open_sail + take_wheel S +",
    "open_sail take_wheel",
    "open_sail + close_sail",
    "open_sail + lower_anchor take_wheel",
  ])("after %s the guide still leads to sailing, and then to a full stop", async (deeds) => {
    const { boat, part, said, obey, stray, expectFullStop } = await newcomer(prefab);
    for (const deed of deeds.split(" ")) await stray(deed);
    expect(said.join()).not.toContain("You are sailing");
    await obey({ untilStep: 5 });
    expect(said.at(-1)).toContain("You are sailing");
    expect(boat.hasTag("boat_moving") && part("mast").hasTag("sail_open")).toBe(true);
    expect(part("anchor").hasTag("anchor_raised")).toBe(true);
    await obey();
    await expectFullStop();
  });

  test.each([
    "lower_anchor +",
    "lower_anchor + raise_anchor",
    "close_sail take_wheel",
    "close_sail + open_sail",
    "close_sail + lower_anchor raise_anchor",
  ])("a player who tries to stop by %s is led to a full stop", async (deeds) => {
    const { said, obey, stray, expectFullStop } = await newcomer(prefab);
    await obey({ untilStep: 5 });
    for (const deed of deeds.split(" ")) await stray(deed);
    expect(said.join()).not.toContain("You have stopped");
    await obey();
    await expectFullStop();
  });
});

test("a player who hauls the anchor is told to wait until it is up", async () => {
  const { part, look, watch, stray } = await newcomer("sloop");
  for (const deed of ["lower_anchor", "+", "raise_anchor"]) await stray(deed);
  for (; part("anchor").hasTag("anchor_transitioning"); await watch(LOOK_SECONDS))
    expect(look().words).toBe("Wait here until the anchor is up.");
  await watch(0.5);
  expect(look().words).toContain("open the sail");
});

test("a boat that is sailed into the quay is steered off it", async () => {
  const { said, obey, stray, expectFullStop } = await newcomer("sloop");
  for (const deed of ["take_wheel", "A", "+", "open_sail", "+"]) await stray(deed);
  await obey();
  expect(said).toContain("Press D to steer east, towards open water.");
  await expectFullStop();
});

test("a boat whose mast burns is given up for another", async () => {
  const { world, part, look, watch, obey } = await newcomer("sloop");
  await obey({ untilStep: 2 });
  ignite(part("mast"));
  world.skipTime(31);
  await watch(1);
  expect(look()).toMatchObject({ step: 1, goal: { prefab: "ancient_sloop" } });
});

test("a fire in the rigging is put out before the lesson goes on", async () => {
  const { part, said, watch, obey, expectFullStop } = await newcomer("sloop");
  await obey({ untilStep: 2 });
  ignite(part("mast"));
  await watch(0.5);
  expect(said.at(-1)).toContain("put out the fire");
  await obey();
  await expectFullStop();
});

test("a player who cannot row is not told to, and one at anchor is told to raise it first", async () => {
  const { world, client, part, watch, obey, stray } = await newcomer("sloop");
  await obey({ untilStep: 2 });
  const wordsWith = (offers) => advise({ game: client.game, offers, touch: false }, {}).words;
  world.remove(part("mast"));
  await watch(0.5);
  expect(wordsWith([])).not.toContain("row");
  expect(wordsWith([{ action: "row" }])).toMatch(/, or row there\.$/);
  await stray("lower_anchor");
  await watch(5);
  expect(wordsWith([{ action: "row" }])).toContain("raise the anchor and row there");
});

test("a wheel that someone else holds is waited for", async () => {
  const { server, part, look, watch, obey } = await newcomer("sloop");
  await obey({ untilStep: 3 });
  const bob = await server.join("bob");
  bob.player.teleport(part("wheel").position);
  await watch(0.5);
  await server.wait(bob.game.act("take_wheel", { target: part("wheel").id }));
  await watch(0.5);
  expect(look().words).toContain("The wheel is not free");
});

test("the guide is silent during an outage, and goes on from the same step", async () => {
  const { client, look, watch, obey } = await newcomer("sloop");
  await obey({ untilStep: 6 });
  client.link.cut();
  expect(look()).toBeUndefined();
  await watch(2);
  expect(look().step).toBe(6);
});
