import type { Entity } from "../../client-sdk/index.ts";
import { bearing, distance, type Point, polar } from "../../shared/geometry.ts";
import type { BotClient } from "../bots/bot-client.ts";
import type { Sailor } from "./sailor.ts";
import { haul } from "./seamanship.ts";

// Sailing through a gate. It is one errand, which gives up when it has no boat or has run out of time.

const BOARDING_MS = 12_000;
const PASSAGE_MS = 90_000;
/** A boat that has made less than `u` in `ms` has run into something, and steers to one side for as long again. */
const STUCK = { u: 2, ms: 10_000 };
/** A helmsman gives a new order when the course is out by this many radians. */
const OFF_COURSE = 0.12;

/** A bot that cannot see, and so goes where its captain points. */
export type Passenger = Pick<BotClient, "id" | "move"> & { readonly world: string };

export const gateInView = ({ game, me }: Sailor): Entity | undefined =>
  [...game.entities.values()]
    .filter((each) => each.hasTag("keelson:gate"))
    .sort((a, b) => distance(a.position, me.position) - distance(b.position, me.position))[0];

const gearOf = ({ game }: Sailor, boat: Entity): Entity[] =>
  [...game.entities.values()].filter((each) => each.platform === boat && !each.hasTag("burnt"));

const orderedCourse = ({ fields }: Entity): number => ((fields.rudderTarget ?? 0) * Math.PI) / 180;

const isMast = ({ fields }: Entity): boolean => fields.openness !== undefined;

/** A round boat with a sail and a wheel. A shaped one cannot turn beside a quay. */
function canSail(sailor: Sailor, boat: Entity): boolean {
  if (!boat.hasTag("boat") || boat.shape) return false;
  const gear = gearOf(sailor, boat);
  return gear.some(isMast) && gear.some((each) => each.hasTag("steeringwheel"));
}

/** Sends the passengers towards a boat, and says whether all those in view are aboard. */
function beckon({ game }: Sailor, passengers: readonly Passenger[], boat: Entity | undefined): boolean {
  let allAboard = true;
  for (const passenger of passengers) {
    const seen = passenger.world === game.world ? game.entities.get(passenger.id) : undefined;
    if (!seen || !boat || seen.platform === boat) passenger.move(0, 0);
    else {
      const heading = bearing(seen.position, boat.position);
      passenger.move(Math.cos(heading), Math.sin(heading));
      allAboard = false;
    }
  }
  return allAboard;
}

async function embark(sailor: Sailor, passengers: readonly Passenger[]): Promise<Entity | undefined> {
  const { me } = sailor;
  if (me.platform && canSail(sailor, me.platform)) return me.platform;
  const isEmpty = (boat: Entity): boolean => !gearOf(sailor, boat).some((each) => each.hasTag("player"));
  const boat =
    sailor.find((each) => canSail(sailor, each) && isEmpty(each)) ??
    sailor.find((each) => canSail(sailor, each));
  if (!boat) return undefined;
  await sailor.walk(
    () => boat,
    () => {
      beckon(sailor, passengers, boat);
      return me.platform === boat;
    },
  );
  if (me.platform === boat) await sailor.until(() => beckon(sailor, passengers, boat), BOARDING_MS);
  beckon(sailor, passengers, undefined);
  return me.platform === boat ? boat : undefined;
}

/** Returns what gives the point to steer for. */
function pilot(boat: Entity, gate: Entity): () => Point {
  let leg = { from: boat.position, began: performance.now(), aside: false };
  return () => {
    const { position } = boat;
    if (performance.now() - leg.began > STUCK.ms)
      leg = {
        from: position,
        began: performance.now(),
        aside: !leg.aside && distance(leg.from, position) < STUCK.u,
      };
    // What arrives in a gate must leave it before it can go back.
    if (distance(position, gate.position) < gate.radius) return polar(position, orderedCourse(boat), 50);
    return leg.aside ? polar(position, bearing(position, gate.position) + Math.PI / 2, 50) : gate.position;
  };
}

/** Does the next thing that the boat needs. Other bots may undo any of them at any time. */
async function makeWay(sailor: Sailor, boat: Entity, goal: Point): Promise<void> {
  const gear = gearOf(sailor, boat);
  const anchor = gear.find(({ actions }) => actions.has("raise_anchor"));
  const furled = gear.find((each) => isMast(each) && each.hasTag("sail_closed"));
  const wheel = gear.find(({ actions }) => actions.has("take_wheel"));
  const error = bearing(boat.position, goal) - orderedCourse(boat);
  const isOffCourse = Math.cos(error) < Math.cos(OFF_COURSE);

  if (isOffCourse && sailor.me.hasTag("steeringboat")) {
    await sailor.do("steer", polar(boat.position, bearing(boat.position, goal), 200));
  } else if (isOffCourse && wheel) {
    await sailor.release();
    await sailor.useOn("take_wheel", wheel);
  } else if (anchor) {
    await sailor.release();
    if (await sailor.useOn("raise_anchor", anchor))
      await sailor.until(() => !sailor.me.fields.occupying, 11_000);
  } else if (furled) {
    await sailor.release();
    if (await sailor.useOn("open_sail", furled)) await haul(sailor);
  }
}

/** Boards a sailing boat with its passengers, and takes it through the nearest gate. It ends on the far side. */
export async function makePassage(sailor: Sailor, passengers: readonly Passenger[] = []): Promise<void> {
  const gate = gateInView(sailor);
  const { me, game } = sailor;
  const boat = gate && (await embark(sailor, passengers));
  if (!gate || !boat) return;
  const deadline = performance.now() + PASSAGE_MS;
  const goal = pilot(boat, gate);
  // A journey replaces every entity, even a journey that fails.
  while (game.me === me && me.platform === boat && sailor.client.present && performance.now() < deadline) {
    if (game.connection === "connected") await makeWay(sailor, boat, goal());
    await sailor.rest(200, 400);
  }
}
