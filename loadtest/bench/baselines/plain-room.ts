import { Room } from "@colyseus/core";
import { Encoder, StateView } from "@colyseus/schema";
import type { Client } from "colyseus";
import { distance, type Point, type Pose } from "../../../shared/geometry.ts";
import { ACT_REQUEST } from "../../../shared/protocol.ts";
import { MoveInput } from "../../../shared/schema.ts";
import { TICK_HZ } from "../../../shared/time.ts";
import { indexIn } from "../../plan.ts";
import { CARGO, CHAIR, CREW, CREW_SIZE, MAST, WHEEL } from "../../regatta/course.ts";
import { PATCH_RATE } from "../servers/protocol.ts";
import {
  PlainBoat,
  type PlainJoinOptions,
  PlainState,
  PlainWalker,
  type Rider,
  type Thing,
} from "./plain-world.ts";

// The same view as Keelson's: 64 u to a boat's rim, 8 u more to lose it, and each worked out every 8 ticks in turn.
const ENTER_U = 68;
const LEAVE_U = 76;
const REFRESH_TICKS = 8;

// Every client's part of a patch goes into this one buffer, which would otherwise grow step by step.
Encoder.BUFFER_SIZE = 4 * 1024 * 1024;

interface Player {
  id: string;
  turn: number;
  boat: PlainBoat;
  rider: Rider;
  walker: PlainWalker;
  view: StateView;
  seen: Set<PlainBoat>;
}

const cellOf = (x: number, z: number): number => Math.floor(x / ENTER_U) * 4096 + Math.floor(z / ENTER_U);

/** The regatta as a competent user of Colyseus would write it: held directions, and a view for each client. */
export class PlainRoom extends Room<{ state: InstanceType<typeof PlainState>; input: MoveInput }> {
  override state = new PlainState();
  override patchRate = 1000 / PATCH_RATE;
  override inputs = this.defineInput(MoveInput, { bufferMaxSize: 64 });
  readonly #boats = new Map<number, PlainBoat>();
  readonly #players = new Map<string, Player>();
  readonly #grid = new Map<number, PlainBoat[]>();
  #nextId = 1;

  override onCreate({ onTick }: { onTick(ms: number, late: boolean): void }): void {
    this.onMessage(ACT_REQUEST, (client: Client, { args }: { args: Point }) => {
      this.#players.get(client.sessionId)?.boat.steerAt(args);
      return { ok: true };
    });
    this.setFixedTimestep(({ tick }) => {
      const began = performance.now();
      this.#step(tick);
      onTick(performance.now() - began, false);
    }, TICK_HZ);
  }

  override onJoin(client: Client, { name, start }: PlainJoinOptions): void {
    const index = indexIn(name) ?? 0;
    const number = Math.floor(index / CREW_SIZE);
    const boat = this.#boats.get(number) ?? this.#launch(number, start);
    const rider = boat.take("player", CREW[index % CREW_SIZE] as Point);
    const id = this.#add(rider.thing);
    for (const other of this.#players.values()) if (other.seen.has(boat)) other.view.add(rider.thing);
    client.view = new StateView();
    this.#players.set(client.sessionId, {
      id,
      turn: index,
      boat,
      rider,
      walker: new PlainWalker(rider),
      view: client.view,
      seen: new Set(),
    });
  }

  override onLeave({ sessionId }: Client): void {
    const player = this.#players.get(sessionId);
    if (!player) return;
    player.boat.riders.delete(player.rider);
    this.state.things.delete(player.id);
    this.#players.delete(sessionId);
  }

  #add(thing: Thing): string {
    const id = String(this.#nextId++);
    this.state.things.set(id, thing);
    return id;
  }

  #launch(number: number, start: Pose): PlainBoat {
    const boat = new PlainBoat(start);
    this.#add(boat.thing);
    for (const stowed of [WHEEL, CHAIR, MAST, ...CARGO]) this.#add(boat.take(stowed.prefab, stowed).thing);
    this.#boats.set(number, boat);
    return boat;
  }

  #step(tick: number): void {
    for (const [sessionId, { boat, walker }] of this.#players) {
      const inputs = this.inputs.get(sessionId);
      // Most ticks bring no input, and then no iterator is made.
      if (inputs.size > 0) {
        for (const input of inputs) walker.hold(input);
        boat.setSail();
      }
      walker.step();
    }
    for (const boat of this.#boats.values()) boat.step();
    if (tick % REFRESH_TICKS === 0) this.#fileBoats();
    for (const player of this.#players.values())
      if ((tick + player.turn) % REFRESH_TICKS === 0) this.#look(player);
  }

  #fileBoats(): void {
    this.#grid.clear();
    for (const boat of this.#boats.values()) {
      const cell = cellOf(boat.thing.x, boat.thing.z);
      this.#grid.set(cell, [...(this.#grid.get(cell) ?? []), boat]);
    }
  }

  #look({ rider, view, seen }: Player): void {
    const here = rider.thing;
    for (const boat of seen) {
      if (distance(here, boat.thing) <= LEAVE_U) continue;
      seen.delete(boat);
      for (const { thing } of [boat, ...boat.riders]) view.remove(thing);
    }
    for (let dx = -ENTER_U; dx <= ENTER_U; dx += ENTER_U) {
      for (let dz = -ENTER_U; dz <= ENTER_U; dz += ENTER_U) {
        for (const boat of this.#grid.get(cellOf(here.x + dx, here.z + dz)) ?? []) {
          if (seen.has(boat) || distance(here, boat.thing) > ENTER_U) continue;
          seen.add(boat);
          for (const { thing } of [boat, ...boat.riders]) view.add(thing);
        }
      }
    }
  }
}
