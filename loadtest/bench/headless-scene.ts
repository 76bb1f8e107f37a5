import { createWorld, type Entity, type Simulation } from "../../server/sim/index.ts";
import { TICK_MS } from "../../shared/time.ts";
import type { Controls } from "../bots/bot-client.ts";
import { nameOf } from "../plan.ts";
import type { Random } from "../random.ts";
import type { Duty } from "../regatta/duties.ts";

interface Member {
  controls: Controls;
  duty: Duty;
  dueMs: number;
}

/** A scene in a simulation with no sockets. Its players give the commands that the bots' messages would become. */
export abstract class HeadlessScene {
  readonly world: Simulation = createWorld({ map: "open-sea" });
  readonly #members: Member[] = [];

  /** Whether it is still the scene that it set out to be. */
  abstract get held(): boolean;

  /** Runs some ticks, and returns the mean ms of one. The players' own thinking is not timed. */
  time(ticks: number): number {
    let total = 0;
    for (let tick = 0; tick < ticks; tick++) {
      for (const member of this.#members) {
        member.dueMs -= TICK_MS;
        if (member.dueMs <= 0) member.dueMs += member.duty(member.controls);
      }
      const began = performance.now();
      this.world.step();
      total += performance.now() - began;
    }
    return total / ticks;
  }

  /** Has a player join in the next tick. `position` puts it in its place, and gives its duty. */
  protected join(
    index: number,
    random: Random,
    position: (player: Entity, controls: Controls) => Duty | undefined,
  ): void {
    const { world } = this;
    world.submit({ type: "join", key: `bot:${index}`, name: nameOf({ index }) }, (joined) => {
      if (!joined.ok || !joined.entity) throw new Error(`Bot ${index} could not join`);
      const { id } = joined.entity;
      const controls: Controls = {
        move: (x, z) => world.submit({ type: "move", id, x, z }),
        act: (action, args) => world.submit({ type: "act", id, action, args }),
      };
      const duty = position(joined.entity, controls);
      // Duties start after the leap to the wheel, and are spread over several ticks.
      if (duty) this.#members.push({ controls, duty, dueMs: 500 + 1000 * random() });
    });
  }
}
