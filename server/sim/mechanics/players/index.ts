// A game that imports the entry point gets the events that this module declares.
import "./presence.ts";

export { buildPerson } from "./plugin.ts";
