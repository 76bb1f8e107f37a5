import { fileURLToPath } from "node:url";
import { loadMap } from "keelson";
import { createWorld, distance, loadWorld } from "keelson/sim";
import { expect, test } from "vitest";
import plugin from "../../examples/train.ts";
import { all, isAshore, listen, OK, on, until } from "../sim/scenes.ts";

const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
const rules = { plugins: [plugin], without: ["boats"] };
const STATION = { x: 32, z: 12 };
const CENTRE = { x: 32, z: 32 };

function railway(tuning = {}) {
  const world = createWorld({ ...rules, tuning, map: loadMap(example("train.tmx"), rules).map });
  const [train] = all(world, "train");
  function board(name) {
    const passenger = world.join(name);
    world.move(passenger, train.x - passenger.x, train.z - passenger.z);
    until(world, () => passenger.platform === train && distance(passenger.position, train) < 1, 90);
    world.move(passenger, 0, 0);
    return passenger;
  }
  return { world, train, board };
}

function walkTo(world, walker, goal) {
  until(
    world,
    () => {
      const { x, z } = walker.position;
      world.move(walker, 9 * (goal.x - x), 9 * (goal.z - z));
      return distance(walker.position, goal) < 0.4;
    },
    90,
  );
  world.move(walker, 0, 0);
}

test("a passenger boards at the station, sits, rides round the loop and gets off", () => {
  const { world, train, board } = railway();
  const ana = board("ana");
  expect(world.act(ana, "sit", on(train))).toEqual(OK);
  until(world, () => !train.hasTag("at_station"));
  const seat = { x: ana.x, z: ana.z };
  let furthest = 0;
  until(world, () => {
    expect(distance(train, CENTRE)).toBeCloseTo(20);
    furthest = Math.max(furthest, distance(ana.position, STATION));
    return train.hasTag("at_station");
  });
  expect(furthest).toBeGreaterThan(38);
  expect(ana.occupying.host).toBe(train);
  expect({ x: ana.x, z: ana.z }).toEqual(seat);

  walkTo(world, ana, train);
  world.move(ana, 0, -1);
  until(world, () => isAshore(ana) && !ana.hasTag("hopping"), 120);
  expect(ana.z).toBeLessThan(STATION.z - 2);
});

test.each([5, 12])("at %d u/s a passenger walks to the last carriage and back, with no hop", (speed) => {
  const { world, train, board } = railway({ train: { speed, waitSeconds: 2 } });
  const ana = board("ana");
  until(world, () => train.rotation > 0.2);
  const heard = listen(world);
  const [second, third] = all(world, "carriage");
  for (const carriage of [second, third, second, train]) {
    walkTo(world, ana, carriage);
    expect(ana.platform).toBe(carriage);
  }
  expect(train.hasTag("at_station")).toBe(false);
  expect(heard("frame_changed", ana).map(({ data }) => data.from)).toEqual([train, second, third, second]);
  expect(heard("start_embark_movement")).toEqual([]);
});

test("a passenger walks about the moving carriage, and keeps the spot where it stops", () => {
  const { world, train, board } = railway();
  const ana = board("ana");
  until(world, () => train.rotation > 1);
  const from = { x: ana.x, z: ana.z };
  world.move(ana, 0, 1);
  world.run({ ticks: 5 });
  world.move(ana, 0, 0);
  world.step();
  const to = { x: ana.x, z: ana.z };
  expect(distance(from, to)).toBeCloseTo(1, 1);
  world.run({ seconds: 3 });
  expect(ana.platform).toBe(train);
  expect({ x: ana.x, z: ana.z }).toEqual(to);
});

test.each([
  [{}, 5, 8],
  [{ train: { speed: 10, waitSeconds: 1 } }, 10, 1],
])("with the tuning %j it goes at %d u/s and waits %d s", (tuning, speed, wait) => {
  const { world, train } = railway(tuning);
  const lap = Math.ceil(((2 * Math.PI * 20) / speed) * 30);
  for (let round = 0; round < 2; round++) {
    expect(until(world, () => !train.hasTag("at_station"))).toBe(wait * 30);
    // It takes its first stride in the tick that it leaves.
    expect(until(world, () => train.hasTag("at_station"))).toBe(lap - 1);
    expect(distance(train, STATION)).toBeCloseTo(0, 9);
  }
});

test("the track runs under the whole ride, and the train leaves it, the station and the signs where they are", () => {
  const { world, train } = railway();
  const track = all(world, "track");
  const scenery = [...track, ...all(world, "station"), ...all(world, "sign")];
  const before = scenery.map(({ position }) => position);
  until(world, () => !train.hasTag("at_station"));
  until(world, () => {
    expect(track.some((piece) => distance(piece, train) < piece.radius + 0.01)).toBe(true);
    return train.hasTag("at_station");
  });
  expect(scenery.map(({ position }) => position)).toEqual(before);
  expect(all(world, "sign")[0].name).toBe("Wait here for the train");
});

test("the longest loop has room for its track", () => {
  const world = createWorld(rules);
  world.spawn("train", { x: 0, z: -1000, properties: { loopRadius: 1000 } });
  expect(all(world, "track")).toHaveLength(2000);
});

test("a ride goes on through a save", () => {
  const { world, train, board } = railway();
  world.act(board("ana"), "sit", on(train));
  world.run({ seconds: 12 });
  const loaded = loadWorld(world.save(), rules);
  for (const each of [world, loaded]) each.run({ seconds: 30 });
  expect(loaded.hash()).toBe(world.hash());
});

test("it is refused by a world without seats", () => {
  expect(() => createWorld({ ...rules, without: ["seats"] })).toThrow('The plugin "train" needs "seats"');
});
