import { deckAfter } from "../../shared/drift.ts";
import { builtInFields } from "../../shared/fields.ts";
import { reframe } from "../../shared/frames.ts";
import { distance, type Pose, wrapAngle } from "../../shared/geometry.ts";
import type { KeptNames } from "../../shared/names.ts";
import { MAX_INPUT_LEAD_TICKS } from "../../shared/protocol.ts";
import type { Terrain } from "../../shared/terrain.ts";
import type { Tuning } from "../../shared/tuning.ts";
import { stepWalker } from "../../shared/walk.ts";
import { CharacterGait, type Gait, type Hop, type WalkState } from "../../shared/walker.ts";
import { bounded } from "../bounds.ts";
import type { Replica } from "../entity.ts";
import { type ExtrapolatedDeck, Extrapolation } from "./extrapolation.ts";
import type { InputBuffer } from "./input-buffer.ts";

/** Prediction stops this far past the last patch, since guessing further would only make the correction larger. */
const MAX_TICKS_AHEAD = MAX_INPUT_LEAD_TICKS;

/** A step's work grows with both. They are over twice what a server's tuning allows. */
const MAX_SPEED = 60;
const MAX_HOP_RANGE_U = 40;

/** A pose, and the platform in whose frame it is. */
export interface FramedPose extends Pose {
  frame: Replica | undefined;
}

export interface Scene {
  entities: ReadonlyMap<number, Replica>;
  me: Replica;
  terrain: Terrain;
  tuning: Tuning["walking"];
  keptNames?: KeptNames | undefined;
}

/** Whether something other than its own legs is moving a character. None of that is predicted. */
export const isPassive = (me: Replica): boolean =>
  me.fields.occupying !== undefined || me.hasTag("leaping") || me.hasTag("drowning") || me.hasTag("busy");

/** Runs the shared walk and hop step ahead of the server, from the last patch and the inputs that it has yet to reflect. */
export class Predictor {
  readonly #scene: Scene;
  readonly #inputs: InputBuffer;
  #patchTick = 0;
  #tick = 0;
  /** Both are undefined while there is nothing to predict, so that standing still costs nothing. */
  #extrapolation: Extrapolation | undefined;
  #state: WalkState<ExtrapolatedDeck> | undefined;
  #before: FramedPose | undefined;
  #after: FramedPose | undefined;

  constructor(scene: Scene, inputs: InputBuffer) {
    this.#scene = scene;
    this.#inputs = inputs;
  }

  get gait(): Gait {
    const { me, tuning, keptNames } = this.#scene;
    const { radius, speed, hopRange, hopSpeed, hesitation, inset, swims } = new CharacterGait(
      me,
      builtInFields(me.fields, keptNames),
      tuning,
    );
    const limited = { speed: bounded(speed, 0, MAX_SPEED), hopRange: bounded(hopRange, 0, MAX_HOP_RANGE_U) };
    return { radius, hopSpeed, hesitation, inset, swims, ...limited };
  }

  get active(): boolean {
    const { me } = this.#scene;
    return !isPassive(me) && (!this.#inputs.idle || me.hasTag("hopping"));
  }

  /** Starts again from a new patch. Returns how far out the old prediction was, if there was one. */
  reconcile(patchTick: number): number | undefined {
    const old = this.#state && this.#after;
    const reached = this.#tick;
    this.#patchTick = patchTick;
    this.#tick = patchTick;
    this.#state = this.#extrapolation = this.#before = this.#after = undefined;
    this.advanceTo(reached);
    const fresh = this.#after ?? this.#confirmed();
    if (!old || reached < patchTick) return undefined;
    return old.frame === fresh.frame
      ? distance(old, fresh)
      : distance(reframe(old, old.frame, undefined), reframe(fresh, fresh.frame, undefined));
  }

  advanceTo(wanted: number): void {
    const tick = Math.min(wanted, this.#patchTick + MAX_TICKS_AHEAD);
    if (!this.#state && this.active) this.#begin();
    const [state, extrapolation] = [this.#state, this.#extrapolation];
    if (!state || !extrapolation) {
      this.#tick = Math.max(this.#tick, tick);
      return;
    }
    const { gait } = this;
    for (let steps = tick - this.#tick; steps > 0; steps--) {
      extrapolation.seek(++this.#tick);
      const start = { ...state };
      stepWalker(state, gait, this.#inputs.directionAt(this.#tick), extrapolation);
      // In flight the player is drawn in the frame that it is making for, so it lands on the deck as drawn.
      const aimedAt =
        state.hop?.windUp === 0 && state.hop.deck !== null ? extrapolation.deck(state.hop.deck) : undefined;
      const deck = state.deck ?? aimedAt;
      const frame = deck?.entity;
      this.#before = this.#after?.frame === frame ? this.#after : undefined;
      // A start in mid-air is a tick old, so it belongs with where the deck was then.
      const then = deck && !start.deck && start.hop?.windUp === 0 ? deckAfter(deck, -1, extrapolation) : deck;
      this.#before ??= { ...reframe(start, start.deck, then), frame };
      this.#after = { ...reframe(state, state.deck, deck), frame };
    }
  }

  /**
   * The platform that the player will be on. `shown` is the last answer: a correction that only shifts a hop by a tick
   * does not take back a take-off or a landing, which would make the events flicker.
   */
  platform(shown: Replica | undefined): Replica | undefined {
    const state = this.#state;
    if (!state) return this.#scene.me.platform;
    if (state.hop && (shown ? state.hop.deck === shown.id : state.hop.windUp > 0)) return shown;
    return state.deck?.entity;
  }

  /** Where the player is at a tick with a fraction, between the last two steps. */
  pose(tick: number): FramedPose {
    const [from, to] = [this.#before, this.#after];
    if (!from || !to) return this.#confirmed();
    const share = Math.min(1, Math.max(0, tick - this.#tick));
    return {
      frame: to.frame,
      x: from.x + (to.x - from.x) * share,
      z: from.z + (to.z - from.z) * share,
      rotation: from.rotation + wrapAngle(to.rotation - from.rotation) * share,
    };
  }

  #confirmed(): FramedPose {
    const { platform: frame, x, z, rotation } = this.#scene.me;
    return { frame, x, z, rotation };
  }

  #begin(): void {
    const { entities, me, terrain, tuning } = this.#scene;
    const { x, z, rotation, platform, fields } = me;
    this.#extrapolation = new Extrapolation(entities.values(), me, this.#patchTick, terrain, tuning);
    this.#tick = this.#patchTick;
    const deck = platform && this.#extrapolation.deck(platform.id);
    this.#state = {
      id: me.id,
      deck,
      x,
      z,
      rotation,
      pushTicks: fields.pushTicks ?? 0,
      restTicks: fields.restTicks ?? 0,
      hop: hopOf(me, this.#scene.keptNames),
    };
  }
}

function hopOf(me: Replica, keptNames: KeptNames | undefined): Hop | null {
  const { hopWindUp, hopDeck, hopX, hopZ, hopFromX = 0, hopFromZ = 0 } = me.fields;
  const { hopFromDeck, hopDriftX = 0, hopDriftZ = 0 } = builtInFields(me.fields, keptNames);
  if (hopWindUp === undefined) return null;
  const here = me.position;
  return {
    deck: hopDeck ?? null,
    aim: { x: hopX ?? here.x, z: hopZ ?? here.z },
    windUp: hopWindUp,
    takeOff: { x: hopFromX, z: hopFromZ },
    from: hopFromDeck ?? null,
    drift: { x: hopDriftX, z: hopDriftZ },
  };
}
