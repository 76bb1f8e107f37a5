import type { WireEvent } from "../../../shared/protocol.ts";
import type { Entity } from "../../sim/kernel/entity.ts";
import type { Group } from "./group.ts";
import type { Mirror } from "./mirror.ts";

/** One client's share of the state: what it sees, and what its next patch will hold. */
export class Viewer {
  player: Entity;
  /** Change it only after `startShift`. */
  groups = new Set<Group>();
  /** Whether its player has been taken out of the world. */
  orphaned = false;

  /** Set from a change of view until the next patch has gone out. Most patches have none. */
  shift: Shift | undefined;
  events: WireEvent[] | undefined;

  /** Where its view was last worked out from, and the tick at which that is next due. */
  x = 0;
  z = 0;
  refreshAt = 0;

  constructor(player: Entity) {
    this.player = player;
  }

  show(mirror: Mirror): void {
    const { entering, leaving } = this.startShift();
    if (!leaving.delete(mirror)) entering.add(mirror);
  }

  hide(mirror: Mirror): void {
    const { entering, leaving } = this.startShift();
    if (!entering.delete(mirror)) leaving.add(mirror);
  }

  startShift(): Shift {
    if (!this.shift) {
      this.shift = { groupsBefore: this.groups, entering: new Set(), leaving: new Set() };
      this.groups = new Set(this.groups);
    }
    return this.shift;
  }
}

interface Shift {
  /** The groups whose changes the client can follow, since it already has their members. */
  groupsBefore: ReadonlySet<Group>;
  /** Nothing is in both. */
  entering: Set<Mirror>;
  leaving: Set<Mirror>;
}
