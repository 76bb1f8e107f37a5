import { convertPose } from "../../../../shared/frames.ts";
import { areCoordinates, clampToWorld } from "../../../../shared/limits.ts";
import { stepWalker } from "../../../../shared/walk.ts";
import {
  CharacterGait,
  type Gait,
  heldDirection,
  type StepOutcome,
  type WalkState,
} from "../../../../shared/walker.ts";
import type { Component, Entity, Point } from "../../kernel/index.ts";
import {
  announceTags,
  askToLeave,
  bearing,
  changeFrame,
  checkArgument,
  defineComponent,
  entityId,
  MAX_COORDINATE_U,
  ORIGIN,
  pointArgs,
  TICK_HZ,
  tickNumber,
  ticksIn,
  trackResizing,
  z,
} from "../../kernel/index.ts";
import { shoreNear } from "./footing.ts";
import { Leap } from "./leap.ts";
import { clearLater, settledObstaclesAt } from "./overlap.ts";
import { surroundingsOf } from "./surroundings.ts";

export const vector = z.object({ x: z.number(), z: z.number() });
const duration = z.number();

/** No deck can go faster than from one end of a world to the other in a tick. */
const MAX_DRIFT = 2 * MAX_COORDINATE_U * TICK_HZ;
const driftSpeed = z.number().min(-MAX_DRIFT).max(MAX_DRIFT);

const data = z.object({
  /** The held direction, in world axes. */
  held: pointArgs.default({ x: 0, z: 0 }),
  /** The last tick for which it holds. Null is until it is changed. */
  heldUntil: tickNumber.nullable().default(null),
  speedMultiplier: z.number().min(0).max(2).default(1),
  /** How much further inside the rim than usual it lands. */
  embarkInset: z.number().min(0).default(0),
  /** Its own hop speed in u/s. Null is the usual one for its kind. */
  hopSpeed: z.number().min(0.5).max(100).nullable().default(null),
  pushTicks: z.int().min(0).default(0),
  restTicks: z.int().min(0).default(0),
  /** Whether it is overlapped by an obstacle, and no room was found for it. */
  wedged: z.boolean().default(false),
  hop: z
    .object({
      deck: entityId.nullable(),
      aim: pointArgs,
      windUp: z.int().min(0),
      takeOff: pointArgs,
      from: entityId.nullable().default(null),
      drift: z.object({ x: driftSpeed, z: driftSpeed }).default({ x: 0, z: 0 }),
    })
    .nullable()
    .default(null),
});

const wasResized = trackResizing();

/** A character: something that walks, hops between decks and takes places. */
export const Walker: Component<z.output<typeof data>> = defineComponent({
  name: "walker",
  data,
  tags: { character: true, hopping: ({ hop }) => hop !== null, airborne: ({ hop }) => hop?.windUp === 0 },
  added(walker) {
    wasResized(walker);
    clearLater(walker);
  },
  changed(walker) {
    // Only an edit can give a hop to one who holds a place, and it would carry them out of that place's frame.
    if (walker.occupying) cancelHop(walker);
    const { hop, held, wedged } = walker.get(Walker);
    if (hop) walker.wake(Walker);
    // An edit can also hold a direction longer than 1, and a step that long would outrun its search for obstacles.
    if (held.x ** 2 + held.z ** 2 > 1 + 1e-9) walker.edit(Walker).held = heldDirection(held.x, held.z);
    if (wasResized(walker)) clearLater(walker);
    // This hook also runs after a load, and an old save may hold an overlap.
    else if (!wedged) clearLater(walker, settledObstaclesAt(walker));
  },
  removed: (walker) => walker.removeTag("walking"),
  tick: { walking: step },
  on: {
    teleported(walker) {
      cancelHop(walker);
      if (walker.find(Walker)?.wedged) walker.edit(Walker).wedged = false;
    },
    enterlimbo: halt,
    took_place: cancelHop,
    frame_changed: (walker) => clearLater(walker),
  },
  fields: {
    speedMultiplier: ({ speedMultiplier }) => (speedMultiplier === 1 ? undefined : speedMultiplier),
    "keelson:hopSpeed": ({ hopSpeed }) => hopSpeed ?? undefined,
    "keelson:embarkInset": ({ embarkInset }) => embarkInset || undefined,
    pushTicks: ({ pushTicks }) => pushTicks || undefined,
    restTicks: ({ restTicks }) => restTicks || undefined,
    hopWindUp: ({ hop }) => hop?.windUp,
    hopDeck: ({ hop }) => hop?.deck ?? undefined,
    // A hop's aim at a deck is not sent: it changes each tick, and a client can work it out.
    hopX: ({ hop }) => (hop?.deck === null ? hop.aim.x : undefined),
    hopZ: ({ hop }) => (hop?.deck === null ? hop.aim.z : undefined),
    hopFromX: ({ hop }) => hop?.takeOff.x,
    hopFromZ: ({ hop }) => hop?.takeOff.z,
    "keelson:hopFromDeck": ({ hop }) => hop?.from ?? undefined,
    "keelson:hopDriftX": ({ hop }) => hop?.drift.x || undefined,
    "keelson:hopDriftZ": ({ hop }) => hop?.drift.z || undefined,
  },
});

const STILL: Point = { x: 0, z: 0 };
const isStill = ({ x, z }: Point): boolean => x === 0 && z === 0;

/**
 * Makes a character walk in a direction, given in the world's axes. The direction holds for `seconds`, or else until it
 * is changed. `{ x: 0, z: 0 }` stops the character.
 *
 * A new direction also asks to leave the character's place. Repeating the same direction only extends it, so a key that
 * is still held down does not undo sitting. Throws for a number that is not finite.
 */
export function holdDirection(character: Entity, direction: Point, seconds?: number): void {
  checkArgument(character, "direction", vector, direction);
  if (seconds !== undefined) checkArgument(character, "seconds", duration, seconds);
  const walker = character.editQuietly(Walker);
  const held = heldDirection(direction.x, direction.z);
  const changed = held.x !== walker.held.x || held.z !== walker.held.z;
  walker.held = held;
  walker.heldUntil =
    seconds === undefined
      ? null
      : Math.min(character.world.tick + ticksIn(Math.max(seconds, -1)), Number.MAX_SAFE_INTEGER);
  character.wake(Walker);
  if (changed && !isStill(held) && character.occupying) askToLeave(character, bearing(ORIGIN, held));
}

/** Holds a direction that a client sent. A direction that is not a pair of finite numbers stops the character. */
export function holdInput(character: Entity, input: Point, seconds?: number): void {
  holdDirection(character, Number.isFinite(input.x + input.z) ? input : STILL, seconds);
}

/** Ends a character's hop at once. A character in flight comes down where it is, which may be in the sea. */
export function cancelHop(character: Entity): void {
  if (!character.get(Walker).hop) return;
  character.edit(Walker).hop = null;
  announceTags(character);
}

function halt(character: Entity): void {
  cancelHop(character);
  holdDirection(character, STILL);
}

export const gaitOf = (character: Entity, walker = character.get(Walker)): Gait =>
  new CharacterGait(character, walker, character.world.tuning.walking);

/** Copies a character into the form that the shared step works on. */
export function walkStateOf(
  character: Entity,
  state = emptyState(),
  walker = character.get(Walker),
): WalkState<Entity> {
  state.id = character.id;
  state.deck = character.platform;
  state.x = character.x;
  state.z = character.z;
  state.rotation = character.rotation;
  state.pushTicks = walker.pushTicks;
  state.restTicks = walker.restTicks;
  state.hop = walker.hop;
  return state;
}

function emptyState(): WalkState<Entity> {
  return { id: 0, deck: undefined, x: 0, z: 0, rotation: 0, pushTicks: 0, restTicks: 0, hop: null };
}

/** The state that every step reuses. It is undefined while a step has it, since a listener may step another world. */
let spareState: WalkState<Entity> | undefined;

const canWalk = (character: Entity): boolean =>
  !character.occupying &&
  !character.inLimbo &&
  !character.hasTag("leaping") &&
  !character.hasTag("drowning") &&
  !character.hasTag("busy");

function step(character: Entity): void {
  const walker = character.get(Walker);
  if (walker.heldUntil !== null && character.world.tick > walker.heldUntil) holdDirection(character, STILL);
  const walks = !isStill(walker.held) && canWalk(character);
  const direction = walks ? walker.held : STILL;
  const state = walkStateOf(character, spareState, walker);
  spareState = undefined;
  const wasAirborne = state.hop?.windUp === 0;
  const outcome = stepWalker(state, gaitOf(character, walker), direction, surroundingsOf(character.world));

  if (outcome === "took_off") character.drop(Leap);
  adopt(character, state);
  const { hop, restTicks } = state;
  state.deck = undefined;
  spareState = state;
  character.setTag("walking", walks && !hop);
  if (!walks && isStill(walker.held) && !hop && restTicks === 0) character.sleep(Walker);
  if (outcome) followOutcome(character, outcome);
  if (wasAirborne && !hop) character.emit("done_embark_movement");
}

function followOutcome(character: Entity, outcome: StepOutcome): void {
  if (outcome === "stranded") character.teleport(shoreNear(character, character));
  if (outcome === "took_off") character.emit("start_embark_movement");
  else if (typeof outcome === "object")
    character.emit("hop_refused", { platform: outcome.deck ?? 0, reason: outcome.refused });
}

/** Writes the result of the shared step back to the entity. */
export function adopt(character: Entity, state: WalkState<Entity>): void {
  const { pushTicks, restTicks, hop } = character.get(Walker);
  if (pushTicks !== state.pushTicks || restTicks !== state.restTicks || hop !== state.hop)
    adoptHop(character, state);
  if (character.platform !== state.deck) changeFrame(character, state.deck);
  // A walker that is a platform too stays out of the frame that it was given.
  const pose = character.platform === state.deck ? state : convertPose(state, state.deck, character.platform);
  character.moveTo(areCoordinates(pose.x, pose.z) ? pose : clampToWorld(pose), pose.rotation);
}

function adoptHop(character: Entity, { pushTicks, restTicks, hop }: WalkState<Entity>): void {
  const kept = hop && { ...hop, aim: clampToWorld(hop.aim), takeOff: clampToWorld(hop.takeOff) };
  Object.assign(character.edit(Walker), { pushTicks, restTicks, hop: kept });
  announceTags(character);
}
