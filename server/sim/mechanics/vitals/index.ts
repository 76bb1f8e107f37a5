export { changeHealth, giveHealth, Health, setHealth } from "./health.ts";

export { addWetness, Wetness } from "./wetness.ts";
