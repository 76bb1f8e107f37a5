import { type Role, refusePromise } from "../tasks/roles.ts";
import type { Entity } from "./entity.ts";

// Derived tags. An entity stores its tags, and the kernel brings them up to date before the entity's next event, and
// before each phase and command. Until then a read asks the rule itself, so no reader ever sees an outdated tag.

/**
 * Tags that follow from an entity's state, by name. Each is `true`, or a pure function that says whether the entity has
 * it. A name such as `*_occupiable` stands for a family of tags, and its function gives the word for the star, if any.
 */
export type TagRules<State> = { [tag: string]: true | TagTest<State> };

// Taken from a method, so that components of any data fit in one list.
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

export const isTagRule = (value: unknown): boolean => value === true || typeof value === "function";

export const tagRulesOf = (owner: TagOwner): TagRule[] =>
  Object.entries(owner.tags ?? {})
    .filter(([, test]) => isTagRule(test))
    .map(([tag, test]) => ({
      owner,
      tag,
      suffix: tag.startsWith("*") ? tag.slice(1) : undefined,
      part: `tags.${tag}`,
      test: test === true ? undefined : (test as TagTest<unknown>),
      runningFor: undefined,
    }));

export const covers = (rule: TagRule, tag: string): boolean =>
  rule.suffix === undefined ? rule.tag === tag : tag.endsWith(rule.suffix);

/** Whether an entity's rules give it a tag now. Undefined if none of them covers that tag. */
export function deriveTag(entity: Entity, tag: string): boolean | undefined {
  const rules = entity.tagRules;
  let found: boolean | undefined;
  for (let at = 0; at < rules.length && !found; at++) {
    const rule = rules[at] as TagRule;
    if (rule.tag !== tag && (rule.suffix === undefined || !covers(rule, String(tag)))) continue;
    const answer = rule.test ? ask(rule, entity) : true;
    if (answer === undefined) found = entity.storedTags.has(tag);
    else found = answer !== false && (rule.suffix === undefined || `${answer}${rule.suffix}` === tag);
  }
  return found;
}

/** The tags that an entity's rules could give it or take from it now. */
export function derivableTags(entity: Entity): string[] {
  return entity.tagRules.flatMap((rule) => (rule.suffix === undefined ? rule.tag : familyOf(rule, entity)));
}

/** Stores what an entity's rules give now, and fires `tag_added` or `tag_removed` for each change. */
export function updateTags(entity: Entity): void {
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const { tagRules, storedTags } = entity;
    for (let at = 0; at < tagRules.length; at++) {
      const rule = tagRules[at] as TagRule;
      if (rule.suffix !== undefined) for (const tag of familyOf(rule, entity)) updateTag(entity, tag);
      else if (rule.test || !storedTags.has(rule.tag)) updateTag(entity, rule.tag);
    }
    if (entity.storedTags === storedTags) return;
  }
}

/** Removes those of an entity's tags that `isDerived` picks and that none of its rules covers any more. */
export function withdrawTags(entity: Entity, isDerived: (tag: string) => boolean): void {
  for (const tag of entity.storedTags)
    if (isDerived(tag) && !entity.tagRules.some((rule) => covers(rule, tag))) entity.storeTag(tag, false);
}

function updateTag(entity: Entity, tag: string): void {
  const present = deriveTag(entity, tag);
  if (present !== undefined && present !== entity.storedTags.has(tag)) entity.storeTag(tag, present);
}

/** The members of a family that an entity has stored, and then the one that it should have. */
function familyOf(rule: TagRule, entity: Entity): string[] {
  const stored = [...entity.storedTags].filter((tag) => covers(rule, tag));
  const word = rule.test && ask(rule, entity);
  return word ? [...stored, `${word}${rule.suffix}`] : stored;
}

/** Gives undefined where the stored tag must stand: the function has failed, is asking about itself, or may not run. */
function ask(rule: TagRule, entity: Entity): unknown {
  const { owner, runningFor } = rule;
  const { world, occupying } = entity;
  if (runningFor === entity || entity.removed || !world.changes.mayRun(owner)) return undefined;
  const state = owner === occupying?.kind ? occupying : entity.find(owner as never);
  if (state === undefined) return undefined;
  rule.runningFor = entity;
  try {
    return world.tasks.run(TAG_TEST, owner, rule.part, entity, rule.test, state, entity);
  } finally {
    rule.runningFor = runningFor;
  }
}
