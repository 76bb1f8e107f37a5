import type { WireEvent, WireOptions } from "../../../shared/protocol.ts";
import type { Entity } from "../../sim/kernel/entities/entity.ts";
import { FORM, Mirror } from "./mirror.ts";

/** A mirror, with the group through which it is seen. */
export class Member extends Mirror {
  group: Group | undefined;
}

/** What is seen or not as one: something that rides nothing, and all that rides it. */
export class Group {
  root: Entity;
  readonly members = new Set<Member>();
  readonly viewers = new Set<Viewer>();
  /** The members that have changed since the last patch. */
  readonly changed: Member[] = [];
  /** Where their changes start in the shared buffer for the patch at `tick`, by form. Each ends where the next starts. */
  readonly starts: number[] = [];
  tick = -1;
  /** Whether a member moved in that patch or has just stopped, which a client must have confirmed. */
  moving = false;
  /** Whether those changes hold a text edit. */
  edited = false;

  constructor(root: Entity) {
    this.root = root;
  }
}

/** One client's share of the state: what it sees, and what its next patch will hold. */
export class Viewer {
  player: Entity;
  /** Whether its client asked for steady motion. */
  readonly steady: boolean;
  /** The bits of `FORM` that it asked for. */
  readonly form: number;
  /** Whether its client can do with fewer patches while the server is short of CPU. */
  readonly isAdaptive: boolean;
  /** Its place in the order in which its world's viewers came. */
  readonly number: number;
  /** The patch rate that its client has been told of. */
  toldRate = 0;
  /** The changes in the patches that were held back, which the viewer's next patch must bring. The array may be empty. */
  held: Uint8Array | undefined = undefined;
  /** The tick of the last patch that it was sent. */
  patchedAt = 0;
  /** Change it with `gain` and `lose`. */
  readonly groups = new Set<Group>();
  /** Whether its player has been taken out of the world. */
  orphaned = false;

  /** The roots that its view has yet to gain, nearest last, and to lose. Only a vast change of view leaves any. */
  toWatch: Entity[] = [];
  toUnwatch: Entity[] = [];
  /** The tick at which those were listed. */
  listedAt = 0;
  /** Whether its client could take more just now. A view does not catch up while its client is behind in reading. */
  hasRoom = (): boolean => true;

  /** Set from a change of view until the next patch has gone out. Most patches have none. */
  change: ViewChange | undefined;
  events: WireEvent[] | undefined;
  /** Its own player's private fields, as its client has them. */
  privateValues: readonly unknown[] = [];

  /** Where its view was last worked out from, and the tick at which that is next due. */
  x = 0;
  z = 0;
  refreshAt = 0;

  constructor(player: Entity, { steadyMotion, textEdits, adaptivePatchRate }: WireOptions, number = 0) {
    this.number = number;
    this.isAdaptive = adaptivePatchRate === true;
    this.player = player;
    this.steady = steadyMotion === true;
    this.form = (steadyMotion ? FORM.steady : 0) | (textEdits ? FORM.textEdits : 0);
  }

  show(mirror: Mirror): void {
    const { entering, leaving } = this.#startChange();
    if (!leaving.delete(mirror)) entering.add(mirror);
  }

  hide(mirror: Mirror): void {
    const { entering, leaving } = this.#startChange();
    if (!entering.delete(mirror)) leaving.add(mirror);
  }

  gain(group: Group): void {
    const { gained, lost } = this.#startChange();
    if (!lost.delete(group)) gained.add(group);
    this.groups.add(group);
    for (const mirror of group.members) this.show(mirror);
  }

  lose(group: Group): void {
    const { gained, lost } = this.#startChange();
    if (!gained.delete(group)) lost.add(group);
    this.groups.delete(group);
    for (const mirror of group.members) this.hide(mirror);
  }

  #startChange(): ViewChange {
    this.change ??= new ViewChange(this.groups);
    return this.change;
  }
}

class ViewChange {
  /** No mirror is both entering and leaving, and no group is both gained and lost. */
  readonly entering = new Set<Mirror>();
  readonly leaving = new Set<Mirror>();
  readonly gained = new Set<Group>();
  readonly lost = new Set<Group>();
  readonly #groups: ReadonlySet<Group>;

  constructor(groups: ReadonlySet<Group>) {
    this.#groups = groups;
  }

  /** The groups whose changes the client can follow, since it already has their members. */
  get groupsBefore(): Group[] {
    const before = [...this.#groups];
    // A set keeps its order of insertion, so only its newest members need to be looked at.
    for (let at = before.length - 1, left = this.gained.size; left > 0; at--) {
      if (!this.gained.has(before[at] as Group)) continue;
      before[at] = before.at(-1) as Group;
      before.pop();
      left--;
    }
    for (const group of this.lost) before.push(group);
    return before;
  }
}
