import { settingsPage, tuningPage } from "./config-pages.ts";
import { functionsPage } from "./functions-page.ts";
import { actionsPage, eventsPage, fieldsPage, tagsPage } from "./name-pages.ts";
import { partsPage } from "./parts-page.ts";
import { prefabsPage } from "./prefabs-page.ts";

const PAGES = {
  actions: actionsPage,
  tags: tagsPage,
  events: eventsPage,
  fields: fieldsPage,
  prefabs: prefabsPage,
  tuning: tuningPage,
  settings: settingsPage,
  functions: functionsPage,
  parts: partsPage,
};

const NOTICE =
  "<!-- Generated from the code's comments and schemas by `npm run docs:tables`. Do not edit: see scripts/tables/main.ts. -->";

/** The text of each generated page, by its path in the repository. */
export const generatePages = (): Map<string, string> =>
  new Map(
    Object.entries(PAGES).map(([name, blocksOf]) => [
      `docs/reference/${name}.md`,
      `${[NOTICE, ...blocksOf()].map((block) => block.trim()).join("\n\n")}\n`,
    ]),
  );
