// A plugin with one of every function that a game can give. Node loads this file as it is, so a log's lines are its own.
// Each function calls `hit` on its first line, with its path in the declarations.

module.exports = (sim, hit) => {
  const { z } = sim;
  /** Stored data is checked at many moments, so its schema goes by the data. */
  const unlucky = (check) => z.object({ value: z.int().default(0).refine(check) });

  const Fuse = sim.defineTimer({ name: "fuse", run: (entity) => hit("defineTimer.run", entity) });
  const Gadget = sim.defineComponent({
    name: "gadget",
    data: unlucky((value) => value !== 13 || !hit("defineComponent.data")),
    timers: [Fuse],
    added: (entity) => hit("defineComponent.added", entity),
    removed: (entity) => hit("defineComponent.removed", entity),
    changed: (entity) => hit("defineComponent.changed", entity),
    tags: { shiny: (_, entity) => hit("defineComponent.tags.*", entity) },
    velocity: () => hit("defineComponent.velocity") ?? { x: 0, z: 0 },
    senseMotion: (thing) => hit("defineComponent.senseMotion", thing),
    tick: { states: (entity) => hit("defineComponent.tick.*", entity) },
    on: { poked: (entity) => hit("defineComponent.on.*", entity) },
    fields: { shine: (_, entity) => hit("defineComponent.fields.*", entity) ?? 1 },
  });
  const Vault = sim.defineResource({
    name: "vault",
    data: unlucky((value) => value !== 13 || !hit("defineResource.data")),
  });
  const Perch = sim.definePlace({
    name: "perch",
    tags: { perched: (_, entity) => hit("definePlace.tags.*", entity) },
    taken: (entity) => hit("definePlace.taken", entity),
    released: (entity) => hit("definePlace.released", entity),
    leave: (entity) => hit("definePlace.leave", entity) ?? sim.release(entity, "left"),
    stay: (entity) => hit("definePlace.stay", entity),
  });
  const hooks = [
    sim.Winch.hooks({
      onStartLowering: (winch) => hit("Winch.onStartLowering", winch),
      onFullyLowered: (winch) => hit("Winch.onFullyLowered", winch),
      onStartRaising: (winch) => hit("Winch.onStartRaising", winch),
      onFullyRaised: (winch) => hit("Winch.onFullyRaised", winch),
      onUnload: (winch) => hit("Winch.onUnload", winch),
      depth: (winch) => hit("Winch.depth", winch) ?? 0.01,
    }),
    sim.SteeringWheel.hooks({
      onStartSteering: (wheel) => hit("SteeringWheel.onStartSteering", wheel),
      onStopSteering: (wheel) => hit("SteeringWheel.onStopSteering", wheel),
    }),
    sim.BathingPool.hooks({
      onStartBathing: (pool) => hit("BathingPool.onStartBathing", pool),
      onStopBathing: (pool) => hit("BathingPool.onStopBathing", pool),
    }),
    sim.Occupiable.hooks({
      onOccupied: (cage) => hit("Occupiable.onOccupied", cage),
      onEmptied: (cage) => hit("Occupiable.onEmptied", cage),
      onPerish: (cage) => hit("Occupiable.onPerish", cage),
    }),
    sim.Occupier.hooks({ onOccupied: (creature) => hit("Occupier.onOccupied", creature) }),
    sim.Kit.hooks({
      spot: (actor, point) => hit("Kit.spot", actor) ?? point,
      build: (actor) => hit("Kit.build", actor),
    }),
    sim.Hammerable.hooks({
      whyNot: (target) => hit("Hammerable.whyNot", target),
      strike: (target) => hit("Hammerable.strike", target),
    }),
  ];
  const prefabs = [
    sim.definePrefab({ name: "blank", hooks, build() {} }),
    sim.definePrefab({
      name: "gizmo",
      properties: z.object({}).refine(() => !hit("definePrefab.properties")),
      whyNot: () => hit("definePrefab.whyNot"),
      build: (entity) => hit("definePrefab.build", entity),
    }),
    sim.defineItem({ name: "trinket", build: (entity) => hit("defineItem.build", entity) }),
  ];
  const poke = sim.defineAction({
    name: "poke",
    args: sim.targetArgs.refine(() => !hit("defineAction.args")),
    target: {
      whyNot: (_, actor) => actor && hit("defineAction.target.whyNot", actor),
      reach: (target) => hit("defineAction.target.reach", target) ?? 9,
    },
    whyNot: ({ actor }) => hit("defineAction.whyNot", actor),
    run: ({ actor }) => hit("defineAction.run", actor),
  });
  const order = sim.defineCommand({
    name: "order",
    args: z.object({}).refine(() => !hit("defineCommand.args")),
    run: (world) => hit("defineCommand.run", world),
  });
  const plugin = sim.definePlugin({
    name: "every",
    components: [Gadget],
    resources: [Vault],
    places: [Perch],
    prefabs,
    actions: [poke],
    commands: [order],
    on: {
      poked: (entity) => hit("definePlugin.on.*", entity),
      transfer_arrived: (entity) => hit("on.transfer_arrived", entity),
      traveller_leaving: (entity) => hit("on.traveller_leaving", entity),
    },
    tick: { aftermath: (world) => hit("definePlugin.tick.*", world) },
    veto: { poke: ({ actor }) => hit("definePlugin.veto.*", actor) },
    after: { poke: ({ actor }) => hit("definePlugin.after.*", actor) },
    whyNotBoard: (entity) => hit("definePlugin.whyNotBoard", entity),
    whyNotTransfer: (entity) => hit("definePlugin.whyNotTransfer", entity),
    moved: (entity) => hit("definePlugin.moved", entity),
    opened: (world) => hit("definePlugin.opened", world),
    loaded: (world) => hit("definePlugin.loaded", world),
  });
  return { plugin, Gadget, Vault, Perch, Fuse };
};
