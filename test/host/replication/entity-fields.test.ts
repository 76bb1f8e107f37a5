import { expect, test } from "vitest";
import { roundingOf } from "../../../server/host/replication/entity-fields.ts";
import { Random } from "../../../server/sim/kernel/random.ts";
import { EntityState } from "../../../shared/schema.ts";

test.each(["deckX", "deckZ", "rotation"] as const)(
  "%s is rounded exactly as the schema library rounds it",
  (field) => {
    const [round, state, random] = [roundingOf(field), new EntityState(), new Random(1)];
    const edges = [0, 1e-9, Math.PI, 2 * Math.PI, 2 * Math.PI - 1e-9, 32, 33, 1e7].flatMap((each) => [
      each,
      -each,
    ]);
    for (const value of [...edges, ...Array.from({ length: 5000 }, () => random.between(-40, 40))]) {
      state[field] = value;
      expect(round(value)).toBe(state[field]);
    }
  },
);
