import { createWorld, distance, polar, pushBoat } from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  coast,
  crewedBoat,
  isAshore,
  listen,
  OK,
  on,
  playerAt,
  speedOf,
  steeredBoat,
  until,
} from "../../scenes.ts";

const local = ({ x, z }) => ({ x, z });

describe("riding", () => {
  test("one who stands at the rim through 10,000 ticks of speeding up, turning and anchoring never moves", () => {
    const { world, boat, sailor, fit, board } = steeredBoat({ at: { x: 1000, z: 0 } });
    fit("malbatross_mast", 2, 0, { open: true });
    const anchor = fit("anchor", 0, -2);
    const [stander, hand] = [board(0, 3.6), board(0, -1)];
    const start = local(stander);
    const heard = listen(world);
    const speeds = [];
    for (let leg = 0; leg < 20; leg++) {
      world.act(sailor, "steer", polar(boat, leg * 2, 50));
      expect(world.act(hand, leg % 2 === 0 ? "lower_anchor" : "raise_anchor", on(anchor))).toEqual(OK);
      world.run({ ticks: 498 });
      speeds.push(speedOf(boat));
      expect(local(stander)).toEqual(start);
    }
    expect(heard("frame_changed")).toEqual([]);
    expect(Math.max(...speeds) - Math.min(...speeds)).toBeGreaterThan(3);
  });

  test("walking a square on a turning boat ejects nobody, and sending three times as often covers no more ground", () => {
    const walk = (sends) => {
      const { world, boat, sailor } = crewedBoat({ properties: { spin: 1 } });
      pushBoat(boat, { x: 8, z: 0 });
      return Array.from({ length: 200 }, (_, tick) => {
        const direction = polar({ x: 0, z: 0 }, (Math.floor(tick / 25) * Math.PI) / 2, 1);
        for (let send = 0; send < sends; send++) world.submit({ type: "move", id: sailor.id, ...direction });
        world.step();
        expect(sailor.platform).toBe(boat);
        return local(sailor);
      });
    };
    expect(walk(3)).toEqual(walk(1));
  });

  test("1,000 u from the origin, going from land to boat to land never jumps", () => {
    const terrain = { ...coast().terrain.data, origin: { x: 960, z: 960 } };
    const far = createWorld({ map: { terrain, spawnPoints: [], objects: [] } });
    const boat = far.spawn("boat", { x: 1005, z: 1000 });
    const walker = playerAt(far, { x: 997, z: 1000 });
    pushBoat(boat, { x: 0, z: 1 });
    let longest = 0;
    for (const [heading, arrived] of [
      [1, () => walker.platform === boat],
      [-1, () => isAshore(walker) && !walker.hasTag("hopping")],
    ]) {
      far.move(walker, heading, 0);
      let last = walker.position;
      until(far, () => {
        longest = Math.max(longest, distance(last, walker.position));
        last = walker.position;
        return arrived();
      });
    }
    expect(longest).toBeLessThanOrEqual((7.5 + 1) / 30);
  });

  describe("a hop between boats side by side", () => {
    function inFlight() {
      const scene = crewedBoat();
      const target = scene.world.spawn("boat", { x: 110, z: 0 });
      scene.world.move(scene.sailor, 1, 0);
      until(scene.world, () => scene.sailor.hasTag("airborne"));
      scene.world.move(scene.sailor, 0, 0);
      const heard = listen(scene.world);
      const land = () => until(scene.world, () => heard("done_embark_movement").length > 0, 30);
      return { ...scene, target, takeOff: scene.sailor.position, land };
    }

    test("ends on the other deck", () => {
      const { sailor, target, land } = inFlight();
      land();
      expect(sailor.platform).toBe(target);
    });

    test("with the target pulling away, ends at 1.5 hop ranges, and then ashore", () => {
      const { world, sailor, target, takeOff, land } = inFlight();
      pushBoat(target, { x: 10, z: 0 });
      land();
      expect(Math.abs(distance(sailor, takeOff) - 6.125)).toBeLessThanOrEqual(0.125 + 1e-9);
      expect(sailor.tags).toContain("drowning");
      world.run({ seconds: 3 });
      expect(isAshore(sailor)).toBe(true);
    });

    test("with the target removed, ends at the last aim", () => {
      const { world, sailor, target, land } = inFlight();
      world.remove(target);
      land();
      expect([sailor.x, sailor.hasTag("drowning")]).toEqual([106.5, true]);
    });
  });

  test.each([0, 0.5, 3, 7])(
    "a boat spawned %d u across another parts from it, and a player between keeps one deck",
    (offset) => {
      const { world, boat, board } = crewedBoat();
      const between = board(3.5, 0);
      const heard = listen(world);
      const other = world.spawn("sloop", { x: boat.x + offset, z: 0 });
      world.run({ seconds: 2 });
      expect(distance(boat, other)).toBeGreaterThanOrEqual(8);
      expect([between.platform, heard("frame_changed", between), other.riders.length]).toEqual([boat, [], 5]);
    },
  );
});
