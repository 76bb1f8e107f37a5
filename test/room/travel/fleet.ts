import { createWorld, defineCommand, definePlugin, findPlayer, loadWorld, transfer, z } from "keelson";
import { importSave, rollBack } from "../../../server/store/history/supersede.ts";
import { open } from "../../store/harness.ts";
import { startServer, until } from "../../support/server.ts";

const named = (world, name) => [...world.entities.values()].find((entity) => entity.name === name);

/** The commands with which a test builds ships, sends them, and looks into a world. */
const fleet = definePlugin({
  name: "fleet",
  commands: [
    defineCommand({
      name: "launch",
      args: z.object({ name: z.string(), x: z.number().default(60), crew: z.array(z.string()).default([]) }),
      run(world, { name, x, crew }) {
        world.spawn("boat", { x, z: 60, properties: { name } });
        world.spawn("oar", { x: x + 1, z: 60, properties: { name: `${name}'s oar` } });
        for (const id of crew) findPlayer(world, id).teleport({ x: x - 1, z: 60 });
      },
    }),
    defineCommand({
      name: "send",
      args: z.object({ name: z.string(), to: z.string(), at: z.string().optional() }),
      run: (world, { name, to, at }) =>
        transfer(named(world, name), { to, at: at ?? { x: 80, z: 80 } }) ?? "sent",
    }),
    defineCommand({
      name: "unload",
      args: z.object({ name: z.string() }),
      run: (world, { name }) => void named(world, name).teleport(world.spawnPoints[0]),
    }),
    defineCommand({
      name: "remove",
      args: z.object({ name: z.string() }),
      run: (world, { name }) => world.remove(named(world, name)),
    }),
    defineCommand({
      name: "names",
      args: z.object({}),
      run: (world) => [...world.entities.values()].flatMap(({ name }) => name ?? []).sort(),
    }),
  ],
  on: {
    transfer_failed: (entity, { to, reason }) =>
      entity.world.report("failed", { name: entity.name, to, reason }),
  },
});

const WORLD_TYPES = {
  "sea-vip": { maxPlayers: 9 },
  "sea-*": { maxPlayers: 3, quickMatch: true },
  "dock-*": { maxPlayers: 4 },
};

/** A server on which a token is its account's id. */
export async function startFleet(options = {}) {
  const failures = [];
  const server = await startServer({
    worldTypes: WORLD_TYPES,
    authenticate: ({ token }) => (token ? { id: token, name: token } : undefined),
    onReport: ({ data }) => void failures.push(data),
    ...options,
    plugins: [fleet, ...(options.plugins ?? [])],
  });
  const names = (world) => server.command(world, "names", {}) as Promise<string[]>;
  return {
    ...server,
    failures,
    names,
    as: (token, world) => server.join({ token, world }),
    /** Sends something to a world, and waits until it is there. */
    async sail(name, from, to) {
      await server.command(from, "send", { name, to });
      await until(async () => (await names(to)).includes(name));
    },
  };
}

/** What `keelson saves` does, on the folder of a stopped server. */
export async function savesIn(dataDir) {
  const store = await open({ dataDir });
  const check = (json) => void loadWorld(json, { plugins: [fleet] });
  const newest = async (world) => (await store.saves(world))[0].id;
  return {
    store,
    newest,
    /** Exempts a world's newest save from pruning, and gives its number. */
    async keep(world) {
      const lease = await store.lease(world, "test", 1000);
      await lease.keep(await newest(world), "superseded");
      await lease.release();
      return newest(world);
    },
    exported: async (world) => store.read(world, await newest(world)),
    rollBack: (world, id, force?) => rollBack(store, world, id, check, force),
    importAs: (world, json = createWorld({ map: "open-sea" }).save()) =>
      importSave(store, world, json, check),
  };
}
