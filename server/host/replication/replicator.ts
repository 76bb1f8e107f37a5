import { MAX_QUIET_TICKS, type WireEvent, type WireOptions } from "../../../shared/protocol.ts";
import type { WorldState } from "../../../shared/schema.ts";
import { TICK_MS } from "../../../shared/time.ts";
import { CHANGE, DATA } from "../../sim/kernel/changes/record.ts";
import type { Entity } from "../../sim/kernel/entities/entity.ts";
import type { Audience } from "../../sim/kernel/entities/events.ts";
import type { World } from "../../sim/kernel/world.ts";
import { copyEventData } from "./event-data.ts";
import { Interest, isGone } from "./interest.ts";
import { FORM, FORMS, type Mirror, type PatchInfo } from "./mirror.ts";
import { PatchPacer } from "./patch-pacer.ts";
import { PatchWriter } from "./patch-writer.ts";
import { type Group, Viewer } from "./viewer.ts";

/** Colyseus's header is a code, and then this much for the room's time and the input last applied, which may be left out. */
export const TIMING_BYTES = 8;

/** A WebSocket frame of up to 64 kB has a header of this much at most. */
export const FRAME_BYTES = 4;

/** The room at the front of each message, for those two headers. */
export const HEADER_BYTES = FRAME_BYTES + 1 + TIMING_BYTES;

/** A decoder starts at the root, so a patch need not begin by naming it. */
const ROOT_SWITCH_BYTES = 2;

/** Each view is worked out again this often, in turn. In that time two boats close by 5 u at most. */
const REFRESH_TICKS = 8;

/** A patch that is this late may have cost the world some ticks. Clients then get every patch for a while, to set their clocks by. */
const STALL_MS = 150;
const RESYNC_TICKS = 30;

/** Events beyond this many between two patches are not sent. What they changed is still in the state. */
const MAX_EVENTS_PER_PATCH = 16_384;

/** A bit for each form that has plain poses. */
const PLAIN_FORMS = 1 | (1 << FORM.textEdits);

/** The changes that a client can see. */
const SHOWN = CHANGE.pose | CHANGE.frame | DATA;

interface ReplicatorOptions {
  viewRadius: number;
  /** The full rate, at which patches are made. */
  patchRate: number;
  now?: () => number;
}

interface QueuedEvent {
  tick: number;
  entity: Entity;
  audience: Audience;
  event: WireEvent;
  /** Set when the entity is gone by the patch: those who saw it last. */
  lastViewers?: Viewer[];
}

/** Copies what has changed in a world into the schema, and makes each viewer's patch from it. */
export class Replicator {
  /** What the wire leaves out of each tick, which it carries as 32 bits. */
  readonly tickBase: number;
  #world: World;
  readonly #state: WorldState;
  readonly #interest: Interest;
  readonly #writer: PatchWriter;
  readonly #pacer: PatchPacer;
  #viewersSoFar = 0;
  /** Where the changes to the root end in the shared buffer. Every patch starts with them. */
  #rootEnd = 0;
  readonly #now: () => number;
  #patchedAt: number;
  #patchedAtMs: number;
  #resyncUntil = 0;
  /** How many viewers each form has, and a bit for each that has any. Changes are encoded only in those. */
  readonly #byForm = Array.from({ length: FORMS }, () => 0);
  #forms = 0;
  #events: QueuedEvent[] = [];
  readonly #dropLastEvent = (): void => void this.#events.pop();
  #stage: "between patches" | "encoding" | "filling" | "sending" = "between patches";

  constructor(
    world: World,
    state: WorldState,
    { viewRadius, patchRate, now = (): number => 0 }: ReplicatorOptions,
  ) {
    this.#pacer = new PatchPacer(patchRate);
    this.#now = now;
    this.#patchedAtMs = now();
    this.#world = world;
    this.#state = state;
    this.#interest = new Interest(state, viewRadius, now);
    this.#writer = new PatchWriter(state);
    this.tickBase = world.tick - (world.tick % 2 ** 31);
    state.tick = world.tick - this.tickBase;
    this.#patchedAt = state.tick;
    this.#writer.finish();
    this.#watch(world);
  }

  /** Carries on from a rebuilt copy of the world. Clients keep their views, and are sent only what differs. */
  follow(world: World): void {
    const buried = (entity: Entity): Entity => {
      entity.set("removed", true);
      entity.set("platform", undefined);
      return entity;
    };
    const copyOf = (entity: Entity): Entity => world.entity(entity.id) ?? buried(entity);
    const stale = new Set(
      [...this.#world.changes.forPatches.listed, ...this.#interest.mirrors.keys()].map(copyOf),
    );
    this.#interest.rebind(copyOf);
    this.#events = this.#events.filter(({ tick }) => tick <= world.tick);
    for (const queued of this.#events) queued.entity = copyOf(queued.entity);
    this.#world = world;
    this.#watch(world);
    for (const entity of stale) world.changes.forPatches.add(entity, SHOWN);
  }

  #watch(world: World): void {
    world.changes.start("forPatches", SHOWN);
    world.observeAsEmitted((entity, emitted, data) => {
      const audience = world.registry.audiences.get(emitted);
      if (!audience || this.#events.length >= MAX_EVENTS_PER_PATCH) return;
      const name = world.registry.nameOf("event", emitted);
      const event: WireEvent =
        data === undefined ? [name, entity.id] : [name, entity.id, copyEventData(name, data)];
      this.#events.push({ tick: world.tick, entity, audience, event });
      world.onUndo(this.#dropLastEvent);
    });
  }

  /** Starts a view round a player. It fills at the next patch. */
  addViewer(player: Entity, wants: WireOptions): Viewer {
    const viewer = new Viewer(player, wants, this.#viewersSoFar++);
    this.#count(viewer, 1);
    Object.assign(viewer, player.position);
    this.#interest.viewers.set(player, viewer);
    return viewer;
  }

  removeViewer(viewer: Viewer): void {
    this.#count(viewer, -1);
    this.#interest.remove(viewer);
  }

  #count({ form }: Viewer, by: number): void {
    this.#byForm[form] = (this.#byForm[form] as number) + by;
    this.#forms = this.#byForm.reduce((forms, count, each) => (count > 0 ? forms | (1 << each) : forms), 0);
  }

  get isMakingPatch(): boolean {
    return this.#stage !== "between patches";
  }

  /** Whether `prepare` was cut short at a point from which it must go on before anything else is sent. */
  get isHalfMade(): boolean {
    return this.#stage === "filling";
  }

  /**
   * Prepares a patch for every viewer. Take each with `patchFor`, then call `finish`. A game's fields and offers are read
   * before and after the rest, so that one which hangs spoils nothing. Without `reads`, new entities get theirs a patch late.
   * Adaptive viewers are sent `rate` patches a second.
   */
  prepare(reads: boolean, rate: number): void {
    const { mirrors, unfilled } = this.#interest;
    const { forPatches } = this.#world.changes;
    if (!this.isHalfMade) {
      for (const entity of forPatches.listed)
        if (entity.forPatches & DATA && !isGone(entity)) mirrors.get(entity)?.read(entity.forPatches);
      this.#stage = "encoding";
      this.#encode();
      this.#pacer.begin(this.#patchedAt, rate);
      this.#stage = "filling";
    }
    for (let mirror = unfilled.at(-1); mirror; mirror = unfilled.at(-1)) {
      if (reads) mirror.read();
      else forPatches.add(mirror.entity, CHANGE.state);
      mirror.fill();
      unfilled.pop();
    }
    this.#stage = "sending";
  }

  #encode(): void {
    const now = this.#world.tick;
    const { viewers } = this.#interest;
    const tick = now - this.tickBase;
    const forms = this.#forms;
    const patch = {
      tick,
      ticks: Math.max(1, tick - this.#patchedAt),
      forms,
      anyPlain: (forms & PLAIN_FORMS) !== 0,
    };
    this.#state.tick = this.#patchedAt = tick;
    const ms = this.#now();
    if (ms - this.#patchedAtMs > patch.ticks * TICK_MS + STALL_MS) this.#resyncUntil = tick + RESYNC_TICKS;
    this.#patchedAtMs = ms;
    this.#writer.structure(this.#state, false);
    this.#rootEnd = this.#writer.offset;

    const moved = this.#encodeChanges(patch);
    for (const queued of this.#events) {
      if (isGone(queued.entity)) queued.lastViewers = [...this.#viewersOf(queued.entity)];
    }
    // A player's own move comes first, since it decides what its viewer is near.
    for (const entity of moved) {
      for (const part of [entity, ...entity.riders]) {
        const viewer = viewers.get(part);
        if (viewer) viewer.refreshAt = now;
      }
    }
    for (const viewer of viewers.values()) {
      if (viewer.refreshAt > now) continue;
      // By id, so that each patch refreshes its share of the views.
      viewer.refreshAt = now + REFRESH_TICKS - ((now + viewer.player.id) % REFRESH_TICKS);
      this.#interest.refresh(viewer);
    }
    for (const entity of moved) this.#interest.reassign(entity);
    this.#interest.catchUp();
    this.#routeEvents();
  }

  /** Encodes each change once, a group at a time. Returns the entities whose group or viewers may now be wrong. */
  #encodeChanges(patch: PatchInfo): Entity[] {
    const moved: Entity[] = [];
    const groups: Group[] = [];
    const { forPatches } = this.#world.changes;
    for (const entity of forPatches.takeListed("oldest first")) {
      const reframed = (entity.forPatches & CHANGE.frame) !== 0;
      if (reframed) moved.push(entity);
      const mirror = reframed && isGone(entity) ? undefined : this.#interest.mirrors.get(entity);
      if (!mirror?.group) forPatches.take(entity);
      else if (mirror.group.changed.push(mirror) === 1) groups.push(mirror.group);
    }
    for (const group of groups) this.#encodeGroup(group, patch);
    return moved;
  }

  #encodeGroup(group: Group, patch: PatchInfo): void {
    const writer = this.#writer;
    const { forPatches } = this.#world.changes;
    const mirrors = group.changed;
    const { edits } = writer;
    group.tick = patch.tick;
    group.moving = false;
    for (const mirror of mirrors) {
      const { entity, moved } = mirror;
      mirror.update(entity.forPatches, patch);
      group.moving ||= moved || mirror.moved;
      // Coming to rest is no change to the simulation, but it ends a steady motion.
      entity.forPatches = mirror.moved ? CHANGE.pose : 0;
      if (mirror.moved) forPatches.list(entity);
    }
    for (let form = 0; form < FORMS; form++) {
      group.starts[form] = writer.offset;
      if (patch.forms & (1 << form))
        for (const mirror of mirrors) mirror.writeChanges(writer, form, patch.tick);
    }
    group.starts[FORMS] = writer.offset;
    group.edited = writer.edits !== edits;
    while (mirrors.length > 0) mirrors.pop();
  }

  #viewersOf(entity: Entity): Iterable<Viewer> {
    return this.#interest.mirrors.get(entity)?.group?.viewers ?? [];
  }

  #routeEvents(): void {
    if (this.#events.length === 0) return;
    for (const { entity, audience, event, lastViewers } of this.#events.splice(0)) {
      const deck = entity.platform ?? entity;
      const everyone = audience === "world" ? this.#interest.viewers.values() : undefined;
      for (const viewer of everyone ?? lastViewers ?? this.#viewersOf(entity)) {
        const { player } = viewer;
        if (
          everyone ||
          audience === "viewers" ||
          player === entity ||
          (audience === "crew" && player.platform === deck)
        ) {
          viewer.events ??= [];
          viewer.events.push(event);
        }
      }
    }
  }

  /**
   * A viewer's prepared patch, after `HEADER_BYTES` that are the caller's to fill, or undefined if none is to be sent now.
   * A viewer of steady motion skips empty patches, and an adaptive viewer's changes may be held for a later patch.
   * `needed` prevents both. `isAwaited` says that an answer waits for this patch, and prevents only the holding.
   */
  patchFor(viewer: Viewer, needed: boolean, isAwaited: boolean): Buffer | undefined {
    const { groups, change, steady, form, held } = viewer;
    const writer = this.#writer;
    const { offset: start, edits } = writer;
    const tick = this.#patchedAt;
    const spans = [steady ? ROOT_SWITCH_BYTES : 0, this.#rootEnd];
    if (held) {
      writer.repeat(held);
      spans.push(start, writer.offset);
    }
    let due = !steady || tick < this.#resyncUntil || tick - viewer.patchedAt >= MAX_QUIET_TICKS;
    // A client applies text edits and frees structures at the end of a message, so nothing may follow either in one.
    let isUrgent = needed || isAwaited || viewer.events !== undefined || change !== undefined;
    for (const group of change?.groupsBefore ?? groups) {
      if (group.tick !== tick) continue;
      due ||= group.moving;
      isUrgent ||= group.edited;
      const from = group.starts[form] as number;
      const to = group.starts[form + 1] as number;
      if (to > from) spans.push(from, to);
    }
    const ownStart = writer.offset;
    if (change && change.leaving.size + change.entering.size > 0)
      this.#writeView(change.leaving, change.entering, steady);
    this.#writePrivate(viewer, false);
    isUrgent = this.#writeRate(viewer) || isUrgent || writer.edits !== edits;
    if (writer.offset > ownStart) spans.push(ownStart, writer.offset);
    if (!due && !needed && !viewer.events && spans.length === 2) return undefined;

    const waits = !isUrgent && this.#pacer.mayHold(viewer);
    const message = waits ? writer.assemble(spans.slice(2), 0) : writer.assemble(spans, HEADER_BYTES);
    writer.rewind(start);
    viewer.held = waits ? message : undefined;
    if (waits) return undefined;
    viewer.patchedAt = tick;
    return message;
  }

  /** Tells an adaptive viewer of a new patch rate, and says whether there was one. */
  #writeRate(viewer: Viewer): boolean {
    const { rate } = this.#pacer;
    if (!viewer.isAdaptive || viewer.toldRate === rate) return false;
    this.#writer.patchRate(rate);
    viewer.toldRate = rate;
    return true;
  }

  finish(): void {
    for (const viewer of this.#interest.viewers.values()) {
      viewer.change = undefined;
      viewer.events = undefined;
    }
    this.#stage = "between patches";
    this.#interest.sweep();
    this.#writer.finish();
  }

  /** All that a viewer sees as of the last patch, with the fields that are its alone. Call between patches. */
  wholeStateFor(viewer: Viewer | undefined, token: string): Buffer {
    Object.assign(this.#state, { me: viewer?.player.id ?? 0, token });
    this.#writer.structure(this.#state, true);
    Object.assign(this.#state, { me: 0, token: "" });
    this.#writeView(
      [],
      [...(viewer?.groups ?? [])].flatMap((group) => [...group.members]),
      viewer?.steady ?? false,
    );
    if (viewer) {
      this.#writePrivate(viewer, true);
      Object.assign(viewer, { held: undefined, toldRate: 0 });
      this.#writeRate(viewer);
    } else {
      // Only Colyseus's monitor asks for nobody's state, and it shows the schema itself.
      for (const mirror of this.#interest.mirrors.values()) mirror.storePose();
    }
    const message = this.#writer.assemble([0, this.#writer.offset], HEADER_BYTES);
    this.#writer.finish();
    return message;
  }

  #writePrivate(viewer: Viewer, whole: boolean): void {
    if (this.#world.registry.privateFields.length === 0) return;
    const own = this.#interest.mirrors.get(viewer.player);
    if (!own?.group?.viewers.has(viewer)) return;
    const sent = whole || viewer.change?.entering.has(own) ? [] : viewer.privateValues;
    if (sent !== own.privateValues) own.writePrivate(this.#writer, sent, viewer.form, this.#patchedAt);
    viewer.privateValues = own.privateValues;
  }

  #writeView(leaving: Iterable<Mirror>, entering: Iterable<Mirror>, steady: boolean): void {
    this.#writer.membership(leaving, entering);
    for (const mirror of entering) mirror.writeWhole(this.#writer, steady);
  }
}
