import type { Game } from "../../game.ts";
import type { Stack } from "../../prompts.ts";
import { plain } from "../helpers.ts";

const countOf = (inventory: Stack[], prefab: string): number =>
  inventory.reduce((total, stack) => total + (stack.prefab === prefab ? stack.count : 0), 0);

/** Names what there is less of than before. It is empty if nothing was lost. */
function lostWords(before: Stack[], after: Stack[]): string {
  const prefabs = [...new Set(before.map(({ prefab }) => prefab))];
  const lost = prefabs.filter((prefab) => countOf(after, prefab) < countOf(before, prefab));
  return new Intl.ListFormat("en-GB").format(lost.map(plain));
}

/** Tells the player of outcomes that are easy to miss. Returns the functions that stop it. */
export function tellNews(game: Game, say: (words: string, tone: "bad" | "good") => void): (() => void)[] {
  const look = () => ({
    inventory: game.inventory,
    hand: game.me.fields.hand,
    bathing: game.me.fields.occupying === "pool",
    drowning: game.me.hasTag("drowning"),
  });
  let last = look();
  return [
    game.on("patch", () => {
      const [before, now] = [last, look()];
      last = now;
      const sank = now.drowning && !before.drowning;
      const bathed = now.bathing && !before.bathing && before.hand;
      const lost = (sank || bathed) && lostWords(before.inventory, now.inventory);
      if (lost && sank) say(`You lost your ${lost} in the water.`, "bad");
      else if (lost) say(`You put down your ${lost} to bathe. Pick it up when you climb out.`, "good");
    }),
    game.on("winch_fully_raised", (winch) => {
      const isEmptyClaw = winch.actions.has("use_winch") && !winch.fields.winchLoad;
      if (isEmptyClaw && winch.platform === game.me.platform)
        say("The claw came up empty. Lower it right over something sunken.", "bad");
    }),
  ];
}
