import { reframe } from "../../shared/frames.ts";
import { distance, type Pose, towards } from "../../shared/geometry.ts";
import type { FramedPose } from "./predictor.ts";

/** A gap wider than this is cut across, since gliding would take too long. */
const CUT_U = 12;

/** A little faster than a hop, so that it gains even on a target that is hopping. */
const CHASE_FACTOR = 1.05;

/**
 * Where the player's own character is drawn when that is not simply its interpolated pose. It follows its target exactly
 * while that moves no faster than a character can, and otherwise chases it. So corrections, changes of frame, and
 * switching prediction on or off all glide.
 */
export class OwnPose {
  #drawn: FramedPose | undefined;

  /** Whether it is still away from the interpolated pose. */
  get detached(): boolean {
    return this.#drawn !== undefined;
  }

  /** Puts it straight on a pose or, with none, back on the interpolated one. */
  cut(to?: FramedPose): void {
    this.#drawn = to;
  }

  /** Moves towards `target`, and says whether it has arrived. `drawTick` is the moment at which platforms are drawn. */
  chase(target: FramedPose, drawTick: number, hopSpeed: number, seconds: number): boolean {
    const last = this.#drawn ?? target;
    const from = reframe(last, last.frame?.track.at(drawTick), target.frame?.track.at(drawTick));
    const gap = distance(from, target);
    const stride = hopSpeed * CHASE_FACTOR * seconds;
    const arrived = gap <= stride || gap > CUT_U;
    this.#drawn = arrived ? target : { ...target, ...towards(from, target, stride) };
    return arrived;
  }

  /** In the world, on its platform as that is drawn. */
  at(drawTick: number): Pose | undefined {
    return this.#drawn && reframe(this.#drawn, this.#drawn.frame?.track.at(drawTick), undefined);
  }
}
