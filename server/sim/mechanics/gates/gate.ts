import type { Component, Entity } from "../../kernel/index.ts";
import { besideEdge, bodyInWorld, defineComponent, entityId, gapTo, TICK_HZ, z } from "../../kernel/index.ts";
import { transfer } from "../../travel/transfer.ts";
import { velocityOf } from "../platforms/index.ts";
import { Zone } from "../zones/zone.ts";
import { landing, worldName } from "./destination.ts";

/** A boat that arrives is beside a gate within this many of its own radii. One that finds its place taken is set down two away. */
const BOAT_BESIDE_RADII = 3;

/** A walker that arrives is beside a gate within this distance. */
const WALKER_BESIDE_U = 1.5;

/** A walker has no velocity, but its player may still be holding a key. It is taken to be heading in for this long. */
const WALKER_GRACE_TICKS = TICK_HZ;

const data = z.object({
  to: worldName,
  at: landing.nullable().default(null),
  /** What has entered in this tick, and is to be sent at its end. */
  entering: z.array(entityId).default([]),
  /** What has just arrived in or beside the gate, and is not sent when it next enters. A walker's grace lasts `ticks` more. */
  spared: z.array(z.object({ id: entityId, ticks: z.int().min(0) })).default([]),
});

/** Makes a zone send the boats and walkers that enter it to another world. It is awake only while it has one to send or to spare. */
export const Gate: Component<z.output<typeof data>> = defineComponent({
  name: "keelson:gate",
  data,
  requires: [Zone],
  tags: { "keelson:gate": true },
  fields: { "keelson:to": ({ to }) => to },
  on: {
    // The transfer waits for the aftermath, so that a game's listeners hear of the entry first.
    "keelson:zone_entered"(gate, { entity }) {
      const { spared } = gate.get(Gate);
      if (spared.some(({ id }) => id === entity.id))
        gate.edit(Gate).spared = spared.filter(({ id }) => id !== entity.id);
      else if (travelsAlone(entity, gate)) gate.edit(Gate).entering.push(entity.id);
      gate.wake(Gate);
    },
  },
  tick: {
    aftermath(gate) {
      const { entering, spared } = gate.get(Gate);
      const still = spared.flatMap(({ id, ticks }) => {
        const entity = gate.world.entity(id);
        if (!entity || entity.inLimbo) return [];
        if (entity.hasTag("airborne")) return { id, ticks };
        // The grace of a player begins when its client has followed it.
        const isAwaited = entity.hasTag("disconnected") && !entity.occupying;
        return isHeadingIn(entity, gate, ticks)
          ? { id, ticks: Math.max(0, isAwaited ? ticks : ticks - 1) }
          : [];
      });
      Object.assign(gate.edit(Gate), { entering: [], spared: still });
      if (still.length === 0) gate.sleep(Gate);
      for (const id of entering) send(gate.world.entity(id), gate);
    },
  },
});

/** Whether a gate sends an entity by itself. A character on a boat goes when the boat does, unless the gate is on that boat. */
function travelsAlone(entity: Entity, gate: Entity): boolean {
  if (entity.hasTag("boat")) return entity !== gate.platform;
  if (!entity.hasTag("character") || entity.hasTag("drowning")) return false;
  return !entity.platform?.hasTag("boat") || entity.platform === gate.platform;
}

function send(entity: Entity | undefined, gate: Entity): void {
  // A listener may have taken either of them away.
  if (!entity || entity.inLimbo || !gate.has(Gate)) return;
  const { to, at } = gate.get(Gate);
  const reason = transfer(entity, at === null ? { to } : { to, at });
  // `in_transit` is no refusal: a plugin, or another gate in the same place, is sending it already.
  if (reason && reason !== "in_transit") entity.emit("keelson:gate_refused", { gate: gate.id, to, reason });
}

/** Whether something that has just arrived is in a gate, or would soon be there through no choice of its player's. */
function isHeadingIn(entity: Entity, gate: Entity, graceTicks: number): boolean {
  const area = bodyInWorld(gate);
  const { position } = entity;
  const gap = gapTo(area, position);
  if (gap <= 0) return graceTicks > 0 && !gate.get(Zone).inside.includes(entity.id);
  if (!entity.hasTag("boat")) return graceTicks > 0 && gap <= WALKER_BESIDE_U;
  if (gap > BOAT_BESIDE_RADII * entity.radius) return false;
  const edge = besideEdge(area, position, 0);
  const velocity = velocityOf(entity);
  return velocity.x * (edge.x - position.x) + velocity.z * (edge.z - position.z) > 0;
}

function spare(entity: Entity, gate: Entity): void {
  const others = gate.get(Gate).spared.filter(({ id }) => id !== entity.id);
  gate.edit(Gate).spared = [...others, { id: entity.id, ticks: WALKER_GRACE_TICKS }];
  gate.wake(Gate);
}

/** Keeps the gates where an entity has just appeared from sending it on, until it has left them and entered again. */
export function spareArrival(entity: Entity): void {
  if (entity.inLimbo) return;
  for (const gate of entity.world.entitiesWith(Gate))
    if (travelsAlone(entity, gate) && isHeadingIn(entity, gate, WALKER_GRACE_TICKS)) spare(entity, gate);
}

/** A boat that lies in a gate has arrived there, or was refused. Whoever steps or hops off it has not chosen to enter. */
export function spareDisembarking(character: Entity, { from }: { from: Entity | undefined }): void {
  const gates = character.world.entitiesWith(Gate);
  if (gates.length === 0 || !from?.hasTag("boat") || !character.hasTag("character")) return;
  for (const gate of gates) {
    const { inside } = gate.get(Zone);
    const isAtGate = inside.includes(from.id) || gate.get(Gate).spared.some(({ id }) => id === from.id);
    if (isAtGate && !inside.includes(character.id)) spare(character, gate);
  }
}
