import { expect, test } from "vitest";
import { registry } from "../scripts/tables/live.ts";
import { generatePages } from "../scripts/tables/pages.ts";
import { membersOf } from "../scripts/tables/source.ts";
import { readPage } from "./support/manual.ts";

test("the look-up tables are what the generator writes", () => {
  for (const [page, text] of generatePages())
    expect.soft(readPage(page), `${page} is out of date. Run npm run docs:tables`).toBe(text);
});

test("every action and event that is typed is also declared by a mechanic", () => {
  const namesOf = (file, type) => membersOf(file, type).map(({ name }) => name);
  expect([...registry.actions.keys()].sort()).toEqual(namesOf("shared/actions.ts", "Actions").sort());
  expect([...registry.audiences.keys()].sort()).toEqual(namesOf("shared/events.ts", "GameEvents").sort());
});
