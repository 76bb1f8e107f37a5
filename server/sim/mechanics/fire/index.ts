export { Burnable, extinguish, ignite } from "./burnable.ts";
export { igniteDeck } from "./deck-fire.ts";
