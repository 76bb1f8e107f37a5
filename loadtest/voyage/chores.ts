import type { Entity } from "../../client-sdk/index.ts";
import { distance, polar, TAU } from "../../shared/geometry.ts";
import { pick } from "../random.ts";
import type { Sailor } from "./sailor.ts";

// The errands that can be done anywhere. What a bot drops or builds it takes up again, so that the world does not grow.

const MOST_BLOWS = 4;

async function fetchItem(sailor: Sailor, prefab: string): Promise<boolean> {
  return (
    sailor.carries(prefab) || (await sailor.use("pick_up", (item) => item.prefab === prefab)) !== undefined
  );
}

async function takeDown(sailor: Sailor, fitting: Entity): Promise<void> {
  for (let blows = 0; blows < MOST_BLOWS && sailor.game.entities.has(fitting.id); blows++) {
    if (!(await sailor.useOn("hammer", fitting))) return;
    await sailor.rest(200, 400);
  }
}

export async function stroll(sailor: Sailor): Promise<void> {
  const { me, random } = sailor;
  const goal = polar(me.position, random() * TAU, 8);
  await sailor.walk(
    () => goal,
    () => distance(me.position, goal) < 1,
    1500,
  );
}

export async function sit(sailor: Sailor): Promise<void> {
  if (await sailor.use("sit")) await sailor.rest(800, 2500);
}

export async function bathe(sailor: Sailor): Promise<void> {
  if (await sailor.use("bathe")) await sailor.rest(800, 2500);
}

export async function rummage(sailor: Sailor): Promise<void> {
  const item = pick(sailor.game.inventory, sailor.random)?.prefab;
  if (!item || !(await sailor.do("drop", { item }))) return;
  await sailor.rest(200, 600);
  await sailor.use("pick_up", ({ prefab }) => prefab === item);
}

export async function build(sailor: Sailor): Promise<void> {
  const { game, me, random } = sailor;
  const isKit = ({ prefab }: { prefab: string }): boolean => /^(?!.*bumper).*_kit$/.test(prefab);
  if (!(await fetchItem(sailor, "hammer"))) return;
  if (!game.inventory.some(isKit)) await sailor.use("pick_up", isKit);
  const item = game.inventory.find(isKit)?.prefab;
  const spot = polar(me.position, random() * TAU, 1.6);
  if (!item || !(await sailor.do("place", { item, ...spot }))) return;
  const built = sailor.find((entity) => entity.hasTag("fitting") && distance(entity.position, spot) < 1);
  if (built) await takeDown(sailor, built);
}

/** Hammering out an anchor or a winch holes the deck, which gives `mend` its work and sinks a boat now and then. */
export async function wreck(sailor: Sailor): Promise<void> {
  if (!(await fetchItem(sailor, "hammer"))) return;
  const fitting = sailor.find(({ prefab, platform }) => prefab === "winch" && platform !== undefined);
  if (!fitting) return;
  await takeDown(sailor, fitting);
  await sailor.rest(1000, 2000);
  await mend(sailor);
}

export async function mend(sailor: Sailor): Promise<void> {
  if (sailor.find(({ actions }) => actions.has("patch")) && (await fetchItem(sailor, "wood_patch")))
    await sailor.use("patch");
  if (sailor.find(({ actions }) => actions.has("repair")) && (await fetchItem(sailor, "boards")))
    await sailor.use("repair");
}

export async function playWithFire(sailor: Sailor): Promise<void> {
  if (await sailor.use("extinguish")) return;
  if (!(await fetchItem(sailor, "torch"))) return;
  const lit = await sailor.use("light", (entity) => entity.hasTag("fitting"));
  if (!lit) return;
  await sailor.rest(500, 1500);
  await sailor.useOn("extinguish", lit);
}

export async function keepBirds(sailor: Sailor): Promise<void> {
  if (await sailor.use("harvest")) return;
  if (!sailor.find(({ actions }) => actions.has("cage")) || !(await fetchItem(sailor, "bird"))) return;
  const cage = await sailor.use("cage");
  if (!cage) return;
  await sailor.rest(500, 1500);
  await sailor.useOn("harvest", cage);
}
