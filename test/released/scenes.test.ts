// Today's simulation must play each scene as 9dba031 did, but for the corrections listed beside the fixtures.
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import * as sim from "../../server/sim/index.ts";
import { type Difference, departures, describe } from "./compare.ts";
import { SCENES } from "./scenes/index.ts";
import { play } from "./stage.ts";
import { CORRECTED, RELEASED } from "./trace.ts";

const MOST_SHOWN = 6;

test.each(Object.entries(SCENES))("%s plays as recorded", (name, scene) => {
  const shown: Difference[] = [];
  for (const difference of departures(name, play(sim, name, scene))) {
    if (shown.length === MOST_SHOWN || difference.tick > (shown[0]?.tick ?? Number.POSITIVE_INFINITY)) break;
    shown.push(difference);
  }
  if (shown.length === 0) return;
  expect.fail(
    [
      ...shown.map((difference) => describe(name, difference)),
      `All differences: npx tsx test/released/diff.ts ${name}`,
      `If they are meant: npx tsx test/released/record.ts --corrected ${name} "WHY"`,
    ].join("\n"),
  );
});

test("every fixture belongs to a scene", () => {
  const files = [RELEASED, CORRECTED].filter(existsSync).flatMap((folder) => readdirSync(folder));
  expect(files.filter((file) => !(file.replace(/\.json(\.gz)?$/, "") in SCENES))).toEqual([]);
});
