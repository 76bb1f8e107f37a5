import { DEFAULT_SETTINGS } from "../../server/config/settings.ts";
import { Host } from "../../server/host/host.ts";
import type { Transport } from "../../server/host/session.ts";
import type { Simulation } from "../../server/sim/index.ts";
import { Player } from "../../server/sim/mechanics/players/player.ts";
import { WorldState } from "../../shared/schema.ts";
import { TICK_HZ } from "../../shared/time.ts";
import { PATCH_RATE } from "./servers/protocol.ts";

/** Makes the patches for every player of a world, as the client library asks for them, and throws them away. */
export class HeadlessHost {
  bytesSent = 0;
  readonly #host: Host;

  constructor(world: Simulation) {
    const players = world.entitiesWith(Player);
    const limits = { maxPlayers: players.length, graceSeconds: 0 };
    const { viewRadius } = DEFAULT_SETTINGS;
    const options = { ...limits, name: world.name, viewRadius, patchRate: PATCH_RATE };
    const host = new Host(world, new WorldState(), options);
    const transport: Transport = {
      sendPatch: (message) => {
        this.bytesSent += message.length;
      },
      sendEvents() {},
      close() {},
    };
    for (const player of players) {
      const identity = { key: player.get(Player).key as string, name: player.name, token: "" };
      const wants = { steadyMotion: true, textEdits: true };
      const session = host.connect(identity, transport, () => host.wholeState(session), wants);
    }
    host.step();
    this.#host = host;
  }

  /** Call after each tick of the world. */
  afterTick(): void {
    if (this.#host.world.tick % (TICK_HZ / PATCH_RATE) === 0) this.#host.sendPatches();
  }
}
