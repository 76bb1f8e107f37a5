import { type Party, type Plan, partiesOf } from "../plan.ts";
import type { Stage } from "../run.ts";
import { moduleFile } from "../workers/fork.ts";

/** Of each twelve bots in a world, the fifth is a captain and the next two are its passengers. */
const CREWS = { every: 12, captain: 4, size: 3 };

export const isCrew = ({ number }: Party): boolean => number % CREWS.every === CREWS.captain;

/** Each bot arrives by itself, except that passengers come with their captain. */
function voyageParties(plan: Plan): Party[] {
  const crews = new Map<string, Party>();
  return partiesOf(plan, 1).filter((party) => {
    if (isCrew(party)) crews.set(party.world, party);
    const crew = crews.get(party.world);
    if (!crew || crew === party || crew.bots.length === CREWS.size) return true;
    crew.bots.push(...party.bots);
    return false;
  });
}

export const voyageStage = (plan: Plan): Stage => ({
  worker: moduleFile("../workers/main", import.meta.url),
  parties: voyageParties(plan),
});
