import type { Entity } from "../../sim/kernel/entity.ts";
import type { Mirror } from "./mirror.ts";
import type { Viewer } from "./viewer.ts";

/** What is seen or not as one: something that rides nothing, and all that rides it. */
export class Group {
  root: Entity;
  readonly members = new Set<Mirror>();
  readonly viewers = new Set<Viewer>();
  /** The members that have changed since the last patch. */
  readonly changed: Mirror[] = [];
  /** Where their changes lie in the shared buffer, for the patch at `tick`. */
  start = 0;
  end = 0;
  tick = -1;

  constructor(root: Entity) {
    this.root = root;
  }
}
