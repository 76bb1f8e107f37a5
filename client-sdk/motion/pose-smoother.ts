import { reframe } from "../../shared/frames.ts";
import { distance, type Pose, towards } from "../../shared/geometry.ts";
import type { Replica } from "../entity.ts";
import { type FramedPose, isPassive } from "./predictor.ts";

/** The drawn pose snaps across a gap wider than this, since gliding would take too long. */
const CUT_U = 12;

/** The drawn pose chases a little faster than a hop, so that it gains even on a target that is hopping. */
const CHASE_FACTOR = 1.05;

/**
 * Where the player's own character is drawn when that is not simply its interpolated pose. It follows its target exactly
 * while that moves no faster than a character can, and otherwise chases it. So corrections, changes of frame, and
 * switching prediction on or off all glide.
 */
export class PoseSmoother {
  readonly #me: Replica;
  /** Undefined while the interpolated pose serves. */
  #drawn: FramedPose | undefined;
  #cuts: number | undefined;
  /** The tick from which the player has been at rest in a place, or in the water. */
  #heldSince: number | undefined;

  constructor(me: Replica) {
    this.#me = me;
  }

  patched(tick: number): void {
    const held = isPassive(this.#me) && !this.#me.hasTag("leaping");
    this.#heldSince = held ? (this.#heldSince ?? tick) : undefined;
  }

  /** Call once a frame. `predicted` is undefined with prediction off, and `stride` is how far a hop goes in this frame. */
  update(predicted: FramedPose | undefined, drawTick: number, stride: number): void {
    const { history } = this.#me;
    // Once the interpolated pose has reached the seat it takes over, since it follows a seat that moves.
    const ahead = drawTick >= (this.#heldSince ?? Number.POSITIVE_INFINITY) ? undefined : predicted;
    const cuts = (ahead ? history.latest : history.sampleAt(drawTick))?.cuts;
    const teleported = cuts !== this.#cuts;
    this.#cuts = cuts;
    if (teleported || !this.#drawn) {
      this.#drawn = ahead && (teleported ? ahead : this.#interpolated(drawTick));
      return;
    }

    const target = ahead ?? this.#interpolated(drawTick);
    const from = reframe(
      this.#drawn,
      this.#drawn.frame?.history.at(drawTick),
      target.frame?.history.at(drawTick),
    );
    const gap = distance(from, target);
    const arrives = gap <= stride * CHASE_FACTOR || gap > CUT_U;
    this.#drawn = arrives ? ahead : { ...target, ...towards(from, target, stride * CHASE_FACTOR) };
  }

  /** In the world, on its platform as that is drawn. */
  at(drawTick: number): Pose {
    const drawn = this.#drawn;
    return drawn
      ? reframe(drawn, drawn.frame?.history.at(drawTick), undefined)
      : this.#me.history.at(drawTick);
  }

  #interpolated(drawTick: number): FramedPose {
    const { history, platform } = this.#me;
    const frame = history.sampleAt(drawTick)?.frame === platform?.history ? platform : undefined;
    return { ...reframe(history.at(drawTick), undefined, frame?.history.at(drawTick)), frame };
  }
}
