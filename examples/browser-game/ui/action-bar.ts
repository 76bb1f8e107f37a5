import { itemArt } from "../art/items.ts";
import type { Controls } from "../play/controls.ts";
import type { Sailor } from "../play/sailor.ts";
import { capitalised, plain } from "../play/words.ts";
import { byId, element, listIn, onPress } from "./dom.ts";

/** The prompts and the inventory. Returns what brings them up to date. */
export function actionBar(sailor: Sailor, controls: Controls): () => void {
  const showOffers = listIn(byId("offers"));
  const showPockets = listIn(byId("pockets"));

  const offerButton = (key: string, words: string): HTMLElement => {
    const button = element("button", "offer", element("kbd", "", key), element("span", "", words));
    button.dataset.key = key;
    onPress(button, () => controls.offers.find((offer) => offer.key === key)?.run());
    return button;
  };

  const slotButton = (prefab: string, count: number, slot: number): HTMLElement => {
    const button = element("button", "slot", itemArt(prefab).paint());
    if (slot < 10) button.append(element("kbd", "", String((slot + 1) % 10)));
    if (count > 1) button.append(element("b", "", String(count)));
    button.title = button.ariaLabel = capitalised(plain(prefab));
    button.ariaPressed = String(prefab === sailor.chosen);
    onPress(button, () => sailor.choose(prefab));
    return button;
  };

  return () => {
    const { offers } = controls;
    const { inventory } = sailor.game;
    showOffers(
      offers.map(({ key, words }) => key + words),
      () => offers.map(({ key, words }) => offerButton(key, words)),
    );
    showPockets([inventory, sailor.chosen], () =>
      inventory.map(({ prefab, count }, slot) => slotButton(prefab, count, slot)),
    );
  };
}
