import { dataOf } from "../changes/record.ts";
import { type AnyComponent, slotCount } from "./component.ts";
import { type TagRule, tagRulesOf } from "./tags.ts";

/** Beyond this many, new lists are no longer shared. A game may add its components in any order. */
const MAX_SHARED = 4096;

let shared = 0;

/** A component that has a `changed` hook, with the changes that concern it: to its own data, and to that of those it requires. */
export interface Watcher {
  component: AnyComponent;
  inputs: number;
}

/**
 * A list of components, which all entities that have just those, in that order, share. An entity then keeps only their
 * data, side by side, and asking what it has reads nothing that is its own.
 */
export class Layout {
  static readonly EMPTY = new Layout([]);

  readonly components: readonly AnyComponent[];
  /** The derived tags of those components. */
  readonly tagRules: readonly TagRule[];
  readonly watchers: readonly Watcher[];
  /** By slot, the position of each in `components`. It is undefined for a component that is not there. */
  readonly positions: readonly (number | undefined)[];
  readonly #longer = new WeakMap<AnyComponent, Layout>();

  private constructor(components: readonly AnyComponent[]) {
    this.components = Object.freeze(components);
    this.tagRules = components.flatMap(tagRulesOf);
    const withData = (inputs: number, each: AnyComponent): number =>
      components.includes(each) ? inputs | dataOf(components.indexOf(each)) : inputs;
    this.watchers = components
      .filter(({ changed }) => changed)
      .map((component) => ({
        component,
        inputs: [component, ...(component.requires ?? [])].reduce(withData, 0),
      }));
    const positions: (number | undefined)[] = Array.from({ length: slotCount() });
    for (const [at, { slot }] of components.entries()) positions[slot] = at;
    this.positions = positions;
  }

  with(component: AnyComponent): Layout {
    let longer = this.#longer.get(component);
    if (!longer) {
      longer = new Layout([...this.components, component]);
      if (shared++ < MAX_SHARED) this.#longer.set(component, longer);
    }
    return longer;
  }

  without(component: AnyComponent): Layout {
    return this.components.reduce(
      (layout, each) => (each === component ? layout : layout.with(each)),
      Layout.EMPTY,
    );
  }
}
