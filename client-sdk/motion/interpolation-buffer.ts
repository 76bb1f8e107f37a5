import { reframe } from "../../shared/frames.ts";
import { type Pose, wrapAngle } from "../../shared/geometry.ts";

/** Ends the search through platforms that are said to ride each other. */
const MAX_FRAME_DEPTH = 8;

export interface Sample extends Pose {
  tick: number;
  /** The history of the platform that the pose is on. It outlives the platform's removal. */
  frame: InterpolationBuffer | undefined;
  /** The teleport counter. Samples that differ in it are not blended. */
  cuts: number;
}

const mix = (a: Pose, b: Pose, share: number): Pose => ({
  x: a.x + (b.x - a.x) * share,
  z: a.z + (b.z - a.z) * share,
  rotation: wrapAngle(a.rotation + wrapAngle(b.rotation - a.rotation) * share),
});

/** An entity's recent poses, each in the frame that it was in at the time. */
export class InterpolationBuffer {
  #samples: Sample[] = [];

  get latest(): Sample | undefined {
    return this.#samples.at(-1);
  }

  clear(): void {
    this.#samples = [];
  }

  /** `previousTick` is that of the patch before. An entity that was in no patch until now stood still until then. */
  record(sample: Sample, previousTick: number): void {
    const last = this.latest;
    if (last && last.tick < previousTick) this.#samples.push({ ...last, tick: previousTick });
    if (last?.tick === sample.tick) this.#samples.pop();
    this.#samples.push(sample);
  }

  /** Lets go of what is not needed for `tick` and later. */
  forgetBefore(tick: number): void {
    while ((this.#samples[1]?.tick ?? Number.POSITIVE_INFINITY) <= tick) this.#samples.shift();
  }

  /** The last sample at or before a tick, or the first of all. */
  sampleAt(tick: number): Sample | undefined {
    return this.#samples[this.#indexAt(tick)];
  }

  /** The world pose at a tick, which may have a fraction. `depth` counts the riders that are asking through it. */
  at(tick: number, depth = 0): Pose {
    const index = this.#indexAt(tick);
    const from = this.#samples[index];
    const to = this.#samples[index + 1];
    if (!from || depth > MAX_FRAME_DEPTH) return { x: 0, z: 0, rotation: 0 };
    if (!to || tick <= from.tick || to.cuts !== from.cuts) return inWorld(from, from.frame, tick, depth);
    const share = (tick - from.tick) / (to.tick - from.tick);
    // Within one frame, blend there and let the deck carry the result: a rider cannot trail its ship.
    if (from.frame === to.frame) return inWorld(mix(from, to, share), from.frame, tick, depth);
    // Across frames, blend where each end was in the world at its own tick, which joins up at both.
    return mix(inWorld(from, from.frame, from.tick, depth), inWorld(to, to.frame, to.tick, depth), share);
  }

  /** The change of pose in one tick, as of the patch at `tick`. For something that rides nothing. */
  rate(tick: number): Pose {
    const from = this.#samples.at(-2);
    const to = this.latest;
    if (!from || to?.tick !== tick || from.cuts !== to.cuts) return { x: 0, z: 0, rotation: 0 };
    const ticks = to.tick - from.tick;
    return {
      x: (to.x - from.x) / ticks,
      z: (to.z - from.z) / ticks,
      rotation: wrapAngle(to.rotation - from.rotation) / ticks,
    };
  }

  #indexAt(tick: number): number {
    let index = this.#samples.length - 1;
    while (index > 0 && (this.#samples[index] as Sample).tick > tick) index--;
    return index;
  }
}

const inWorld = (pose: Pose, frame: InterpolationBuffer | undefined, tick: number, depth: number): Pose =>
  reframe(pose, frame?.at(tick, depth + 1), undefined);
