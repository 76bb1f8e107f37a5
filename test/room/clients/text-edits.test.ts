import { Callbacks } from "@colyseus/sdk";
import { defineAction, definePlugin, setShape, shapeOf, z } from "keelson/sim";
import { expect, test } from "vitest";
import { RAFTS, squareAt } from "../../shared/shape/rafts.ts";
import { asText } from "../../shared/shape/slow.ts";
import { stockJoin } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";

const PLANKS = RAFTS.solid(100).map(squareAt);

/** Moves the first polygon of the one deck to the end, so two edits in a row are the same but for their tick. */
const shuffle = defineAction({
  name: "shuffle",
  args: z.object({ fails: z.boolean() }),
  run({ actor: { world }, args }) {
    const deck = [...world.entities.values()].find(({ prefab }) => prefab === "deck");
    if (!deck) return setShape(world.spawn("deck", { x: 40, z: 0 }), PLANKS);
    const [first, ...rest] = shapeOf(deck);
    setShape(deck, [...rest, first]);
    if (args.fails) throw new Error("too late");
  },
});

test("over sockets and through an undo, the library and stock clients follow a shape, each as it asked", async () => {
  const server = await startServer({
    map: "open-sea",
    plugins: [definePlugin({ name: "shuffles", actions: [shuffle] })],
  });
  const game = await server.join();
  await game.act("shuffle", { fails: false });
  const asked = [{}, { steadyMotion: true }, { textEdits: true }];
  const rooms = await Promise.all(asked.map((options) => stockJoin(server.url, options)));
  const decks = rooms.map(({ state }) =>
    [...state.entities.values()].find(({ prefab }) => prefab === "deck"),
  );
  expect(decks.map((deck) => "textEdit" in deck.constructor[Symbol.metadata])).toEqual([false, false, true]);

  // As the manual has it.
  let text = decks[2].texts.get("shape");
  const callbacks = Callbacks.get(rooms[2]);
  callbacks.listen(decks[2], "textEdit", (edit) => {
    const [, , ...pieces] = JSON.parse(edit);
    text = pieces.map((piece) => (typeof piece === "string" ? piece : text.slice(...piece))).join("");
  });

  for (const batch of [[false], [false, true, false], [true], [false, false]]) {
    const answers = await Promise.all(batch.map((fails) => game.act("shuffle", { fails })));
    expect(answers.map(({ ok }) => !ok)).toEqual(batch);
  }
  const shuffled = [...PLANKS.slice(5), ...PLANKS.slice(0, 5)];
  expect(game.entities.get(decks[0].id).shape).toEqual(shuffled);
  const texts = () => [decks[0].texts.get("shape"), decks[1].texts.get("shape"), text];
  await until(() => texts().every((each) => each === asText(shuffled)));
  expect(decks[2].texts.get("shape")).toBe(asText(PLANKS));
});
