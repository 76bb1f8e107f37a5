import {
  Anchor,
  Drag,
  lowerAnchor,
  raiseAnchor,
  release,
  startLowering,
  startRaising,
  Winch,
} from "../../../server/sim/index.ts";
import { perform } from "../../../server/sim/kernel/commands/action.ts";
import {
  at,
  Cast,
  known,
  ORIGIN,
  playTimeline,
  setDepth,
  spawnBoat,
  spawnSailor,
  stage,
  stepWith,
  tagsAmong,
} from "../stage.ts";
import { setVelocity } from "./motion.ts";

const ANCHOR_TAGS = ["anchor_raised", "anchor_lowered", "anchor_transitioning"];
const WINCH_EVENTS = [
  "start_lowering_winch",
  "winch_fully_lowered",
  "start_raising_winch",
  "winch_fully_raised",
];

/** Sorts each run of raisers who were dismissed in one tick, as the recordings do. */
function dismissedByName(log) {
  const runs = [];
  for (const line of log) {
    const last = runs.at(-1)?.[0];
    const joins =
      last?.[0] === line[0] && [last, line].every(([, entry]) => entry.endsWith(":stopraisinganchor"));
    if (joins) runs.at(-1).push(line);
    else runs.push([line]);
  }
  return runs.flatMap((run, index) =>
    runs[index + 1]?.[0][1] === "anchor:anchor_raised" ? run.sort((a, b) => a[1].localeCompare(b[1])) : run,
  );
}

export const anchor = {
  tolerance: () => ({ ticks: 1, numbers: { line_out: 0.1 } }),
  play(given) {
    const world = stage({ depth: given.water_depth });
    const cast = new Cast(world, {
      tags: ANCHOR_TAGS,
      events: ["lowering_anchor", "raising_anchor", "anchor_lowered", "anchor_raised", "stopraisinganchor"],
    });
    const boat = spawnBoat(world, given.boat);
    const lowered = known("start", { raised: false, lowered: true }, given.start ?? "raised");
    const entity = cast.add("anchor", world.spawn("anchor", { ...ORIGIN, properties: { lowered } }));
    for (const [name, skills] of Object.entries(given.sailors ?? {}))
      cast.add(name, spawnSailor(world, skills));
    world.step();

    const accepted = [];
    const { log, rows } = playTimeline(world, given, cast, {
      runTick(_, act) {
        if (given.boat_moving) setVelocity(boat, 1, 0);
        stepWith(world, act);
      },
      steps: {
        lower: ({ tick }) => accepted.push([tick, !lowerAnchor(entity)]),
        add_raiser: ({ who }) => raiseAnchor(entity, cast.get(who)),
        remove_raiser: ({ who }) => release(cast.get(who), "left"),
        set_water_depth: setDepth(world),
      },
      row: () => ({
        line_out: entity.get(Anchor).line,
        raisers: entity.occupants.length,
        drag_on: entity.has(Drag),
        tags: tagsAmong(entity, ANCHOR_TAGS),
      }),
    });
    return { log: dismissedByName(log), rows, lower_accepted: accepted };
  },
};

const lineOf = (winch) => ({ line_length: winch.get(Winch).line, motion: winch.get(Winch).motion });

export const winch_component = {
  tolerance: () => ({ ticks: 1, numbers: { line_length: 0.1 } }),
  play(given) {
    const logs = (name) => () => cast.log(`hook:${name}`);
    const hooks = Winch.hooks({
      onStartLowering: logs("start_lowering"),
      onFullyLowered: logs("fully_lowered"),
      onStartRaising: logs("start_raising"),
      onFullyRaised: logs("fully_raised"),
    });
    const rates = { lowerRate: given.lowering_u_per_s, raiseRate: given.raising_u_per_s };
    const line = { name: "line", hooks: [hooks], build: (entity) => entity.add(Winch, rates) };
    const world = stage({ prefabs: [line], depth: given.water_depth });
    const cast = new Cast(world, { events: WINCH_EVENTS });
    spawnBoat(world);
    const winch = cast.add("winch", world.spawn("line", ORIGIN));
    return playTimeline(world, given, cast, {
      steps: {
        lower: () => startLowering(winch),
        raise: () => startRaising(winch),
        set_water_depth: setDepth(world),
      },
      row: () => lineOf(winch),
    });
  },
};

export const winch_claw = {
  tolerance: () => ({ ticks: 2, numbers: { line_length: 0.1 } }),
  play(given) {
    const world = stage({ depth: given.water_depth });
    const cast = new Cast(world, { events: WINCH_EVENTS, tags: ["winch_ready"] });
    world.observe((_, event) => event === "salvage_caught" && cast.log("claw:caught"));
    spawnBoat(world);
    const winch = cast.add("winch", world.spawn("winch", ORIGIN));
    const sailor = spawnSailor(world);
    for (const salvage of [given.salvage ?? []].flat()) {
      const properties = { hangsAtDepth: salvage.hangs_at_depth ?? undefined };
      world.spawn("sunken_chest", { ...at(0, salvage.distance_u), properties });
    }
    return playTimeline(world, given, cast, {
      steps: {
        activate: () => perform(sailor, "use_winch", { target: winch.id }),
        unload: () => perform(sailor, "unload_winch", { target: winch.id }),
        set_water_depth: setDepth(world),
      },
      row: () => ({
        ...lineOf(winch),
        winch_ready: winch.hasTag("winch_ready"),
        holding: winch.held.length > 0,
        drag_on: winch.has(Drag),
      }),
    });
  },
};
