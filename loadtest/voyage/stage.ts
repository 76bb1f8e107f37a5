import { type Plan, partiesOf } from "../plan.ts";
import type { Stage } from "../run.ts";
import { moduleFile } from "../workers/fork.ts";

export const voyageStage = (plan: Plan): Stage => ({
  worker: moduleFile("../workers/main", import.meta.url),
  parties: partiesOf(plan, 1),
});
