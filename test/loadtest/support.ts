import { onTestFinished } from "vitest";
import type { HeadlessRegatta } from "../../loadtest/bench/headless-regatta.ts";
import { WorkerMetrics } from "../../loadtest/bots/worker-metrics.ts";
import { planOf } from "../../loadtest/options.ts";
import { partiesOf } from "../../loadtest/plan.ts";
import type { ListedEntity } from "../../loadtest/regatta/admin.ts";
import { inspect } from "../../loadtest/regatta/inspect.ts";
import { describeEntity } from "../../server/host/admin.ts";

/** What `keelson bots` would find on inspecting a regatta that has no sockets. */
export function inspected({ world, boats }: HeadlessRegatta) {
  const plan = planOf(
    { url: "http://127.0.0.1:1", scene: "regatta", bots: 4 * boats.length, seconds: 1 },
    "token",
  );
  const listed = [...world.entities.values()].filter((each) => !each.inLimbo).map(describeEntity);
  return inspect(partiesOf(plan, 4), new Map([["regatta", listed as unknown as ListedEntity[]]]));
}

/** Metrics for bots that play at `url`, and leave when the test ends. */
export function metricsFor(url: string) {
  const metrics = new WorkerMetrics(planOf({ url, scene: "voyage", bots: 1, seconds: 1 }));
  onTestFinished(() => metrics.leaveAll());
  return metrics;
}
