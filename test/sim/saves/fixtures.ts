import { readdirSync, readFileSync } from "node:fs";

// A fixture is a save as a release wrote it. Never edit one: a new mechanic gets a new file.
const folder = new URL("../../fixtures/saves/", import.meta.url);
export const read = (name) => readFileSync(new URL(name, folder), "utf8");
export const FIXTURES = readdirSync(folder).filter((name) => name.endsWith(".json"));
