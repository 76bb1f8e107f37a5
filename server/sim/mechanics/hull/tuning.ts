import { MAX_PLATFORM_RADIUS_U, tunable, z } from "../../kernel/index.ts";

const { amount, group, positive, share, whole } = tunable;

const hull = (
  radius: number,
  health: number,
  crash: number,
  small: number,
  medium: number,
  fire: number,
  decay = 0,
) =>
  group({
    radius: z
      .number()
      .min(1)
      .max(MAX_PLATFORM_RADIUS_U)
      .default(radius)
      .describe("The radius of the deck, in u"),
    health: positive(health, "The health of a new boat"),
    crashDamage: amount(
      crash,
      "The health lost in a crash at 10 u/s or more. A slower crash costs less, in proportion",
    ),
    smallLeakAt: amount(
      small,
      "The damage to a sector of the hull that opens a small leak. Above 1, the hull is leakproof",
    ),
    mediumLeakAt: amount(medium, "The damage to a sector of the hull that opens a medium leak"),
    fireDamage: amount(fire, "What each fire on deck costs the boat, in health/s"),
    decaySeconds: amount(
      decay,
      "The time that decay takes for each point of health, in seconds. 0 means no decay",
    ),
  });

const LEAKPROOF = 2;

export const tuning = {
  hulls: {
    wood: hull(4, 200, 70, 0.1, 0.75, 5),
    ancient: hull(4, 400, 40, 0.2, 0.85, 3),
    grass: hull(3, 200, 70, LEAKPROOF, LEAKPROOF, 5, 5),
    ice: hull(1.6, 30, 70, LEAKPROOF, LEAKPROOF, 5, 1),
  },
  impact: {
    minAlignment: share(
      0.258,
      "A hit does no damage unless the cosine of its angle from head-on is above this",
    ),
    minSpeed: amount(0.8, "A hit does no damage unless it is faster than this, in u/s"),
    leakSpeed: amount(
      2,
      "A hit also damages the nearest sector of the hull if it is faster than this, in u/s",
    ),
    bufferDamageFactor: share(0.5, "A health buffer aboard multiplies crash damage by this"),
    bufferDecayFactor: positive(2, "A health buffer aboard makes decay take this many times as long"),
  },
  bumpers: {
    kelp: positive(20, "The health of a `kelp_bumper`"),
    shell: positive(40, "The health of a `shell_bumper`"),
    crab_king: positive(150, "The health of a `crab_king_bumper`"),
  },
  leaks: {
    smallDrain: amount(0.5, "What a small leak costs the boat, in health/s"),
    mediumDrain: amount(1, "What a medium leak costs the boat, in health/s"),
    smallPunctureDamage: amount(15, "The health that a leakproof hull loses to a small puncture"),
    mediumPunctureDamage: amount(30, "The health that a leakproof hull loses to a medium puncture"),
    plugRadius: positive(0.4, "How near a character or an item must be to plug a leak, in u"),
    throwOffSeconds: positive(20, "The least time until a leak throws off an item that plugs it, in seconds"),
    throwOffSpreadSeconds: amount(
      5,
      "The most time that is added at random to `throwOffSeconds`, in seconds",
    ),
    heavyClockRate: positive(
      0.3,
      "For an item that does not float, the time until it is thrown off passes at this rate",
    ),
    sealSeconds: positive(0.4, "The time from patching a leak until it is sealed, in seconds"),
    treeJamSeconds: positive(1, "The time from a seal of `tree_jam` until the leak is gone, in seconds"),
    kelpSmallSeconds: positive(360, "How long a `kelp_patch` lasts on a small leak, in seconds"),
    kelpMediumSeconds: positive(240, "How long a `kelp_patch` lasts on a medium leak, in seconds"),
  },
  repair: {
    boards: amount(50, "The health that `boards` give a wooden hull"),
    wood_patch: amount(25, "The health that a `wood_patch` gives a wooden hull"),
    tree_jam: amount(20, "The health that `tree_jam` gives a wooden hull"),
    twigs: amount(13, "The health that `twigs` give a wooden hull"),
    log: amount(12.5, "The health that a `log` gives a wooden hull"),
    cut_grass: amount(13, "The health that `cut_grass` gives a grass hull"),
  },
  boat: {
    raftCapacity: whole(2, "How many characters a `raft` holds", 1),
    raftRadius: z
      .number()
      .min(1)
      .max(MAX_PLATFORM_RADIUS_U)
      .default(2.5)
      .describe("The radius of a `raft`'s deck, in u"),
  },
  sinking: {
    warnSeconds: positive(0.75, "The time from a boat's death to the event `onpresink`, in seconds"),
    sinkSeconds: positive(3, "The time from `onpresink` until the boat is gone, in seconds"),
  },
  limits: {
    leaksPerBoat: whole(64, "The most leaks in one hull. A further puncture costs health instead", 1),
  },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "hull". */
    hull: typeof tuning;
  }
}
