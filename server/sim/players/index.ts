export { buildPerson } from "./plugin.ts";
