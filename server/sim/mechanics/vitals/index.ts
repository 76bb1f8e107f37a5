export { changeHealth, Health, resetHealth, setHealth } from "./health.ts";

export { addWetness, Wetness } from "./wetness.ts";
