import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Component, Entity, Point, Prefab, Reason, Refusal, Request } from "../../kernel/index.ts";
import {
  bearing,
  defineComponent,
  definePrefab,
  isBeyond,
  ORIGIN,
  polar,
  rimAt,
  shapeOf,
  TAU,
  wrapAngle,
  z,
} from "../../kernel/index.ts";
import { defineKit, findCarried, Kit } from "../items/index.ts";
import { changeHealth, Health, resetHealth } from "../vitals/index.ts";
import { keepOnDeck } from "../walking/footing.ts";

const SLOT_ANGLE = TAU / 8;
const SLOTS = Array.from({ length: 8 }, (_, at) => at * SLOT_ANGLE);
const RIM_INSET_U = 0.1;
const BUMPER_RADIUS_U = 0.5;

const discard = (bumper: Entity): void => bumper.world.remove(bumper);

/** A bumper takes the hits on the eighth of the rim that is centred on it. */
export const Bumper: Component<{ shoreSafe: boolean }> = defineComponent({
  name: "bumper",
  data: z.object({ shoreSafe: z.boolean().default(false) }),
  requires: [Health],
  on: { placed: fitToSlot, death: discard, onsink: discard },
});

const turnBetween = (a: number, b: number): number => Math.abs(wrapAngle(a - b));

const covers = (bumper: Entity, angle: number): boolean =>
  turnBetween(bearing(ORIGIN, bumper), angle) <= SLOT_ANGLE / 2;

/** The bumper that covers an angle in the deck's frame, leaving out `except`. */
export const bumperAt = (boat: Entity, angle: number, except?: Entity): Entity | undefined =>
  boat.ridersWith(Bumper).find((bumper) => bumper !== except && covers(bumper, angle));

export function strikeBumper(bumper: Entity, damage: number, byShore: boolean): void {
  const taken = byShore && bumper.get(Bumper).shoreSafe ? 0 : damage;
  bumper.emit("boatcollision", { damage: taken });
  changeHealth(bumper, -taken);
}

/** The angle of the free slot that is nearest to a point in the deck's frame. */
function nearestSlot(boat: Entity, point: Point, except?: Entity): number | undefined {
  const wanted = bearing(ORIGIN, point);
  const free = SLOTS.filter((slot) => !bumperAt(boat, slot, except));
  return free.sort((a, b) => turnBetween(a, wanted) - turnBetween(b, wanted))[0];
}

const slotPoint = (boat: Entity, slot: number): Point =>
  keepOnDeck(boat, polar(ORIGIN, slot, rimAt(boat, slot).reach - RIM_INSET_U), RIM_INSET_U / 2);

function fitToSlot(bumper: Entity): void {
  const boat = bumper.platform;
  const slot = boat && nearestSlot(boat, bumper, bumper);
  if (boat && slot !== undefined) bumper.moveTo(slotPoint(boat, slot), rimAt(boat, slot).facing);
}

/** Moves a boat's bumpers on to its rim, after its shape has changed. */
export function refitBumpers(boat: Entity): void {
  if (shapeOf(boat)) for (const bumper of boat.ridersWith(Bumper)) fitToSlot(bumper);
}

/** A bumper hangs over the side, so it needs no room on deck, and may be asked for wherever it will lie. */
const kitHooks = Kit.hooks({
  spot({ platform: boat }, point): Point | Reason {
    if (!boat?.hasTag("boat")) return "not_aboard";
    const onDeck = convertPoint(point, WORLD, boat);
    const slot = nearestSlot(boat, onDeck);
    if (slot === undefined || isBeyond(boat, onDeck, BUMPER_RADIUS_U)) return "no_room";
    return convertPoint(slotPoint(boat, slot), boat, WORLD);
  },
});

const KINDS = ["kelp", "shell", "crab_king"] as const;
const NAMES = KINDS.map((kind) => `${kind}_bumper`);

/** This veto also covers a game's own kit for a built-in bumper, which lacks the hook above. */
export function whyNotPlaceBumper({ actor, args }: Request<"place">): Refusal {
  if (!NAMES.includes(findCarried(actor, Kit, args.item)?.get(Kit).prefab ?? "")) return undefined;
  if (!actor.platform?.hasTag("boat")) return "not_aboard";
  return nearestSlot(actor.platform, ORIGIN) === undefined ? "no_room" : undefined;
}

/**
 * @prefab kelp_bumper A weak fender. It sits in one of the 8 slots of a boat's rim, and takes the hits there in place
 * of the hull.
 * @prefab shell_bumper A fender like `kelp_bumper`, with more health.
 * @prefab crab_king_bumper The strongest fender. It takes no damage from the shore.
 * @prefab kelp_bumper_kit An item that the action `place` turns into a `kelp_bumper`, in the nearest free slot.
 * @prefab shell_bumper_kit An item that the action `place` turns into a `shell_bumper`, in the nearest free slot.
 * @prefab crab_king_bumper_kit An item that the action `place` turns into a `crab_king_bumper`, in the nearest free
 * slot.
 */
export const bumperPrefabs: Prefab[] = [
  ...KINDS.map((kind) =>
    definePrefab({
      name: `${kind}_bumper`,
      build(bumper, tuning) {
        bumper.radius = BUMPER_RADIUS_U;
        resetHealth(bumper, tuning.bumpers[kind]);
        bumper.add(Bumper, { shoreSafe: kind === "crab_king" });
      },
    }),
  ),
  ...NAMES.map((name) => ({ ...defineKit(name), hooks: [kitHooks] })),
];
