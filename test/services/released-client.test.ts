import { expect, onTestFinished, test } from "vitest";
import { connect } from "../fixtures/clients/client-0.1.0.js";
import { connect as connect9dba031 } from "../fixtures/clients/client-9dba031.js";
import { freePort } from "../support/ports.ts";
import { spawnServer, until } from "../support/server.ts";

// Pages that are open, and games that have shipped, keep the client library that they were built with.

const CLIENTS = [
  ["0.1.0", connect],
  ["9dba031", connect9dba031],
] as const;

test.each(CLIENTS)(
  "the client of %s walks, hops aboard, acts, hears events, and is back after a restart or a kill",
  async (_, connect) => {
    const first = await spawnServer({ PORT: String(await freePort()) });
    const game = await connect(first.url, { name: "Ada", movementPrediction: true });
    onTestFinished(() => game.leave());
    const { id } = game.me;
    expect(game.me.fields.name).toBe("Ada");
    const heard: string[] = [];
    for (const event of ["got_on_platform", "done_embark_movement"]) game.on(event, () => heard.push(event));

    const spawn = async (prefab: string, x: number, z: number) => {
      const { body } = await first.admin("POST", "/harbour/entities", { prefab, x, z });
      return until(() => game.entities.get(body.id));
    };
    await first.admin("PATCH", `/harbour/entities/${id}`, { x: 14, z: 2 });
    const boat = await spawn("boat", 25, 2);
    game.move(1, 0);
    await until(() => heard.includes("done_embark_movement"));
    game.move(0, 0);
    expect(heard).toEqual(["got_on_platform", "done_embark_movement"]);
    expect(game.platform.id).toBe(boat.id);

    await until(() => !game.me.hasTag("walking"));
    const chair = await spawn("chair", game.me.position.x + (game.me.position.x < 25 ? 1.2 : -1.2), 2);
    expect(await game.act("release")).toEqual({ ok: false, reason: "nothing_to_release" });
    expect(await game.act("sit", { target: chair.id })).toEqual({ ok: true });
    await until(() => game.me.fields.occupying === "seat");

    let server = first;
    for (const signal of ["SIGTERM", "SIGKILL"] as const) {
      server.child.kill(signal);
      await until(() => game.connection !== "connected");
      await server.exited;
      server = await spawnServer({ DATA_DIR: first.dataDir, PORT: new URL(first.url).port });
      await until(() => game.connection === "connected");
      expect([game.me.id, game.platform?.id]).toEqual([id, boat.id]);
    }
    game.move(0, 0.2);
    await until(() => game.me.hasTag("walking") && game.me.position.z > 2.5);
  },
  120_000,
);

test("the client of 0.1.0 boards a galleon, which it takes for a circle, and ends where the server has it", async () => {
  const server = await spawnServer();
  const game = await connect(server.url, { movementPrediction: true });
  onTestFinished(() => game.leave());
  await server.admin("PATCH", `/harbour/entities/${game.me.id}`, { x: 14, z: 2 });
  const ship = { prefab: "galleon", x: 24, z: 2, rotation: Math.PI / 2 };
  const { body } = await server.admin("POST", "/harbour/entities", ship);
  const galleon = await until(() => game.entities.get(body.id));
  expect(galleon.radius).toBe(8.5);
  game.move(1, 0);
  // It walks on until the far rim holds it.
  await until(() => game.me.platform === galleon && game.me.localPosition.z < -2.59);
  game.move(0, 0);
  await until(() => !game.me.hasTag("walking"));
  await until(() => {
    game.update();
    return game.platform === galleon && Math.abs(game.pose(game.me).x - game.me.position.x) < 0.05;
  });
  expect(game.me.localPosition.z).toBeCloseTo(-2.6, 1);
});
