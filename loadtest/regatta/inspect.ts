import { distance } from "../../shared/geometry.ts";
import { indexIn, type Party } from "../plan.ts";
import { rounded } from "../stats/histogram.ts";
import { ratio } from "../stats/tally.ts";
import type { ListedEntity } from "./admin.ts";
import { MAX_STRAY_U, markOf, type Role, roleAt, SQUADRON_BOATS } from "./course.ts";

/** The view that the regatta is defined for, and the mean number of boats in it that counts as about five. */
const VIEW_RADIUS_U = 64;
const FEWEST_IN_VIEW = 3.5;
const MOST_IN_VIEW = 6.5;

interface Check {
  what: string;
  found: number;
  wanted: number;
}

/** How the scene stood when the measuring ended. */
export interface Inspection {
  held: boolean;
  checks: Check[];
  /** The mean over all bots, their own boats included, by the server's positions. */
  boatsInView: number;
}

/** `listings` has the entities of each world. */
export function inspect(parties: Party[], listings: Map<string, ListedEntity[]>, analog = false): Inspection {
  const checks = new Map<string, Check>();
  const check = (what: string, holds: boolean | undefined): void => {
    const { found = 0, wanted = 0 } = checks.get(what) ?? {};
    checks.set(what, { what, found: found + Number(holds === true), wanted: wanted + 1 });
  };
  let [views, seen, fleetsAreWhole] = [0, 0, true];

  for (const [world, entities] of listings) {
    const boats = entities.filter(({ prefab }) => prefab === "boat" || prefab === "galleon");
    const players = new Map(entities.map((entity) => [indexIn(entity.name), entity]));
    const crews = parties.filter((party) => party.world === world);
    fleetsAreWhole &&= crews.length >= SQUADRON_BOATS;
    for (const { number, bots } of crews) {
      const mark = markOf(number);
      // Boats with no helmsman follow each other along a line, so only its crew tells which is which.
      const boat = analog
        ? boats.find(
            ({ id, z }) =>
              id === players.get(bots[0]?.index)?.platform && Math.abs(z - mark.z) <= MAX_STRAY_U,
          )
        : boats.find((each) => distance(each, mark) <= MAX_STRAY_U);
      check("boats on course", boat !== undefined);
      check("boats moving", boat?.tags.includes("boat_moving"));
      // A collision is over in a tick, but its damage stays.
      check("boats undamaged", boat && boat.health === boat.maxHealth);
      for (const [place, bot] of bots.entries()) {
        const player = players.get(bot.index);
        const isAboard = boat && player?.platform === boat.id && !player.tags.includes("disconnected");
        const [what, isAtIt] = DUTIES[roleAt(place, analog)];
        check("bots aboard", isAboard);
        check(what, isAboard && player && isAtIt(player));
        if (!player) continue;
        views++;
        seen += boats.filter((each) => distance(each, player) <= VIEW_RADIUS_U + each.radius).length;
      }
    }
  }

  const boatsInView = rounded(ratio(seen, views), 2);
  const aboutFive = !fleetsAreWhole || (boatsInView >= FEWEST_IN_VIEW && boatsInView <= MOST_IN_VIEW);
  const all = [...checks.values()];
  return { held: aboutFive && all.every(({ found, wanted }) => found === wanted), checks: all, boatsInView };
}

const DUTIES: Record<Role, [what: string, isAtIt: (player: ListedEntity) => boolean]> = {
  helm: ["bots steering", ({ occupying }) => occupying === "wheel"],
  sitter: ["bots seated", ({ occupying }) => occupying === "seat"],
  walker: ["bots walking", ({ tags }) => tags.includes("walking")],
  stick: ["bots walking", ({ tags }) => tags.includes("walking")],
};
