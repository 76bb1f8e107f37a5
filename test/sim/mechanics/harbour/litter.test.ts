import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { reload } from "../../../chaos/reload.ts";
import { ashore } from "../../scenes.ts";

test("only an item is litter", () => {
  const { world, thing } = ashore("chair");
  sim.markAsLitter(thing);
  expect(reload(world).entity(thing.id).prefab).toBe("chair");
});
