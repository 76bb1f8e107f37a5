import {
  bodyInWorld,
  definePlugin,
  gapTo,
  loadWorld,
  pushBoat,
  Spin,
  stow,
  toWorld,
  unstow,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { Random } from "../../../../server/sim/kernel/random.ts";
import { Zone } from "../../../../server/sim/mechanics/zones/zone.ts";
import { ASHORE, coast, crewedBoat, OFFSHORE, playerAt } from "../../scenes.ts";
import { deliver, elsewhere, send } from "../../travel/scenes.ts";

const THIN = "-0.01,-10 0.01,-10 0.01,10 -0.01,10";
const east = (by, from = OFFSHORE) => ({ x: from.x + by, z: from.z });

/** Gives a function that returns the zone events since it was last called, as in "+boat" and "-player". */
function newsIn(world) {
  const lines: string[] = [];
  world.observe((_, name, data) => {
    if (name.startsWith("zone_")) lines.push((name === "zone_entered" ? "+" : "-") + data.entity.prefab);
  });
  return (ticks = 1) => {
    world.run({ ticks });
    return lines.splice(0).join(" ");
  };
}

const zoneAt = (world, point, properties = {}) => world.spawn("zone", { ...point, properties });

describe("what enters and leaves", () => {
  test("a walker passes through, and a plugin hears each event once, on the zone", () => {
    const heard: unknown[] = [];
    const plugin = definePlugin({
      name: "ears",
      on: {
        zone_entered: (zone, { entity }) => heard.push(["in", zone.id, entity.id, Math.round(entity.x)]),
        zone_left: (zone, { entity }) => heard.push(["out", zone.id, entity.id, Math.round(entity.x)]),
      },
    });
    const world = coast({ plugins: [plugin] });
    const zone = zoneAt(world, ASHORE, { radius: 3 });
    const player = playerAt(world, east(-8, ASHORE));
    world.step();
    heard.length = 0;
    world.move(player, 1, 0);
    world.run({ seconds: 2.5 });
    expect(heard).toEqual([
      ["in", zone.id, player.id, -23],
      ["out", zone.id, player.id, -17],
    ]);
  });

  test("a boat and its crew count, its cargo does not, and the boat passes under the zone", () => {
    const { world, boat, fit } = crewedBoat();
    fit("boards");
    fit("chair", -2);
    const zone = zoneAt(world, east(10), { radius: 3 });
    const news = newsIn(world);
    expect(news()).toBe("");
    boat.moveTo(east(10));
    expect(news()).toBe("+boat +player");
    boat.moveTo(east(20));
    expect(news(300)).toBe("-boat -player");
    expect([zone.platform, zone.position, zone.removed]).toEqual([undefined, east(10), false]);
  });

  test("a walker on a boat at rest enters a zone that covers part of the deck", () => {
    const { world, sailor } = crewedBoat();
    zoneAt(world, east(6), { radius: 4 });
    const news = newsIn(world);
    world.move(sailor, 1, 0);
    expect(news(30)).toBe("+player");
  });

  test("spawning, teleporting, stowing and removing all count", () => {
    const world = coast();
    const news = newsIn(world);
    zoneAt(world, OFFSHORE);
    const boat = world.spawn("boat", OFFSHORE);
    expect(news()).toBe("+boat");
    boat.teleport(east(500));
    expect(news()).toBe("-boat");
    boat.teleport(OFFSHORE);
    expect(news()).toBe("+boat");
    stow(boat);
    expect(news()).toBe("-boat");
    unstow(boat, OFFSHORE);
    expect(news()).toBe("+boat");
    world.remove(boat);
    expect(news(0)).toBe("-boat");
    expect(news()).toBe("");
  });

  test("a zone that appears, is resized, is stowed or is removed tells of what it covers", () => {
    const world = coast();
    playerAt(world, east(3, ASHORE));
    const news = newsIn(world);
    const zone = zoneAt(world, ASHORE);
    expect(news()).toBe("+player");
    zone.radius = 1;
    expect(news()).toBe("-player");
    zone.radius = 5;
    expect(news()).toBe("+player");
    stow(zone);
    expect(news()).toBe("-player");
    unstow(zone, ASHORE);
    expect(news()).toBe("+player");
    world.remove(zone);
    expect(news(0)).toBe("-player");
  });

  test("a fast boat enters and leaves a thin zone in one tick, and a teleport across it does not", () => {
    const world = coast();
    const boat = world.spawn("boat", OFFSHORE);
    zoneAt(world, east(4.55), { shape: THIN });
    const news = newsIn(world);
    const seen: string[] = [];
    for (let tick = 0; tick < 120; tick++) {
      pushBoat(boat, { x: 1, z: 0 });
      seen.push(news());
    }
    expect(seen.filter(Boolean)).toEqual(["+boat -boat"]);
    boat.teleport(OFFSHORE);
    expect(news()).toBe("");
  });

  test("a thin zone that turns sweeps over one who stands still", () => {
    const world = coast();
    playerAt(world, east(8, ASHORE));
    zoneAt(world, ASHORE, { shape: THIN }).add(Spin, { radiansPerSecond: 3 });
    expect(newsIn(world)(30)).toBe("+player -player");
  });

  test("a listener may remove the zone or the entity", () => {
    const on = { zone_entered: (zone, { entity }) => zone.world.remove(zone.name ? zone : entity) };
    const world = coast({ plugins: [{ name: "trap", on }] });
    const news = newsIn(world);
    zoneAt(world, ASHORE, { name: "once" });
    zoneAt(world, ASHORE);
    for (const by of [-2, 2]) world.spawn("otter", east(by, ASHORE));
    expect(news(2)).toBe("+otter -otter +otter -otter +otter -otter");
  });
});

describe("a zone on a deck", () => {
  test("it rides along, notices a walker, and never notices its own deck", () => {
    const { world, boat, sailor, fit } = crewedBoat();
    const zone = fit("zone", 2, 0, { radius: 1 });
    const news = newsIn(world);
    boat.moveTo(east(30));
    expect([news(), zone.position]).toEqual(["", east(32)]);
    world.move(sailor, 1, 0);
    expect(news(30)).toBe("+player -player");
  });

  test("one that reaches far beyond the rim notices a boat that comes near", () => {
    const { world, fit } = crewedBoat();
    fit("zone", 0, 0, { radius: 30 });
    const other = world.spawn("raft", east(32));
    const news = newsIn(world);
    expect(news(5)).toBe("+player");
    other.moveTo(east(29));
    expect(news()).toBe("+raft");
  });

  test("a teleport puts it on a deck and off again, unless the game has told it to ignore decks", () => {
    const { world, boat } = crewedBoat();
    const [zone, aloof] = [[], ["ignorewalkableplatforms"]].map((tags) => zoneAt(world, east(50), { tags }));
    for (const each of [zone, aloof]) each.teleport(OFFSHORE);
    expect([zone.platform, aloof.platform]).toEqual([boat, undefined]);
    zone.teleport(east(50));
    boat.teleport(east(50));
    world.step();
    expect(zone.platform).toBeUndefined();
  });

  test("it is lost with its deck, like a fitting", () => {
    const { world, boat, fit } = crewedBoat();
    const zone = fit("zone", 0, 0);
    world.step();
    const news = newsIn(world);
    world.remove(boat);
    expect([news(), zone.removed]).toEqual(["-player", true]);
  });
});

describe("travel", () => {
  test("what departs leaves the zones that stay, and a zone that goes along tells nothing again", () => {
    const { world, boat, fit } = crewedBoat();
    fit("zone", 0, 0, { radius: 1 });
    zoneAt(world, east(6), { radius: 8 });
    world.step();
    const far = elsewhere();
    const [here, there] = [newsIn(world), newsIn(far)];
    const parcel = send(boat, { at: OFFSHORE });
    expect(here()).toBe("-boat -player");
    const ship = deliver(far, parcel);
    expect(there(5)).toBe("");
    far.move(ship.ridersWith("player")[0], 1, 0);
    expect(there(20)).toBe("-player");
  });

  test("a walker who departs alone leaves the zone on its deck", () => {
    const { world, sailor, fit } = crewedBoat();
    fit("zone", 0, 0);
    world.step();
    const news = newsIn(world);
    send(sailor);
    expect(news()).toBe("-player");
  });
});

describe("cost", () => {
  test("a zone looks only when something near it changes, and a world with none has no sensors", () => {
    const { world, boat } = crewedBoat();
    expect(world.sensors).toBeUndefined();
    const zone = zoneAt(world, east(200));
    world.run({ ticks: 2 });
    let looks = 0;
    const { senseMotion } = Zone;
    Zone.senseMotion = (...args) => {
      looks++;
      senseMotion(...args);
    };
    try {
      pushBoat(boat, { x: 1, z: 0 });
      world.run({ seconds: 3 });
      expect([looks, zone.isAwake(Zone)]).toEqual([0, false]);
      boat.teleport(east(199));
      world.step();
      expect(looks).toBe(1);
    } finally {
      Zone.senseMotion = senseMotion;
    }
    world.remove(zone);
    world.step();
    expect(world.sensors).toBeUndefined();
  });
});

test.each([
  [{ radius: 0 }, /radius/],
  [{ radius: 33 }, /radius/],
  [{ shape: "0,0 1,1" }, /shape/],
  [{ shape: THIN, radius: 2 }, /a shape or a radius, and not both/],
])("bad properties are refused: %j", (properties, message) => {
  expect(() => zoneAt(coast(), ASHORE, properties)).toThrow(message);
});

test("leaving out zones leaves out gates too", () => {
  const world = coast({ without: ["zones"] });
  expect(["zone", "gate"].map((prefab) => world.whyNotSpawn(prefab))).toEqual([
    'there is no prefab "zone", since the mechanic "zones" is left out',
    'there is no prefab "gate", since the mechanic "gates" is left out',
  ]);
});

test.each([1, 2, 3, 4, 5, 6])(
  "seed %i: the events tell exactly what is inside, and a copy that is reloaded agrees",
  (seed) => {
    const random = new Random(seed);
    const between = (from, to) => from + random.next() * (to - from);
    const pick = (list) => list[Math.floor(between(0, list.length))];
    const spot = () => ({ x: between(-15, 45), z: between(-25, 25) });
    const world = coast();
    const inside = new Set<string>();
    const logs: string[][] = [[], []];
    const watch = (each, log) =>
      each.observe((zone, name, data) => {
        if (name.startsWith("zone_")) log.push(`${name} ${zone.id} ${data.entity.id}`);
      });
    watch(world, logs[0]);
    let copy = loadWorld(world.save());
    watch(copy, logs[1]);

    for (let tick = 0; tick < 400; tick++) {
      const [point, roll, angle, size] = [spot(), random.next(), between(-3, 3), between(1, 14)];
      const { id } = pick([...world.entities.values()]) ?? {};
      const prefab = pick(["zone", "zone", "raft", "otter"]);
      for (const each of [world, copy]) {
        const entity = each.entity(id ?? null);
        const shape = `${-size},-0.2 ${size},-0.2 0,0.3`;
        const properties = prefab !== "zone" ? {} : angle > 0 ? { radius: size } : { shape };
        const at = entity?.hasTag("boat") && size < 7 ? toWorld(entity, { x: 1, z: 0 }) : point;
        if (roll < 0.1 || !entity) each.spawn(prefab, { ...at, rotation: angle, properties });
        else if (entity.inLimbo) unstow(entity, point);
        else if (roll < 0.12) each.remove(entity);
        else if (roll < 0.15) stow(entity);
        else if (roll < 0.25) entity.teleport(point);
        else if (roll < 0.35) entity.add(Spin, { radiansPerSecond: angle });
        else if (entity.hasTag("boat")) pushBoat(entity, { x: 3 * Math.cos(angle), z: 3 * Math.sin(angle) });
        else if (entity.hasTag("character")) each.move(entity, Math.cos(angle), Math.sin(angle));
      }
      if (size > 13) {
        copy = loadWorld(copy.save());
        watch(copy, logs[1]);
      }
      for (const each of [world, copy]) each.step();

      expect(logs[1]).toEqual(logs[0]);
      logs[1].length = 0;
      for (const line of logs[0].splice(0)) {
        const pair = line.replace(/^\w+ /, "");
        expect(inside.has(pair), line).toBe(line.startsWith("zone_left"));
        if (!inside.delete(pair)) inside.add(pair);
      }
      const present = [...world.entities.values()].filter(({ inLimbo }) => !inLimbo);
      const counted = present.filter((each) => each.hasTag("character") || each.hasTag("walkableplatform"));
      const truth = present
        .filter((zone) => zone.prefab === "zone")
        .flatMap((zone) =>
          counted
            .filter((each) => each !== zone.platform && gapTo(bodyInWorld(zone), each.position) <= 0)
            .map((each) => `${zone.id} ${each.id}`),
        );
      expect([...inside].sort(), `tick ${tick}`).toEqual(truth.sort());
    }
    expect(copy.hash()).toBe(world.hash());
  },
);
