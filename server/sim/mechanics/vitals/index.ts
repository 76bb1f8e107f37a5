export { changeHealth, giveHealth, Health, setHealth } from "./health.ts";
