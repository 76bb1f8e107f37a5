import { expect, test } from "vitest";
import { keepSlots, type Slots } from "../../../client-sdk/pixi/controls/slots.ts";

test("stacks keep their slots as others come and go, in whatever order the server lists them", () => {
  let slots: Slots = [];
  function after(inventory: string) {
    const stacks = inventory.split(" ").map((pair) => pair.split(":"));
    slots = keepSlots(
      slots,
      stacks.map(([prefab, count = 1]) => ({ prefab: prefab!, count: Number(count) })),
    );
    return slots.map((stack) => (stack ? `${stack.prefab}:${stack.count}` : "-")).join(" ");
  }
  expect(after("oar")).toBe("oar:1");
  expect(after("log:20 torch oar")).toBe("oar:1 log:20 torch:1");
  expect(after("log:3 log:20 torch oar")).toBe("oar:1 log:20 torch:1 log:3");
  expect(after("log:2 log:20 torch")).toBe("- log:20 torch:1 log:2");
  expect(after("log:2 torch")).toBe("- - torch:1 log:2");
  expect(after("log:2 torch tape")).toBe("tape:1 - torch:1 log:2");
  expect(after("tape")).toBe("tape:1");
});
