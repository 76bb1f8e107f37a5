import { CHANGE, dataOf } from "../changes/record.ts";
import { type Role, refusePromise } from "../tasks/roles.ts";
import type { Entity } from "./entity.ts";
import { NONE } from "./entity-set.ts";

// Derived tags. An entity stores its tags, and the kernel brings them up to date before the entity's next event, and
// before each phase and command. Until then a read asks the rule itself, so no reader ever sees an outdated tag.

/**
 * Tags that follow from an entity's state, by name. Each is `true`, or a pure function that says whether the entity has
 * it. A name such as `*_occupiable` stands for a family of tags, and its function gives the word for the star, if any.
 */
export type TagRules<State> = { [tag: string]: true | TagTest<State> };

// A method's parameters are checked loosely, which lets components of any data fit in one list.
type TagTest<State> = { test(state: State, entity: Entity): boolean | string | null | undefined }["test"];

/** A component or a kind of place. */
export interface TagOwner {
  tags?: TagRules<never> | undefined;
}

export interface TagRule {
  readonly owner: TagOwner;
  readonly tag: string;
  /** What every tag of a family ends with. */
  readonly suffix: string | undefined;
  /** How a log names the function. */
  readonly part: string;
  /** Undefined for a tag that is always there. */
  readonly test: TagTest<unknown> | undefined;
  /** The changes after which it may give another answer. */
  readonly inputs: number;
  /** The entity for which `test` is running now. */
  runningFor: Entity | undefined;
}

const TAG_TEST: Role = {
  kind: "work",
  isUncounted: true,
  accept(returned, owner, part) {
    refusePromise(returned, owner, part);
    return returned || false;
  },
};

/** A listener to one tag may change another. Tags that still change after this many passes are left as they stand. */
const MAX_PASSES = 8;

/** A change concerns the tags of this many entities around it at most: its platform, that one's holder, and so on. */
const MAX_DEPTH = 16;

export const isTagRule = (value: unknown): boolean => value === true || typeof value === "function";

/** `position` is that of a component in its entity's list. A function that takes only the data depends on nothing else. */
export const tagRulesOf = (owner: TagOwner, position?: number): TagRule[] =>
  Object.entries(owner.tags ?? {})
    .filter(([, test]) => isTagRule(test))
    .map(([tag, test]) => ({
      owner,
      tag,
      suffix: tag.startsWith("*") ? tag.slice(1) : undefined,
      part: `tags.${tag}`,
      test: test === true ? undefined : (test as TagTest<unknown>),
      inputs:
        test === true
          ? CHANGE.layout
          : position !== undefined && test.length === 1
            ? dataOf(position)
            : CHANGE.tagInputs | CHANGE.layout,
      runningFor: undefined,
    }));

const covers = (rule: TagRule, tag: string): boolean =>
  rule.suffix === undefined ? rule.tag === tag : String(tag).endsWith(rule.suffix);

/** Call when an entity's components or its place have changed. */
export function gatherTagRules(entity: Entity): void {
  const { layout, occupying } = entity;
  const rules = occupying?.kind.tags ? layout.tagRules.concat(tagRulesOf(occupying.kind)) : layout.tagRules;
  const lost = entity.tagRules.filter((rule) => !rules.some(({ owner }) => owner === rule.owner));
  if (lost.length > 0) entity.formerTagRules = entity.formerTagRules.concat(lost);
  entity.tagRules = rules;
  entity.tagInputs = rules.reduce((inputs, rule) => inputs | rule.inputs, CHANGE.layout as number);
}

/** Whether one of an entity's components, or its place, declares a tag. */
export const derives = (entity: Entity, tag: string): boolean =>
  entity.tagRules.some((rule) => covers(rule, tag));

/** See `Entity.setTag`. */
export function setPlainTag(entity: Entity, tag: string, present: boolean): void {
  if (entity.formerTagRules.length > 0) announceTags(entity);
  if (entity.storedTags.has(tag) === Boolean(present)) return;
  if (typeof tag !== "string") throw new Error(`A tag of ${entity} must be text, not ${String(tag)}`);
  if (!entity.world.registry.reservedTags.has(tag) && !derives(entity, tag)) flip(entity, tag);
}

function flip(entity: Entity, tag: string): void {
  entity.toggleTag(tag);
  entity.world.dispatch(entity, entity.storedTags.has(tag) ? "tag_added" : "tag_removed", tag);
}

/** Call when an entity's data or structure changes. It marks the entities whose tag functions may read that. */
export function markTagInputs(changed: Entity): void {
  const { forHooks } = changed.world.changes;
  let entity: Entity | undefined = changed;
  for (let depth = 0; entity && depth < MAX_DEPTH; depth++) {
    if (entity.tagInputs & CHANGE.tagInputs) forHooks.add(entity, CHANGE.tagInputs);
    for (let at = 0; at < entity.occupants.length; at++) {
      const occupant = entity.occupants[at] as Entity;
      if (occupant.occupying?.kind.tags) forHooks.add(occupant, CHANGE.tagInputs);
    }
    entity = entity.occupying?.host ?? entity.platform ?? entity.holder;
  }
}

/** Whether an entity has a tag by its rules as they stand. Undefined if `change` cannot have outdated the stored one. */
export function deriveTag(entity: Entity, tag: string, change: number): boolean | undefined {
  const rules = entity.tagRules;
  let inputs = 0;
  for (let at = 0; at < rules.length; at++) {
    const rule = rules[at] as TagRule;
    if (rule.tag === tag || (rule.suffix !== undefined && covers(rule, tag))) inputs |= rule.inputs;
  }
  if (inputs === 0)
    return entity.formerTagRules.length > 0 && entity.formerTagRules.some((rule) => covers(rule, tag))
      ? false
      : undefined;
  if (!(inputs & change)) return undefined;
  for (let at = 0; at < rules.length; at++) {
    const rule = rules[at] as TagRule;
    if ((rule.tag === tag || (rule.suffix !== undefined && covers(rule, tag))) && gives(rule, entity, tag))
      return true;
  }
  return false;
}

/** The tags whose stored state differs from what an entity's rules give now, in the order in which to announce them. */
export function outdatedTags(entity: Entity, change: number): readonly string[] {
  const { tagRules, formerTagRules, storedTags } = entity;
  let outdated: string[] | undefined;
  for (let at = 0; at < tagRules.length; at++) {
    const rule = tagRules[at] as TagRule;
    if (!(rule.inputs & change)) continue;
    if (rule.suffix !== undefined) outdated = [...(outdated ?? NONE), ...familyOf(rule, entity)];
    else if (gives(rule, entity, rule.tag) !== storedTags.has(rule.tag))
      outdated = [...(outdated ?? NONE), rule.tag];
  }
  if (!outdated && formerTagRules.length === 0) return NONE;
  const former = [...storedTags].filter((tag) => formerTagRules.some((rule) => covers(rule, tag)));
  // Those that go come before those that come, and families come last.
  const turnOf = (tag: string): number =>
    (tagRules.some((rule) => rule.suffix !== undefined && covers(rule, tag)) ? 2 : 0) +
    (storedTags.has(tag) ? 0 : 1);
  return [...new Set([...former, ...(outdated ?? NONE)])]
    .filter((tag) => entity.hasTag(tag) !== storedTags.has(tag))
    .sort((a, b) => turnOf(a) - turnOf(b));
}

/**
 * Fires `tag_added` and `tag_removed` now for the changes to an entity's derived tags. Otherwise they wait for its next
 * event, or for the next phase or command. `hasTag` and `tags` are up to date without it.
 */
export function announceTags(entity: Entity): void {
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const change = entity.tagChange;
    const outdated = change === 0 ? NONE : outdatedTags(entity, change);
    if (outdated.length === 0) break;
    // A listener to one may already have announced the next.
    for (const tag of outdated) if (entity.hasTag(tag) !== entity.storedTags.has(tag)) flip(entity, tag);
  }
  entity.formerTagRules = NONE;
}

/** The members of a family that an entity has stored, and then the one that it should have. */
function familyOf(rule: TagRule, entity: Entity): string[] {
  const stored = [...entity.storedTags].filter((tag) => covers(rule, tag));
  const word = rule.test && ask(rule, entity);
  return word ? [...stored, `${word}${rule.suffix}`] : stored;
}

function gives(rule: TagRule, entity: Entity, tag: string): boolean {
  const answer = rule.test ? ask(rule, entity) : true;
  if (answer === undefined) return entity.storedTags.has(tag);
  return answer !== false && (rule.suffix === undefined || `${answer}${rule.suffix}` === tag);
}

/** Gives undefined where the stored tag must stand: the function has failed, is asking about itself, or may not run. */
function ask(rule: TagRule, entity: Entity): unknown {
  const { owner, runningFor } = rule;
  const { world, occupying } = entity;
  if (runningFor === entity || entity.removed || !world.changedHooks.mayRun(owner)) return undefined;
  const state = owner === occupying?.kind ? occupying : entity.find(owner as never);
  rule.runningFor = entity;
  try {
    const answer = world.tasks.run(TAG_TEST, owner, rule.part, entity, rule.test, state, entity);
    // Only a game's function passes through `accept` when it gives undefined.
    return answer === undefined && world.registry.isBuiltIn(owner) ? false : answer;
  } finally {
    rule.runningFor = runningFor;
  }
}
