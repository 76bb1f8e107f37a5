import { whyBadComponent, whyBadResource } from "../../sim/kernel/changes/integrity.ts";
import type { World } from "../../sim/kernel/world.ts";
import { checkSpawnPoints } from "../../sim/saves/save.ts";

type Check = (world: World) => unknown;

/** Each check runs after every task of a replay, so only this many are made. */
const MAX_CHECKS = 8;

const ADVICE = "change data only through what edit or world.resource has just returned";

/**
 * Bad data that was written behind the kernel's back has no author. This finds what is bad in a world, and gives a
 * check of just those things. In a replay, the first task after which it throws is the one that wrote them.
 */
export function auditFor(spoilt: World): (world: World) => void {
  const checks: Check[] = [checkSpawnPoints];
  for (const resource of spoilt.resources.keys()) checks.push((world) => whyBadResource(world, resource));
  for (const { id } of spoilt.changes.forSaves.listed)
    checks.push((world) => {
      const entity = world.entity(id);
      return entity?.components.map((component) => whyBadComponent(entity, component)).find(Boolean);
    });
  const failing = checks.filter((check) => fails(check, spoilt)).slice(0, MAX_CHECKS);
  return (world) => {
    for (const check of failing) {
      const problem = check(world);
      if (problem) throw new Error(`${problem}; ${ADVICE}`);
    }
  };
}

function fails(check: Check, world: World): boolean {
  try {
    return check(world) !== undefined;
  } catch {
    return true;
  }
}
