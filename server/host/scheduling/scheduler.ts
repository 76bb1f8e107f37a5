import type { Command, CommandResult } from "../../sim/commands.ts";
import { type Budget, COMMANDS_SHARE, TimeAccount } from "./budget.ts";
import { SLICE_MS } from "./slices.ts";

/** A sender's turn ends after this long, and it gets another when the rest have had theirs. */
const TURN_MS = 0.5;

/** The commands that the room itself sends. Any other that is submitted comes from the backend or an operator. */
const FROM_THE_ROOM: readonly Command["type"][] = ["join", "suspend", "leave", "delivered", "arrive", "left"];

/** Refusing one of these for a full queue would strand a player, lose a transfer, or keep the queue full. */
const NEVER_REFUSED: readonly Command["type"][] = ["suspend", "leave", "delivered", "arrive", "left"];

export interface Request {
  command: Command;
  answer?: ((result: CommandResult) => void) | undefined;
}

/** A player, the backend or the room. Its commands run in the order in which it sent them. */
export interface Sender {
  readonly account: TimeAccount;
  /** Takes its next command, if one is due. Unless it `mayAct`, it gives only a direction, which costs next to nothing. */
  take(mayAct: boolean, tick: number): Request | undefined;
}

/** Decides which of a world's waiting commands a tick applies, and in what order. */
export class Scheduler {
  readonly #budget: Budget;
  readonly #limit: number;
  /** The requests of the room and of the backend, each with its number in the order of their arrival. */
  readonly #fromRoom: (Request & { number: number })[] = [];
  readonly #fromBackend: (Request & { number: number })[] = [];
  #arrivals = 0;
  readonly #room: Sender = {
    account: new TimeAccount(COMMANDS_SHARE),
    take: (mayAct) => (mayAct ? this.#fromRoom.shift() : undefined),
  };
  readonly #backend: Sender = {
    account: new TimeAccount(COMMANDS_SHARE),
    take: (mayAct) => {
      const [own, rooms] = [this.#fromBackend[0], this.#fromRoom[0]];
      if (!mayAct || !own) return undefined;
      // A backend's command must find the joins and leaves that came before it.
      return (rooms && rooms.number < own.number ? this.#fromRoom : this.#fromBackend).shift();
    },
  };
  /** The players who may have something due. The host keeps it up to date. */
  readonly #players: ReadonlySet<Sender>;

  constructor(budget: Budget, limit: number, players: ReadonlySet<Sender> = new Set()) {
    this.#budget = budget;
    this.#limit = limit;
    this.#players = players;
  }

  get isIdle(): boolean {
    return this.#players.size + this.#fromRoom.length + this.#fromBackend.length === 0;
  }

  submit(request: Request): void {
    const { type } = request.command;
    const requests = FROM_THE_ROOM.includes(type) ? this.#fromRoom : this.#fromBackend;
    if (requests.length < this.#limit || NEVER_REFUSED.includes(type))
      requests.push({ ...request, number: this.#arrivals++ });
    else request.answer?.({ ok: false, reason: "queue_full" });
  }

  /** Gives the senders turns, the one that owes least first, until all are done or the tick's time for commands is up. */
  run(tick: number, apply: (request: Request) => void): void {
    const budget = this.#budget;
    const began = budget.now();
    const deadline = began + SLICE_MS;
    let now = began;
    budget.pay(now);

    /** Returns whether the sender should get another turn. */
    function takeTurn(sender: Sender): boolean {
      const { account } = sender;
      for (let spent = 0; spent < TURN_MS; ) {
        const request = sender.take(now < deadline && account.mayRun(began), tick);
        if (!request) return false;
        const start = request.command.type === "move" ? undefined : budget.now();
        apply(request);
        if (start === undefined) continue;
        now = budget.now();
        budget.charge(account, began, now - start);
        spent += now - start;
      }
      return true;
    }

    const hasOwn = this.#fromRoom.length + this.#fromBackend.length > 0;
    let senders: Sender[] = hasOwn ? [this.#room, this.#backend, ...this.#players] : [...this.#players];
    if (senders.length > 1)
      senders.sort(({ account: a }, { account: b }) => a.debtMs - b.debtMs || a.servedAt - b.servedAt);
    while (senders.length > 0) senders = senders.filter(takeTurn);
  }
}
