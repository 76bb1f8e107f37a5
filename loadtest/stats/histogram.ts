/** Milliseconds in buckets 2% wide, so that a run of any length takes the same memory. It is plain JSON. */
export interface Histogram {
  buckets: Record<number, number>;
  count: number;
  max: number;
}

export interface Percentiles {
  count: number;
  p50: number;
  p90: number;
  p99: number;
  max: number;
}

const SMALLEST_MS = 0.05;
const GROWTH = Math.log(1.02);

export const emptyHistogram = (): Histogram => ({ buckets: {}, count: 0, max: 0 });

export function record(histogram: Histogram, ms: number): void {
  const bucket = ms > SMALLEST_MS ? Math.round(Math.log(ms / SMALLEST_MS) / GROWTH) : 0;
  histogram.buckets[bucket] = (histogram.buckets[bucket] ?? 0) + 1;
  histogram.count++;
  if (ms > histogram.max) histogram.max = ms;
}

export function addHistogram(into: Histogram, from: Histogram): void {
  for (const [bucket, count] of Object.entries(from.buckets))
    into.buckets[Number(bucket)] = (into.buckets[Number(bucket)] ?? 0) + count;
  into.count += from.count;
  into.max = Math.max(into.max, from.max);
}

/** The value that `share` of the samples do not exceed, or 0 with no samples. */
export function percentile(histogram: Histogram, share: number): number {
  let left = Math.ceil(share * histogram.count);
  // Whole-number keys come in rising order.
  for (const [bucket, count] of Object.entries(histogram.buckets)) {
    left -= count;
    if (left <= 0) return Math.min(histogram.max, SMALLEST_MS * Math.exp(Number(bucket) * GROWTH));
  }
  return 0;
}

export const rounded = (value: number, digits = 1): number => Number(value.toFixed(digits));

export const percentiles = (histogram: Histogram): Percentiles => ({
  count: histogram.count,
  p50: rounded(percentile(histogram, 0.5)),
  p90: rounded(percentile(histogram, 0.9)),
  p99: rounded(percentile(histogram, 0.99)),
  max: rounded(histogram.max),
});
