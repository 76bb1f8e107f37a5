import { z } from "zod";

// Every number of the simulation, with its default. Lengths are in u, speeds in u/s and health in HP;
// other units are in the names.

const amount = (value: number, about: string, max = 1e6) =>
  z.number().min(0).max(max).default(value).describe(about);
const positive = (value: number, about: string, max = 1e6) =>
  z.number().positive().max(max).default(value).describe(about);
const whole = (value: number, about: string, min = 0, max = 1e6) =>
  z.int().min(min).max(max).default(value).describe(about);
const share = (value: number, about: string) => amount(value, about, 1);

function group<Shape extends z.ZodRawShape>(shape: Shape) {
  const object = z.strictObject(shape);
  return object.prefault({} as z.input<typeof object>);
}

/** Deck coordinates travel as 16 bits over this range, which therefore bounds a platform's radius. */
export const MAX_PLATFORM_RADIUS_U = 32;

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

const sail = (force: number, topSpeed: number) =>
  group({ force: amount(force, "Push, in u/s²"), topSpeed: amount(topSpeed, "Top speed") });

const oar = (force: number, topSpeed: number, uses: number, failWear: number) =>
  group({
    force: amount(force, "Speed gained from one stroke"),
    topSpeed: positive(topSpeed, "Speed at which strokes stop helping"),
    uses: positive(uses, "Strokes until it breaks"),
    failWear: amount(failWear, "Uses lost to a stroke taken too early"),
  });

const pool = (radius: number, healing: number) =>
  group({ radius: positive(radius, "Radius", 16), healing: amount(healing, "Health given a second") });

const LEAKPROOF = 2;

export const tuningSchema = z.strictObject({
  depth: group({
    land: amount(0, "Depth on land, in line units"),
    shallow: amount(2, "Depth of shallow water"),
    basic: amount(6, "Depth of basic water"),
    deep: amount(8, "Depth of deep water"),
    very_deep: amount(10, "Depth of very deep water"),
  }),
  walking: group({
    walkSpeed: positive(4, "Speed of a creature", 12),
    runSpeed: positive(6, "Speed of a player at full input", 12),
    rimMargin: share(0.1, "How far beyond a deck's radius the wall that holds walkers stands"),
    edgePushTicks: whole(8, "Ticks of pushing at an edge before a hop", 0, 255),
    windUpTicks: whole(4, "Ticks from the start of a hop to take-off", 0, 255),
    hopRestSeconds: amount(0.2, "Least time from a landing to the next hop"),
    hopRange: positive(4, "A player's hop range", 16),
    slowHopRange: positive(2.5, "Hop range when the speed multiplier is below 0.8", 16),
    fastHopRange: positive(6, "Hop range when the speed multiplier is 1.2 or more", 16),
    creatureHopRange: positive(6, "A creature's hop range", 16),
    hopSpeedBonus: amount(1.5, "What a player's hop speed adds to its running speed"),
    minHopSpeed: positive(4, "Least hop speed"),
    maxHopSpeed: positive(10, "Greatest hop speed, and that of creatures"),
    overshoot: positive(1.5, "A flight ends at this many hop ranges from take-off", 8),
    embarkInset: share(0.5, "How far inside the rim a hop lands"),
  }),
  player: group({
    radius: z.number().min(0.4).max(1).default(0.5).describe("Radius of the body"),
    health: positive(150, "Full health"),
    inputLapseSeconds: z
      .number()
      .min(1)
      .max(60)
      .default(2)
      .describe("How long a held direction lasts unless it is sent again"),
    slots: whole(12, "Stacks that a player can carry", 1, 64),
    kit: z
      .record(z.string(), z.int().min(1).max(40))
      .default({ oar: 1, wood_patch: 3, boards: 2 })
      .describe("What a new player carries, as counts by item prefab"),
    sightRadius: amount(
      80,
      "Nothing this near a player is cleared away; keep it above the view radius",
      1024,
    ),
    drySeconds: positive(2, "Seconds for each point of wetness to dry"),
  }),
  reach: group({
    default: positive(2.5, "Reach of every action that has no other", 64),
    mast: positive(1.25, "Reach of a mast", 64),
  }),
  boat: group({
    speedCap: positive(10, "No boat goes faster", 24),
    baseDrag: positive(0.2, "Drag at rest, in u/s²"),
    speedDrag: amount(1.3, "Drag added at the speed cap, rising with the cube of speed"),
    extraSailWeight: share(
      0.7,
      "How much each further sail counts towards top speed, against the one before",
    ),
    rudderRates: z
      .array(z.strictObject({ upToSpeed: z.number().min(0), radiansPerSecond: z.number().positive() }))
      .min(1)
      .default([
        { upToSpeed: 1.5, radiansPerSecond: 0.6 },
        { upToSpeed: 3, radiansPerSecond: 0.48 },
        { upToSpeed: 5, radiansPerSecond: 0.37 },
        { upToSpeed: 7, radiansPerSecond: 0.255 },
        { upToSpeed: 10, radiansPerSecond: 0.1975 },
      ])
      .describe("The rudder's rate limit by speed; the last one holds beyond its speed"),
    restitution: share(0.75, "Restitution of shores, boats and sea stacks"),
    contactTicks: whole(4, "Ticks within which further contact with the same body is ignored"),
    wakeRadius: positive(128, "A drifting boat with no player this near closes its sails", 1024),
    raftCapacity: whole(2, "Characters that a raft holds", 1),
    raftRadius: z.number().min(1).max(MAX_PLATFORM_RADIUS_U).default(2.5).describe("Radius of a raft"),
  }),
  hulls: group({
    wood: hull(4, 200, 70, 0.1, 0.75, 5),
    ancient: hull(4, 400, 40, 0.2, 0.85, 3),
    grass: hull(3, 200, 70, LEAKPROOF, LEAKPROOF, 5, 5),
    ice: hull(1.6, 30, 70, LEAKPROOF, LEAKPROOF, 5, 1),
  }),
  impact: group({
    minAlignment: share(0.258, "Cosine between course and contact below which a hit only grazes"),
    minSpeed: amount(0.8, "Impact speed up to which nothing happens"),
    leakSpeed: amount(2, "Impact speed above which a sector is damaged"),
    bufferDamageFactor: share(0.5, "Crash damage with a health buffer aboard"),
    bufferDecayFactor: positive(2, "Decay interval with a health buffer aboard"),
  }),
  bumpers: group({
    kelp: positive(20, "Health of a kelp bumper"),
    shell: positive(40, "Health of a shell bumper"),
    crab_king: positive(150, "Health of a crab king bumper"),
  }),
  leaks: group({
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
  }),
  repair: group({
    boards: amount(50, "Health from boards"),
    wood_patch: amount(25, "Health from a wood patch"),
    tree_jam: amount(20, "Health from tree jam"),
    twigs: amount(13, "Health from twigs"),
    log: amount(12.5, "Health from a log"),
    cut_grass: amount(13, "Health from cut grass, on a grass hull"),
  }),
  sinking: group({
    warnSeconds: positive(0.75, "Time from a boat's death to onpresink"),
    sinkSeconds: positive(3, "Time from onpresink until the boat is gone"),
    drownSeconds: positive(3, "Time in the water before washing ashore"),
    wakeSeconds: positive(4, "Time ashore before waking"),
    wetness: amount(100, "Wetness from drowning"),
    healthLoss: amount(25, "Health lost to drowning"),
    healthFloor: positive(30, "Drowning never takes health below this"),
    shallowFactor: share(1 / 3, "Share of those penalties in shallow water"),
    stacksPerLoss: whole(5, "One carried stack in this many is lost", 1),
    shallowStacksPerLoss: whole(7, "The same in shallow water", 1),
    flotsamSeconds: positive(600, "How long an item floats before it is gone"),
  }),
  sails: group({
    basic: sail(0.6, 2.5),
    malbatross: sail(1.3, 4),
    travel: positive(4.5, "Units from open to closed"),
    fallRate: positive(8, "Units a second that a released sail falls"),
    haulRate: positive(1, "Units a second for each hauler"),
    heaveRate: positive(10, "Units a second during a heave"),
    heaveTicks: whole(8, "Length of a heave", 1),
    heaveRestTicks: whole(16, "Ticks after a heave before the next one can start"),
    snapAt: share(0.95, "Share of the travel at which a hauled sail snaps home"),
  }),
  rowing: group({
    basic: oar(0.3, 2, 500, 25),
    driftwood: oar(0.5, 3.5, 400, 25),
    monkey: oar(0.6, 3, 500, 25),
    malbatross: oar(0.8, 5, 1500, 6),
    landTicks: whole(8, "Ticks into the action at which a stroke lands", 1),
    strokeTicks: whole(13, "Least ticks from one stroke to the next", 1),
    splashWetness: amount(9, "Wetness from a failed stroke"),
    splashRadius: amount(2, "How far that splash reaches", 64),
  }),
  anchor: group({
    drag: amount(2.002, "Drag of each biting anchor, in u/s²"),
    speedFactor: share(0.15, "Top speed for each biting anchor"),
    forceFactor: share(0.8, "Sail force for each biting anchor"),
    fallRate: positive(3, "Line units a second when falling"),
    raiseRate: positive(1, "Line units a second for each raiser"),
    depthOffBoat: positive(0.1, "Depth under an anchor that is not on a boat"),
  }),
  winch: group({
    lowerRate: positive(0.5, "Line units a second, down"),
    raiseRate: positive(1, "Line units a second, up"),
  }),
  claw: group({
    lowerRate: positive(2, "Line units a second, down"),
    emptyRaiseRate: positive(1.8, "Line units a second, up and empty"),
    loadedRaiseRate: positive(1.1, "Line units a second, up and loaded"),
    minDepth: amount(2.8, "Least depth of a dive"),
    catchRadius: amount(2.5, "How near salvage must be", 64),
    dragSeconds: positive(1, "How long a catch on the bottom drags"),
    loadedPauseSeconds: positive(0.45, "Pause at the bottom with a catch"),
    emptyPauseSeconds: positive(0.3, "Pause at the bottom without one"),
  }),
  skills: group({
    expertAnchorFactor: positive(2, "An expert sailor's anchor rate"),
    expertStrokeFactor: positive(1.33, "An expert sailor's stroke"),
    expertOarSpeedBonus: amount(0.5, "What an expert sailor adds to an oar's top speed"),
    expertHeaveRate: positive(18, "An expert sailor's heave, in units a second"),
    masterAnchorFactor: positive(2, "A master crewman's anchor rate"),
    masterRudderFactor: positive(1.5, "A master crewman's rudder rate"),
    masterHeaveFactor: positive(2, "A master crewman's heave"),
    masterOarWearFactor: amount(0.5, "A master crewman's oar wear"),
  }),
  seats: group({
    hopTicks: whole(6, "Ticks to hop on or off a seat", 1),
  }),
  pools: group({
    hot_spring: pool(1.1, 1),
    large_spring: pool(2, 2),
    jumpTicks: whole(10, "Ticks to jump in or out", 1),
    maxSlideDegrees: whole(45, "How far a blocked spot slides round the ring", 0, 180),
    leaveDegrees: amount(110, "A bather that pushes further than this from the centre jumps out", 180),
  }),
  burnSeconds: group({
    seat: positive(10, "Burn time of a seat"),
    wheel: positive(10, "Burn time of a wheel"),
    anchor: positive(20, "Burn time of an anchor"),
    mast: positive(30, "Burn time of a mast"),
    winch: positive(30, "Burn time of a winch"),
  }),
  items: group({
    litterSeconds: amount(3600, "How long a dropped item lasts unless it is on a deck; 0 is for ever"),
  }),
  cage: group({
    perishSeconds: positive(1200, "How long a bird lives in a cage"),
  }),
  harbour: group({
    restockSeconds: positive(5, "Time between a berth's checks"),
    maxIssued: whole(
      8,
      "Things from one berth beyond which those unused and unseen are cleared away",
      1,
      1000,
    ),
    maxInSight: whole(64, "Further unused things, kept because they are in sight, at which a berth waits", 1),
    towSeconds: amount(
      120,
      "How long something spoiled or foreign may block a berth before it is moved aside",
    ),
    landings: z
      .boolean()
      .default(true)
      .describe("Whether, in a world with berths for boats, land with a player and none gets one for a raft"),
  }),
  limits: group({
    entities: whole(50_000, "Entities in a world, carried ones included", 1),
    queuedCommands: whole(16_384, "Commands waiting for a world's next tick", 1),
    absentPlayers: whole(5000, "Absent players that a world remembers; passing guests are forgotten first"),
    leaksPerBoat: whole(64, "Punctures in one hull; further ones cost health instead", 1),
    locations: whole(64, "Locations that one entity remembers", 1),
  }),
});

export type Tuning = z.output<typeof tuningSchema>;

/** Any part of the tuning. What it leaves out keeps its default. */
export type TuningOverrides = z.input<typeof tuningSchema>;
