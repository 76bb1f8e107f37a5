import * as sim from "keelson/sim";
import { expect } from "vitest";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  field,
  healthOf,
  OFFSHORE,
  on,
  playerAt,
  refused,
  reloaded,
  until,
} from "../scenes.ts";
import { fromMap, rejoin, testEveryRoute } from "./routes.ts";

function overboard() {
  const world = coast();
  return { world, player: playerAt(world, OFFSHORE) };
}

/** The tick at which a victim has control again, and what the sea has cost it. */
function fateOf(player) {
  const { world } = player;
  until(world, () => player.hasTag("drowning"));
  until(world, () => !player.hasTag("drowning"));
  return { tick: world.tick, health: healthOf(player), wet: field(player, "wetness") > 90 };
}

function expectSameFate(makeScene, tryToEscape) {
  const [stays, tries] = [makeScene(), makeScene()];
  tryToEscape(tries);
  const fate = fateOf(stays.player);
  expect([fateOf(tries.player), fate.health]).toEqual([fate, 125]);
}

const drowning = {
  action: () =>
    expectSameFate(overboard, ({ world, player }) => {
      expect(world.act(player, "sit", on(world.spawn("locator", OFFSHORE)))).toEqual(refused("busy"));
    }),
  direction: () => expectSameFate(overboard, ({ world, player }) => world.move(player, -1, 0)),
  rejoin: {
    "in the water": () => expectSameFate(overboard, ({ player }) => rejoin(player)),
    "on a sinking boat"() {
      function sinking() {
        const { boat, sailor } = crewedBoat();
        sim.setHealth(boat, 0);
        return { player: sailor };
      }
      expectSameFate(sinking, ({ player }) => rejoin(player));
    },
    "in a hop that falls short"() {
      function fallingShort() {
        const { world, sailor } = crewedBoat();
        sailor.moveTo({ x: 3.5, z: 0 });
        sailor.addTag("amphibious");
        expect(sim.disembark(sailor, { x: OFFSHORE.x + 7, z: 0 })).toBeUndefined();
        until(world, () => sailor.hasTag("airborne"));
        sailor.removeTag("amphibious");
        return { player: sailor };
      }
      expectSameFate(fallingShort, ({ player }) => rejoin(player));
    },
  },
  library() {
    const { world, player } = overboard();
    const chair = world.spawn("chair", ASHORE);
    expect(sim.startOccupy(player, chair)).toBeUndefined();
    world.run({ seconds: 4 });
    expect([field(player, "host"), player.hasTag("drowning")]).toEqual([chair.id, false]);
  },
  edit: () => expectSameFate(overboard, ({ player }) => player.removeTag("drowning")),
  admin() {
    const { world, player } = ashore("locator");
    world.command({ type: "update", id: player.id, to: OFFSHORE });
    expect(fateOf(player).health).toBe(125);
  },
  map: () => expect(fateOf(fromMap({ prefab: "deckhand", ...OFFSHORE }).entity(1)).health).toBe(125),
  load: () =>
    expectSameFate(overboard, (scene) => {
      scene.player = reloaded(scene.world, scene.player)[1];
    }),
};

testEveryRoute("drowning", drowning);
