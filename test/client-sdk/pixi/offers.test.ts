import { defineAction, definePlugin, definePrefab, targetArgs, z } from "keelson/sim";
import { expect, test, vi } from "vitest";
import { at, sitDown } from "./desk.ts";

const WARES = ["oar", "hammer", "torch"].map((item) => ({ label: `Buy ${item}`, args: { item } }));

/** An oyster that can be opened once, beside a stall. */
async function atTheStall(rules: object) {
  const done: string[] = [];
  const only = (prefab: string) => ({
    whyNot: (target) => (target.prefab === prefab && !target.hasTag("open") ? undefined : "wrong_target"),
  });
  const plugin = definePlugin({
    name: "market",
    prefabs: ["oyster", "stall"].map((name) => definePrefab({ name, build() {} })),
    actions: [
      defineAction({
        name: "open_oyster",
        args: targetArgs.extend({ gently: z.boolean().optional() }),
        target: only("oyster"),
        run({ target }) {
          done.push("open");
          target.addTag("open");
        },
      }),
      defineAction({
        name: "buy",
        args: targetArgs.extend({ item: z.string() }),
        target: only("stall"),
        run: ({ args }) => void done.push(args.item),
      }),
    ],
  });
  const desk = await sitDown("boat", { plugins: [plugin] }, rules);
  const oyster = desk.world.spawn("oyster", at(1, 0.5));
  desk.world.spawn("stall", at(0.5, 2.2));
  await desk.run(1);
  return { ...desk, done, oyster };
}

test.each([0.1, 0.4, 2])("E twice, %s s apart, opens the oyster and buys nothing", async (pause) => {
  const { press, run, buttons, done, oyster } = await atTheStall({ buy: WARES });
  const before = buttons();
  expect(before).toEqual(["E Open oyster", "F Buy oar", "G Buy hammer", "undefined Buy torch"]);
  press("E");
  await run(pause);
  press("E");
  await run(1);
  expect(done).toEqual(["open"]);
  expect(buttons()).toEqual(["-", ...before.slice(1)]);

  oyster.removeTag("open");
  await run(0.3);
  expect(buttons()).toEqual(before);
});

test("a step deals the keys afresh, but not right after a press", async () => {
  const { press, run, buttons, game, done, oyster } = await atTheStall({ buy: WARES });
  press("E");
  game.move(0, 0.1);
  await run(0.4);
  press("E");
  await run(0.6);
  expect(done).toEqual(["open"]);
  expect(buttons()).toEqual(["E Buy oar", "F Buy hammer", "G Buy torch"]);

  // The oyster is nearer than the stall, so it must get a key when it can be opened again.
  game.move(0, 0);
  await run(0.5);
  oyster.removeTag("open");
  await run(1.5);
  expect(buttons()).toEqual(["E Buy oar", "F Buy hammer", "G Open oyster", "undefined Buy torch"]);
});

test("no run of taps on a chair's button sets it on fire, or stands the player up", async () => {
  const { world, carry, run, tap, buttons, game } = await sitDown("boat");
  const chair = world.spawn("chair", at(1.3, 0.5));
  carry("torch");
  await run(1);
  expect(buttons()).toEqual(["E Sit on the chair", "T Set fire to the chair"]);
  for (let taps = 0; taps < 8; taps++) {
    tap(0);
    await run(0.3);
  }
  await run(1);
  expect([game.me.fields.host, chair.hasTag("fire")]).toEqual([chair.id, false]);
  expect(buttons()).toEqual(["Q Stand up", "T Set fire to the chair"]);
});

test("blows that go on after a chair is down spare the next one, until the player pauses", async () => {
  const { world, carry, run, press, buttons } = await sitDown("boat");
  const seats = [world.spawn("chair", at(1.3, 0.5)), world.spawn("stool", at(0.5, 1.6))];
  carry("hammer");
  await run(1);
  for (let blows = 0; blows < 10; blows++) {
    press("H");
    await run(0.3);
  }
  expect(seats.map((seat) => seat.removed)).toEqual([true, false]);
  await run(1);
  expect(buttons()).toContain("H Hammer the stool");
});

test("quick presses pick up one thing after another", async () => {
  const { world, run, press, game } = await sitDown("boat");
  for (const prefab of ["torch", "hammer", "tape"]) world.spawn(prefab, at(1, 0.5));
  await run(1);
  for (let presses = 0; presses < 3; presses++) {
    press("E");
    await run(0.3);
  }
  expect(game.inventory.map(({ prefab }) => prefab).sort()).toEqual(["hammer", "tape", "torch"]);
});

test.each([{}, { buy: { label: "Buy" } }])(
  "with the rules %j, an action that needs more has no prompt",
  async (rules) => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const { buttons, offers, game, done, said } = await atTheStall(rules);
    const stall = [...game.entities.values()].find(({ prefab }) => prefab === "stall")!;
    expect(buttons()).toEqual(["E Open oyster"]);
    expect(offers.click(stall, stall.position)).toBeUndefined();
    expect([done, said]).toEqual([[], []]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("The action buy needs more arguments")]]);
  },
);

test("the key that began a haul does nothing else until the haul ends", async () => {
  const { world, player, press, run, buttons } = await sitDown("boat");
  world.spawn("malbatross_mast", at(1.2, 0.5));
  await run(1);
  expect(buttons()).toEqual(["E Open the sail"]);
  press("E");
  await run(0.3);
  world.spawn("chair", at(0.5, 2));
  await run(1.5);
  press("E");
  await run(0.3);
  expect(player.occupying.kind.name).toBe("mast");
  await run(15);
  expect(buttons().join()).toContain("Sit on the chair");
});
