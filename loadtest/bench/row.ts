import { rounded } from "../stats/histogram.ts";
import type { Bench } from "./runner.ts";

export interface Finding {
  measured: string;
  met: boolean;
}

/** A target, and how to measure it. */
export interface Row {
  /** What `--row` calls it. Rows that share their runs share a name. */
  name: string;
  subject: string;
  target: string;
  measure(bench: Bench): Promise<Finding>;
}

export const percent = (share: number): string => `${rounded(share * 100)}%`;
