import { loadWorld } from "keelson/sim";
import { expect, test } from "vitest";
import { Invariants } from "../../chaos/invariants.ts";
import { FIXTURES, read } from "./fixtures.ts";

test.each(FIXTURES)("%s plays on soundly, and the same when saved and loaded at every tick", (name) => {
  const world = loadWorld(read(name));
  let twin = loadWorld(read(name));
  const invariants = new Invariants();
  for (let tick = 0; tick < 130; tick++) {
    world.step();
    twin.step();
    twin = loadWorld(twin.save());
    expect(invariants.check(world)).toBeUndefined();
    expect(twin.hash()).toBe(world.hash());
  }
});
