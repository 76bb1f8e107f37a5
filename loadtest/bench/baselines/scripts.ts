import type { InputHandle } from "@colyseus/sdk";
import type { ActionResult } from "../../../shared/actions.ts";
import { MoveInput } from "../../../shared/schema.ts";
import { TICK_MS } from "../../../shared/time.ts";
import { BlindSocket } from "../../bots/blind-socket.ts";
import type { Hand } from "../../bots/hand.ts";
import type { Ledger } from "../../bots/ledger.ts";
import { nameOf, type Party } from "../../plan.ts";
import { seeded } from "../../random.ts";
import { CREW, CREW_SIZE, markOf } from "../../regatta/course.ts";
import { dutyOf, keepAt } from "../../regatta/duties.ts";
import type { Go } from "../../workers/work.ts";

// The clients of the two baselines.

/** A client that sends its direction every tick, whether or not it has changed. */
class PlainClient implements Hand {
  readonly id: number;
  readonly #socket: BlindSocket;
  readonly #input: InputHandle<MoveInput>;
  #dueAt = performance.now();

  constructor(id: number, socket: BlindSocket) {
    this.id = id;
    this.#socket = socket;
    this.#input = socket.room.input({ type: MoveInput });
    this.#tick();
  }

  get present(): boolean {
    return this.#socket.open;
  }

  move(x: number, z: number): void {
    Object.assign(this.#input.data, { x, z });
  }

  act(action: string, args: unknown): Promise<ActionResult> {
    return this.#socket.act(action, args);
  }

  /** A plain interval would slip whenever the worker is busy, and send too few. */
  #tick(): void {
    if (!this.present) return;
    const now = performance.now();
    for (; this.#dueAt <= now; this.#dueAt += TICK_MS) this.#input.send();
    setTimeout(() => this.#tick(), Math.ceil(this.#dueAt - now));
  }
}

export async function idle({ bots }: Party, ledger: Ledger): Promise<undefined> {
  await Promise.all(bots.map(() => BlindSocket.join(ledger.enrol(), {}, false)));
}

export async function crewPlainBoat({ number, bots }: Party, ledger: Ledger): Promise<Go> {
  const sockets = await Promise.all(
    bots.map((bot) => BlindSocket.join(ledger.enrol(), { name: nameOf(bot) }, false)),
  );
  return () => {
    for (const [place, socket] of sockets.entries()) {
      const index = number * CREW_SIZE + place;
      const client = new PlainClient(index, socket);
      const duty = dutyOf(CREW[place]?.role ?? "walker", markOf(number), seeded(ledger.plan.seed, index));
      if (duty) keepAt(duty, client);
    }
  };
}
