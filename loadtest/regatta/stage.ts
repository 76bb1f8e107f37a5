import { indexIn, type Plan, partiesOf } from "../plan.ts";
import type { Stage } from "../run.ts";
import { forEachLimit } from "../waiting.ts";
import { moduleFile } from "../workers/fork.ts";
import { Admin, type ListedEntity } from "./admin.ts";
import { CARGO, CHAIR, CREW_SIZE, MAST, WHEEL } from "./course.ts";
import { inspect } from "./inspect.ts";

/** How many removals are sent at once. Each is answered after a tick, so this many go in one tick. */
const REMOVALS_AT_ONCE = 32;
const WORLDS_AT_ONCE = 16;

/** A run that was killed leaves its boats to sail into each other, and so may leave leaks. */
const OURS = ["boat", "boat_leak", ...[WHEEL, CHAIR, MAST, ...CARGO].map(({ prefab }) => prefab)];

const isPlayer = ({ tags }: ListedEntity): boolean => tags.includes("player");
const isBot = (entity: ListedEntity): boolean => isPlayer(entity) && indexIn(entity.name) !== undefined;
const isOurs = (entity: ListedEntity): boolean =>
  isBot(entity) || OURS.includes(entity.prefab) || entity.tags.includes("item");

/**
 * Players go while they are still connected, since one that has left is remembered and cannot be removed.
 * Boats go last, or what is aboard would be left afloat.
 */
async function clear(admin: Admin, entities: ListedEntity[]): Promise<void> {
  const turnOf = (entity: ListedEntity): number => (isBot(entity) ? 0 : entity.prefab === "boat" ? 2 : 1);
  for (const turn of [0, 1, 2]) {
    const due = entities.filter((entity) => isOurs(entity) && turnOf(entity) === turn);
    await forEachLimit(due, REMOVALS_AT_ONCE, ({ id }) => admin.remove(id));
  }
}

async function prepare(admin: Admin): Promise<void> {
  await admin.create("open-sea");
  const entities = await admin.list();
  if (entities.some((entity) => isBot(entity) && !entity.tags.includes("disconnected")))
    throw new Error(
      `Another run's bots are in the world ${admin.world}. Wait for it, or pick another --world`,
    );
  const foreign = entities.find((entity) => !isOurs(entity) && !isPlayer(entity));
  if (foreign) {
    throw new Error(
      `The world ${admin.world} holds a ${foreign.prefab}, so it is not the empty open-sea that a regatta needs. Pick another --world`,
    );
  }
  await clear(admin, entities);
}

export function regattaStage(plan: Plan): Stage {
  const admins = plan.worlds.map((world) => new Admin(plan, world));
  const parties = partiesOf(plan, CREW_SIZE);
  return {
    worker: moduleFile("../workers/main", import.meta.url),
    parties,
    async prepare() {
      await forEachLimit(admins, WORLDS_AT_ONCE, prepare);
    },
    async inspect() {
      const listings = new Map<string, ListedEntity[]>();
      await forEachLimit(admins, WORLDS_AT_ONCE, async (admin) =>
        listings.set(admin.world, await admin.list()),
      );
      return inspect(parties, listings, plan.analog);
    },
    async tidy() {
      for (const admin of admins) await clear(admin, await admin.list());
    },
  };
}
