import { expect, test } from "vitest";
import { Checker, type Sighting } from "./checker.ts";

/** A census that is asked for at `asked`, and answered `took` later. */
const seen = (world: string, ids: Record<string, number>, asked: number, { took = 1, coins = 0 } = {}) =>
  ({
    world,
    things: Object.entries(ids).map(([name, id]) => ({ name, id, carrier: name })),
    coins,
    leaving: false,
    asked,
    answered: asked + took,
  }) satisfies Sighting;

function seeing(...sightings: Sighting[]) {
  const checker = new Checker(["ship"], 0);
  return () => {
    for (const sighting of sightings) checker.see(sighting);
  };
}

test("a ship that goes and comes back is one ship", () => {
  expect(
    seeing(seen("north", { ship: 1 }, 0), seen("south", { ship: 1 }, 2), seen("north", { ship: 2 }, 4)),
  ).not.toThrow();
});

test("a ship that is seen elsewhere while it stays is two ships", () => {
  expect(
    seeing(seen("north", { ship: 1 }, 0), seen("south", { ship: 7 }, 2), seen("north", { ship: 1 }, 4)),
  ).toThrow("There are two of ship: 1 in north, and 7 in south");
});

test("an answer that was slow to come proves nothing", () => {
  const slow = seen("north", { ship: 1 }, 1, { took: 10 });
  expect(seeing(seen("north", { ship: 1 }, 0), seen("south", { ship: 7 }, 3), slow)).not.toThrow();
});

test("twins in one world, and things that nobody made, are noticed at once", () => {
  const { things, ...sighting } = seen("north", { ship: 1 }, 0);
  expect(seeing({ ...sighting, things: [...things, { ...things[0]!, id: 2 }] })).toThrow(
    "two of ship in north",
  );
  expect(seeing(seen("north", { "a second ada": 1 }, 0))).toThrow("which the test did not make");
});

test("rest needs everything to be somewhere, and to stay there", () => {
  const checker = new Checker(["ship", "ada"], 0);
  const [half, whole] = [[seen("north", { ship: 1 }, 0)], [seen("north", { ship: 1, ada: 2 }, 2)]];
  expect(checker.whyNotAtRest(half, half)).toBe("no world has ada");
  expect(checker.whyNotAtRest(half, whole)).toBe("things are still on the move");
  expect(checker.whyNotAtRest(whole, whole)).toBeUndefined();
});

test("coins may change in number only across a rollback", () => {
  const checker = new Checker([], 5);
  const restWith = (coins: number) => () => {
    const sweep = [seen("north", {}, 0, { coins })];
    return checker.whyNotAtRest(sweep, sweep);
  };
  expect(restWith(6)).toThrow("There are 6 coins, and not 5");
  checker.allowForRollback();
  expect(restWith(6)).not.toThrow();
  expect(restWith(5)).toThrow("There are 5 coins, and not 6");
});

test("the saves must hold one of each", () => {
  const checker = new Checker(["ship"], 0);
  const save = JSON.stringify({ entities: [{ name: "ship" }] });
  expect(() => checker.checkSaves([save])).not.toThrow();
  expect(() => checker.checkSaves([save, save])).toThrow("The saves hold 2 of ship");
  expect(() => checker.checkSaves([])).toThrow("The saves hold 0 of ship");
});
