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
    radius: z.number().min(1).max(MAX_PLATFORM_RADIUS_U).default(radius).describe("Radius of the deck"),
    health: positive(health, "Full health"),
    crashDamage: amount(crash, "Health lost in a head-on crash at the speed cap"),
    smallLeakAt: amount(small, "Sector damage that opens a small leak; above 1 is leakproof"),
    mediumLeakAt: amount(medium, "Sector damage that opens a medium leak"),
    fireDamage: amount(fire, "Health lost a second to each burning fire point"),
    decaySeconds: amount(decay, "Seconds for each point of health lost to decay; 0 is none"),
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
    minAlignment: share(0.258, "Cosine between course and contact below which a hit only grazes"),
    minSpeed: amount(0.8, "Impact speed up to which nothing happens"),
    leakSpeed: amount(2, "Impact speed above which a sector is damaged"),
    bufferDamageFactor: share(0.5, "Crash damage with a health buffer aboard"),
    bufferDecayFactor: positive(2, "Decay interval with a health buffer aboard"),
  },
  bumpers: {
    kelp: positive(20, "Health of a kelp bumper"),
    shell: positive(40, "Health of a shell bumper"),
    crab_king: positive(150, "Health of a crab king bumper"),
  },
  leaks: {
    smallDrain: amount(0.5, "Health that a small leak drains a second"),
    mediumDrain: amount(1, "Health that a medium leak drains a second"),
    smallPunctureDamage: amount(15, "Health that a leakproof hull loses to a small puncture"),
    mediumPunctureDamage: amount(30, "Health that a leakproof hull loses to a medium puncture"),
    plugRadius: positive(0.4, "How near something must be to plug a leak"),
    throwOffSeconds: positive(20, "Least time until a leak throws off an item"),
    throwOffSpreadSeconds: amount(5, "Random time added to that"),
    heavyClockRate: positive(0.3, "Rate of that clock for items that do not float"),
    sealSeconds: positive(0.4, "Time from patching to the seal"),
    treeJamSeconds: positive(1, "Time from a tree-jam seal until the patch is gone"),
    kelpSmallSeconds: positive(360, "Life of kelp on a small leak"),
    kelpMediumSeconds: positive(240, "Life of kelp on a medium leak"),
  },
  repair: {
    boards: amount(50, "Health from boards"),
    wood_patch: amount(25, "Health from a wood patch"),
    tree_jam: amount(20, "Health from tree jam"),
    twigs: amount(13, "Health from twigs"),
    log: amount(12.5, "Health from a log"),
    cut_grass: amount(13, "Health from cut grass, on a grass hull"),
  },
  boat: {
    raftCapacity: whole(2, "Characters that a raft holds", 1),
    raftRadius: z.number().min(1).max(MAX_PLATFORM_RADIUS_U).default(2.5).describe("Radius of a raft"),
  },
  sinking: {
    warnSeconds: positive(0.75, "Time from a boat's death to onpresink"),
    sinkSeconds: positive(3, "Time from onpresink until the boat is gone"),
  },
  limits: { leaksPerBoat: whole(64, "Punctures in one hull; further ones cost health instead", 1) },
};

declare module "../../kernel/index.ts" {
  interface Tunings {
    /** The tuning of the mechanic "hull". */
    hull: typeof tuning;
  }
}
