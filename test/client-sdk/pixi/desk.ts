import type { Point } from "keelson/client";
import type { ActionRules } from "keelson/pixi";
import { give } from "keelson/sim";
import { TestServer, type TestServerOptions } from "keelson/testing";
import { vi } from "vitest";
import { ArgumentCheck } from "../../../client-sdk/pixi/controls/argument-check.ts";
import { Layout } from "../../../client-sdk/pixi/controls/layout.ts";
import { tellNews } from "../../../client-sdk/pixi/controls/news.ts";
import { Offers } from "../../../client-sdk/pixi/controls/offers.ts";
import { readRules } from "../../../client-sdk/pixi/controls/rules.ts";
import { Sailor } from "../../../client-sdk/pixi/controls/sailor.ts";
import { refusalWords } from "../../../client-sdk/pixi/controls/words.ts";

/** Open water, far from any shore. */
const AT_SEA = { x: 160, z: 0 };
export const at = (x: number, z: number): Point => ({ x: AT_SEA.x + x, z: AT_SEA.z + z });

/** A player with empty pockets on a deck at sea, with the logic of the controls and no page. */
export async function sitDown(deckPrefab: string, options: TestServerOptions = {}, rules: ActionRules = {}) {
  const server = new TestServer(options);
  const { world } = server;
  const deck = world.spawn(deckPrefab, AT_SEA);
  const { game, player } = await server.join("ada");
  for (const item of [...player.held]) world.remove(item);
  player.teleport(at(0.5, 0.5));
  vi.spyOn(performance, "now").mockImplementation(() => server.now);

  const said: string[] = [];
  const say = (words: string) => void said.push(words);
  const { signal } = new AbortController();
  const sailor = new Sailor(
    game,
    { refused: (...why) => say(refusalWords(game, ...why)), warn: say },
    signal,
  );
  const offers = new Offers(sailor, readRules(rules), new ArgumentCheck(game, signal), (target) => ({
    target,
    pointer: undefined,
    chosen: sailor.chosen,
    ask: async () => undefined,
  }));
  const layout = new Layout();
  tellNews(game, say);

  async function run(seconds: number) {
    for (let tenths = 0; tenths < seconds * 10; tenths++) {
      await server.run({ seconds: 0.1 });
      if (offers.prepare()) layout.update(offers.list(), game.me, server.now);
    }
  }

  return {
    ...{ server, world, deck, game, player, said, sailor, offers, layout, run },
    carry: (prefab: string) => give(player, world.spawn(prefab, player.position)),
    /** Each button as its key and its words, and a gap as a dash. */
    buttons: () => layout.cells.map(({ offer }) => (offer ? `${offer.key} ${offer.label}` : "-")),
    tap: (index: number) => layout.press(layout.cells[index]!, "button", server.now),
    press(key: string) {
      const cell = layout.cellOf(key, server.now);
      if (cell) layout.press(cell, "key", server.now);
    },
  };
}
