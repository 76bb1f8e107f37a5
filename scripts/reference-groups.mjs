// The order of the API reference: what a game needs comes first, and what is low-level comes last.
// `npm run docs` fails for a name here that is not exported.

/**
 * By entry point. Its page has the `groups` in this order, then a group for each built-in mechanic, then "Advanced"
 * and "Deprecated". An export that is not listed goes under the mechanic that declares it, or else under "Advanced".
 * `advanced` lists what belongs there although a mechanic declares it, and low-level members as `Class.member`.
 */
export const ENTRY_POINTS = {
  "keelson/sim": {
    file: "server/sim/index.ts",
    about:
      "The simulation, and all that a plugin is written with. It also exports `z`, from zod, for schemas.",
    groups: {
      "Start here": `
        definePlugin defineComponent definePrefab defineAction defineTimer defineCommand defineResource
        targetArgs pointArgs tunable
        Entity World Point worldPose rootOf distance polar towards TICK_S ticksIn
        WalkablePlatform Solid Spin setShape Sittable setSockets sittersOf Player accountOf findPlayer give
        createWorld loadWorld fieldsOf`,
      "Types to add your own names to": "Actions Reasons Tags Fields GameEvents ServerEvents Tunings",
      "Parts of a plugin": `
        Plugin Component Prefab Action Request Refusal Timer BackendCommand CommandError Report Resource
        entityId perform`,
      "Points, shapes and time": "Pose toWorld toLocal bearing TAU shapeOf shapeText raycast RayHit TICK_HZ",
      "Places and stowing": `
        definePlace PlaceKind Occupancy occupy occupantsOf release lockPlace unlockPlace stow unstow`,
      "Travel between worlds": "transfer TransferOptions TransferFailure tickNumber",
      "Maps and tests": `
        Simulation WorldOptions Rules WorldMap MapMaker MapObject encodeTiles SaveError offeredActions stateOf debugString`,
    },
    advanced: `
      updateMembership ignoresPlatforms isWall
      findFooting groundNear shoreNear pointsAround pointsBeside stepAside Leap leapTo
      turnNeeded Drifter whyCharred markAsLitter sinkToBottom isInSight dynamicLocationOf
      Entity.components Entity.teleports Entity.unsettled Entity.hooks
      World.space World.entitiesAwake World.onUndo World.unsettle`,
  },
  keelson: {
    file: "server/index.ts",
    about: "The server. It also exports all of `keelson/sim`.",
    groups: {
      "Start here":
        "serve mount loadMap builtInMap KeelsonOptions WorldTypeOptions Settings RunningServer Mounted",
      "Logins and your backend": "Authenticate Login Account SendCommand OnReport Routes",
    },
  },
  "keelson/client": {
    file: "client-sdk/index.ts",
    about: "The client library, for browsers and Node.",
    groups: {
      "Start here": "connect ConnectOptions Game Entity Prompt Stack ClientEvents KeelsonError ErrorCode",
      "Actions, tags, fields and events": "Actions ActionResult Reasons Tags Fields GameEvents",
      "Points and terrain": "Point Pose Terrain TerrainKind TILE_U",
    },
  },
  // These two are short enough to be listed by kind.
  "keelson/pixi": {
    file: "client-sdk/pixi/index.ts",
    about: "A PixiJS scene and controls for a game's page.",
  },
  "keelson/testing": {
    file: "server/testing/index.ts",
    about: "A server and its clients in memory, for a game's tests.",
  },
};

/** The names in one of the lists above. */
export const namesIn = (list = "") => list.match(/\S+/g) ?? [];

/**
 * Sorts an entry point's exports into titled groups. Each export has a `name`, the `mechanic` that declares it if one
 * does, and perhaps a title of its own under which it goes `last`. A mechanic's group is whole, so it repeats listed names.
 */
export function inGroups({ groups, advanced }, exported) {
  const listed = Object.values(groups).flatMap(namesIn);
  const titleOf = ({ name, mechanic, last }) => {
    if (last) return last;
    if (namesIn(advanced).includes(name)) return "Advanced";
    if (mechanic) return `Mechanic: ${mechanic}`;
    return listed.includes(name) ? undefined : "Advanced";
  };
  const byName = exported.toSorted((a, b) => a.name.localeCompare(b.name, "en"));
  const titles = byName.map(titleOf).filter(Boolean).sort();
  const inOrder = new Set([...titles.filter((title) => title.startsWith("Mechanic")), ...titles]);
  return [
    ...Object.entries(groups).map(([title, list]) => [
      title,
      namesIn(list).flatMap((name) => exported.filter((each) => each.name === name)),
    ]),
    ...[...inOrder].map((title) => [title, byName.filter((each) => titleOf(each) === title)]),
  ];
}
