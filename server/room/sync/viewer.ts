import type { WireEvent } from "../../../shared/protocol.ts";
import type { Entity } from "../../sim/kernel/entity.ts";
import type { Mirror } from "./mirror.ts";

/** One client's share of the state: what it sees, and what its next patch will hold. */
export class Viewer {
  readonly player: Entity;
  readonly seen = new Set<Mirror>();

  /** What has come into view and gone out of it since the last patch. Nothing is in both. */
  readonly entering = new Set<Mirror>();
  readonly leaving = new Set<Mirror>();

  /** The parts of the shared buffer that make up its patch, as start and end offsets in turn. */
  readonly spans: number[] = [];
  events: WireEvent[] = [];

  /** Where its view was last worked out from. */
  x = 0;
  z = 0;

  constructor(player: Entity) {
    this.player = player;
  }

  show(mirror: Mirror): void {
    if (this.seen.has(mirror)) return;
    this.seen.add(mirror);
    mirror.viewers.add(this);
    if (!this.leaving.delete(mirror)) this.entering.add(mirror);
  }

  hide(mirror: Mirror): void {
    if (!this.seen.delete(mirror)) return;
    mirror.viewers.delete(this);
    if (!this.entering.delete(mirror)) this.leaving.add(mirror);
  }
}
