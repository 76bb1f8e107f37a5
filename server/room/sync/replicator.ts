import type { WireEvent } from "../../../shared/protocol.ts";
import type { WorldState } from "../../../shared/schema.ts";
import { CHANGE, type Entity } from "../../sim/kernel/entity.ts";
import type { Audience } from "../../sim/kernel/events.ts";
import type { World } from "../../sim/kernel/world.ts";
import { Interest, isGone } from "./interest.ts";
import type { Mirror } from "./mirror.ts";
import { PatchWriter } from "./patch-writer.ts";
import { Viewer } from "./viewer.ts";

/** Room at the front of each message for Colyseus's header: a code, the room's time and the input last applied. */
export const HEADER_BYTES = 9;

/** Each view is worked out again this often, in turn. In that time two boats close by 5 u at most. */
const REFRESH_TICKS = 8;

/** Events beyond this many between two patches are not sent. What they changed is still in the state. */
const MAX_EVENTS_PER_PATCH = 16_384;

interface Happening {
  entity: Entity;
  audience: Audience;
  event: WireEvent;
  /** Set when the entity is gone by the patch: those who saw it last. */
  witnesses?: Viewer[];
}

/** Copies what has changed in a world into the schema, and makes each viewer's patch from it. */
export class Replicator {
  readonly #world: World;
  readonly #state: WorldState;
  readonly #interest: Interest;
  readonly #writer: PatchWriter;
  /** Viewers whose turn for a refresh cannot wait. */
  readonly #newcomers = new Set<Viewer>();
  #happenings: Happening[] = [];

  constructor(world: World, state: WorldState, viewRadius: number) {
    this.#world = world;
    this.#state = state;
    this.#interest = new Interest(state, viewRadius);
    this.#writer = new PatchWriter(state);
    state.tick = world.tick;
    this.#writer.finish();

    for (const entity of world.entities.values()) entity.changes = 0;
    world.changed = [];
    world.observe((entity, name, data) => {
      const audience = world.registry.audiences.get(name);
      if (!audience || this.#happenings.length >= MAX_EVENTS_PER_PATCH) return;
      const event: WireEvent = data === undefined ? [name, entity.id] : [name, entity.id, data];
      this.#happenings.push({ entity, audience, event });
    });
  }

  get handshake(): Uint8Array {
    return this.#writer.handshake;
  }

  /** Starts a view round a player. It fills at the next patch. */
  addViewer(player: Entity): Viewer {
    const viewer = new Viewer(player);
    Object.assign(viewer, player.position);
    this.#interest.viewers.set(player, viewer);
    this.#newcomers.add(viewer);
    return viewer;
  }

  removeViewer(viewer: Viewer): void {
    this.#newcomers.delete(viewer);
    this.#interest.remove(viewer);
  }

  /** Prepares a patch for every viewer. Take each with `patchFor`, then call `finish`. */
  prepare(): void {
    const since = this.#state.tick;
    const now = this.#world.tick;
    this.#state.tick = now;
    const start = this.#writer.offset;
    this.#writer.root(false);
    for (const viewer of this.#interest.viewers.values()) viewer.spans.push(start, this.#writer.offset);

    const moved = this.#copyChanges();
    for (const happening of this.#happenings) {
      if (isGone(happening.entity)) happening.witnesses = [...this.#viewersOf(happening.entity)];
    }
    // A player's own move comes first, since it decides what its viewer is near.
    for (const entity of moved) {
      for (const part of [entity, ...entity.riders]) {
        const viewer = this.#interest.viewers.get(part);
        if (viewer) this.#newcomers.add(viewer);
      }
    }
    for (const viewer of this.#interest.viewers.values()) {
      const turn = viewer.player.id;
      const due = Math.floor((now + turn) / REFRESH_TICKS) > Math.floor((since + turn) / REFRESH_TICKS);
      if (due || this.#newcomers.has(viewer)) this.#interest.refresh(viewer);
    }
    this.#newcomers.clear();
    for (const entity of moved) this.#interest.reassign(entity);
    this.#routeEvents();
  }

  /** Encodes each change once, for those who already see it. Returns the entities that others may now see. */
  #copyChanges(): Entity[] {
    const moved: Entity[] = [];
    const changed = this.#world.changed ?? [];
    this.#world.changed = [];
    for (const entity of changed) {
      const { changes } = entity;
      entity.changes = 0;
      if (changes & CHANGE.frame) moved.push(entity);
      const mirror = this.#interest.mirrors.get(entity);
      if (!mirror || isGone(entity)) continue;
      mirror.copy(changes);
      const start = this.#writer.offset;
      this.#writer.entity(mirror.state, false);
      const end = this.#writer.offset;
      if (end > start) for (const viewer of mirror.viewers) viewer.spans.push(start, end);
    }
    return moved;
  }

  #viewersOf(entity: Entity): Iterable<Viewer> {
    return this.#interest.mirrors.get(entity)?.viewers ?? [];
  }

  #routeEvents(): void {
    for (const { entity, audience, event, witnesses } of this.#happenings) {
      const deck = entity.platform ?? entity;
      for (const viewer of witnesses ?? this.#viewersOf(entity)) {
        const { player } = viewer;
        if (
          audience === "viewers" ||
          player === entity ||
          (audience === "crew" && player.platform === deck)
        ) {
          viewer.events.push(event);
        }
      }
    }
    this.#happenings = [];
  }

  /** A viewer's prepared patch, after `HEADER_BYTES` that are the caller's to fill. */
  patchFor(viewer: Viewer): Buffer {
    const start = this.#writer.offset;
    if (viewer.entering.size > 0 || viewer.leaving.size > 0) {
      this.#writeView(viewer.leaving, viewer.entering);
      viewer.spans.push(start, this.#writer.offset);
    }
    const message = this.#writer.assemble(viewer.spans, HEADER_BYTES);
    this.#writer.rewind(start);
    return message;
  }

  finish(): void {
    for (const viewer of this.#interest.viewers.values()) {
      viewer.spans.length = 0;
      if (viewer.entering.size > 0) viewer.entering.clear();
      if (viewer.leaving.size > 0) viewer.leaving.clear();
      if (viewer.events.length > 0) viewer.events = [];
    }
    this.#interest.sweep();
    this.#writer.finish();
  }

  /** All that a viewer sees as of the last patch, with the two fields that are its alone. Call between patches. */
  wholeStateFor(viewer: Viewer | undefined, token: string): Buffer {
    Object.assign(this.#state, { me: viewer?.player.id ?? 0, token });
    this.#writer.root(true);
    Object.assign(this.#state, { me: 0, token: "" });
    this.#writeView([], viewer?.seen ?? []);
    const message = this.#writer.assemble([0, this.#writer.offset], HEADER_BYTES);
    this.#writer.finish();
    return message;
  }

  #writeView(leaving: Iterable<Mirror>, entering: Iterable<Mirror>): void {
    this.#writer.membership(leaving, entering);
    for (const mirror of entering) this.#writer.entity(mirror.state, true);
  }
}
