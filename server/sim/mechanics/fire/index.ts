export { Burnable, extinguish, ignite, whyCharred } from "./burnable.ts";
export { FlammableDeck, igniteDeck } from "./deck-fire.ts";
