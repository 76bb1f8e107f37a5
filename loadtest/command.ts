import { open } from "node:fs/promises";
import { explain } from "./failure.ts";
import { type PlanOptions, planOf } from "./options.ts";
import { regattaStage } from "./regatta/stage.ts";
import { formatHtml } from "./report/html.ts";
import { reportOf } from "./report/report.ts";
import { formatProgress, formatText, plain } from "./report/text.ts";
import type { Thresholds } from "./report/verdict.ts";
import { run } from "./run.ts";
import { INTERRUPTED, interruptibly, showStatus } from "./terminal.ts";
import { voyageStage } from "./voyage/stage.ts";

export interface BotsFlags extends PlanOptions, Thresholds {
  json?: boolean;
  html?: string;
}

/** What `keelson bots` does. Returns its exit code. */
export async function runBots(flags: BotsFlags, adminToken: string | undefined): Promise<number> {
  const plan = planOf(flags, adminToken);
  // The report file is opened before the run, so that a bad path does not cost a whole run.
  const page =
    flags.html === undefined
      ? undefined
      : await open(flags.html, "w").catch((error: unknown) => {
          throw new Error(`--html cannot be written: ${explain(error)}`);
        });
  const stage = flags.scene === "regatta" ? regattaStage(plan) : voyageStage(plan);
  const outcome = await interruptibly((signal) =>
    run(plan, stage, { signal, progress: (progress) => showStatus(formatProgress(progress, plan.bots)) }),
  );

  const report = reportOf(outcome, flags);
  console.log(flags.json ? JSON.stringify(report, undefined, 2) : formatText(report));
  if (flags.json) for (const problem of report.problems) console.error(`keelson: ${plain(problem)}`);
  await page?.writeFile(formatHtml(report));
  await page?.close();
  return report.interrupted ? INTERRUPTED : Number(!report.passed);
}
