import { CHANGE, dataOf } from "../changes/record.ts";
import { type Role, refusePromise, WORK } from "../tasks/roles.ts";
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
export type TagOwner = { tags?: TagRules<never> | undefined };

export interface TagRule {
  readonly owner: TagOwner;
  readonly tag: string;
  /** What every tag of a family ends with. */
  readonly suffix: string | undefined;
  /** How a log names the function. */
  readonly part: string;
  /** It is false for a rule that the entity has lost, and keeps only until the loss of its tag has been announced. */
  readonly test: boolean | TagTest<unknown>;
  /** The changes after which it may give another answer. */
  readonly inputs: number;
  /** The entity for which `test` is running now. */
  runningFor: Entity | undefined;
}

const GAME_TEST: Role = {
  kind: "work",
  isUncounted: true,
  accept: (returned, owner, part) => refusePromise(returned, owner, part) ?? (returned || false),
};

/** A listener to one tag may change another. Tags that still change after this many passes are left as they stand. */
const MAX_PASSES = 8;

/** A change concerns the tags of this many entities around it at most: its platform, that one's holder, and so on. */
const MAX_DEPTH = 16;

export const isTagRule = (value: unknown): boolean => value === true || typeof value === "function";

/** `position` is that of a component in its entity's list. A function that takes only the data depends on nothing else. */
export function tagRulesOf(owner: TagOwner, position?: number): TagRule[] {
  const declared = Object.entries((owner.tags ?? {}) as TagRules<unknown>).filter(([, test]) =>
    isTagRule(test),
  );
  return declared.map(([tag, test]) => {
    const suffix = tag.startsWith("*") ? tag.slice(1) : undefined;
    const reads =
      test === true ? 0 : position !== undefined && test.length === 1 ? dataOf(position) : CHANGE.tagInputs;
    return {
      owner,
      tag,
      suffix,
      part: `tags.${tag}`,
      test,
      inputs: reads | CHANGE.layout,
      runningFor: undefined,
    };
  });
}

const covers = (rule: TagRule, tag: string): boolean =>
  rule.suffix === undefined ? rule.tag === tag : String(tag).endsWith(rule.suffix);

/** Whether one of an entity's components, or its place, declares a tag. */
export const derives = (entity: Entity, tag: string): boolean =>
  entity.tagRules.some((rule) => covers(rule, tag));

/** Call when an entity's components or its place have changed. With `announced`, the rules that it has lost are forgotten. */
export function gatherTagRules(entity: Entity, announced = false): void {
  const { layout, occupying } = entity;
  const rules = occupying?.kind.tags ? layout.tagRules.concat(tagRulesOf(occupying.kind)) : layout.tagRules;
  const lost = entity.tagRules.filter(
    (rule) => !announced && !rules.some(({ owner }) => owner === rule.owner),
  );
  entity.tagRules =
    lost.length > 0 ? lost.map((rule): TagRule => ({ ...rule, test: false })).concat(rules) : rules;
  entity.tagInputs = entity.tagRules.reduce((inputs, rule) => inputs | rule.inputs, 0);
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

/** Whether an entity has a tag, after a `change` that may have outdated the stored ones. */
export function deriveTag(entity: Entity, tag: string, change: number): boolean {
  const rules = entity.tagRules;
  for (let at = 0; at < rules.length; at++) {
    const rule = rules[at] as TagRule;
    if (rule.inputs & change && (rule.suffix === undefined ? rule.tag === tag : covers(rule, tag)))
      return anyGives(entity, tag);
  }
  return entity.storedTags.has(tag);
}

const anyGives = (entity: Entity, tag: string): boolean =>
  entity.tagRules.some((rule) => covers(rule, tag) && gives(rule, entity, tag));

/** The tags whose stored state differs from what an entity's rules give now, in the order in which to announce them. */
export function outdatedTags(entity: Entity): readonly string[] {
  const { tagRules, storedTags } = entity;
  const change = entity.forHooks;
  let suspects: readonly string[] = NONE;
  for (let at = 0; at < tagRules.length; at++) {
    const rule = tagRules[at] as TagRule;
    if (!(rule.inputs & change)) continue;
    if (rule.suffix !== undefined) suspects = suspects.concat(familyOf(rule, entity));
    else if (gives(rule, entity, rule.tag) !== storedTags.has(rule.tag)) suspects = [...suspects, rule.tag];
  }
  return suspects.length === 0 ? NONE : inOrder(entity, suspects);
}

/** Tags that go come before tags that come, and families come last. */
function inOrder(entity: Entity, suspects: readonly string[]): string[] {
  const { tagRules, storedTags } = entity;
  const turnOf = (tag: string): number =>
    (tagRules.some((rule) => rule.tag === tag) ? 0 : 2) + (storedTags.has(tag) ? 0 : 1);
  return [...new Set(suspects)]
    .filter((tag) => anyGives(entity, tag) !== storedTags.has(tag))
    .sort((a, b) => turnOf(a) - turnOf(b));
}

/**
 * Fires `tag_added` and `tag_removed` now for the changes to an entity's derived tags. Otherwise they wait for its next
 * event, or for the next phase or command. `hasTag` and `tags` are up to date without it.
 */
export function announceTags(entity: Entity): void {
  for (let pass = 0; pass < MAX_PASSES && entity.forHooks & entity.tagInputs; pass++) {
    const outdated = outdatedTags(entity);
    if (outdated.length === 0) break;
    // A listener to one may already have announced the next.
    for (const tag of outdated) if (entity.hasTag(tag) !== entity.storedTags.has(tag)) flipTag(entity, tag);
  }
  if (entity.tagRules[0]?.test === false) gatherTagRules(entity, true);
}

/** Stores a tag that an entity lacks, or removes one that it has, and fires the event. */
export function flipTag(entity: Entity, tag: string): void {
  entity.toggleTag(tag);
  entity.world.dispatch(entity, entity.storedTags.has(tag) ? "tag_added" : "tag_removed", tag);
}

/** The members of a family that an entity has stored, and then the one that it should have. */
function familyOf(rule: TagRule, entity: Entity): string[] {
  const stored = [...entity.storedTags].filter((tag) => covers(rule, tag));
  const word = ask(rule, entity);
  return word ? [...stored, `${word}${rule.suffix}`] : stored;
}

function gives(rule: TagRule, entity: Entity, tag: string): boolean {
  const answer = typeof rule.test === "boolean" ? rule.test : ask(rule, entity);
  if (answer === undefined) return entity.storedTags.has(tag);
  return answer !== false && (rule.suffix === undefined || `${answer}${rule.suffix}` === tag);
}

/** Gives undefined where the stored tag must stand: the function has failed, is asking about itself, or may not run. */
function ask(rule: TagRule, entity: Entity): unknown {
  const { owner, part, test, runningFor } = rule;
  const { world, occupying } = entity;
  const isGames = world.registry.tasked.has(owner);
  if (typeof test === "boolean") return test;
  if (runningFor === entity || entity.removed || (isGames && world.changedHooks.skipsGameCode))
    return undefined;
  const state = owner === occupying?.kind ? occupying : entity.find(owner as never);
  rule.runningFor = entity;
  try {
    const answer = world.tasks.run(isGames ? GAME_TEST : WORK, owner, part, entity, test, state, entity);
    return isGames ? answer : answer || false;
  } finally {
    rule.runningFor = runningFor;
  }
}
