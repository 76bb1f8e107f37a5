import type { AnyAction, TargetRules } from "../commands/action.ts";
import type { BackendCommand } from "../commands/backend-command.ts";
import type { AnyComponent, Resource } from "../entities/component.ts";
import type { Prefab } from "../entities/prefab.ts";
import { isTagRule, type TagOwner } from "../entities/tags.ts";
import type { Timer } from "../entities/timers.ts";
import type { PlaceKind } from "../relations/occupancy.ts";
import type { Phase } from "../tick.ts";
import type { Plugin } from "./plugin.ts";

// JavaScript has no types to catch a misspelt key, and one such as `privatefields` or `whynot` switches a guard off.

/** Lists a type's keys. A call that leaves one out does not compile. */
const keysOf =
  <Type>() =>
  <const Keys extends readonly (keyof Type & string)[]>(
    ...keys: Keys & (keyof Type extends Keys[number] ? unknown : never)
  ): readonly string[] =>
    keys;

// biome-ignore format: a line for each key would bury the list
const KEYS = {
  plugin: keysOf<Plugin>()(
    "name", "needs", "tuning", "components", "resources", "prefabs", "actions", "commands", "privateFields", "places",
    "tags", "reservedTags", "busyTags", "events", "on", "tick", "veto", "whyNotBoard", "moved", "after", "opened", "loaded",
  ),
  component: keysOf<AnyComponent>()(
    "name", "data", "requires", "timers", "added", "removed", "changed", "velocity", "tick", "on", "fields", "slot", "hooks",
    "hookResults", "tags",
  ),
  resource: keysOf<Resource<unknown>>()("name", "data"),
  prefab: keysOf<Prefab>()("name", "properties", "whyNot", "hooks", "build"),
  action: keysOf<AnyAction>()("name", "args", "target", "keepsPlace", "whileBusy", "whyNot", "run"),
  target: keysOf<TargetRules>()("whyNot", "reach", "acrossFrames"),
  command: keysOf<BackendCommand>()("name", "args", "run"),
  place: keysOf<PlaceKind>()("name", "requires", "tags", "taken", "released", "leave", "interruptible", "stay"),
  timer: keysOf<Timer>()("name", "skippable", "run"),
  tick: keysOf<Record<Phase, never>>()("components", "states", "motion", "walking", "membership", "aftermath"),
};

const bare = (key: string): string => key.toLowerCase().replace(/[_-]/g, "");

/**
 * A warning for each key in a plugin's declarations that nothing reads. Those are allowed, since a game may keep its own
 * things there. Throws for one that is a known key but for its case or underscores. `actions` names all that there are.
 */
export function checkKeys(plugin: Plugin, actions: readonly string[]): string[] {
  const warnings: string[] = [];
  const check = (subject: string, declared: object | undefined, known: readonly string[]): void => {
    for (const key of Object.keys(declared ?? {}).filter((each) => !known.includes(each))) {
      const problem = `The ${subject} has the unknown key ${JSON.stringify(key)}`;
      const meant = known.find((each) => bare(each) === bare(key) && !Reflect.get(declared ?? {}, each));
      if (meant) throw new Error(`${problem}; did you mean "${meant}"?`);
      warnings.push(`${problem}, which is ignored`);
    }
  };
  const owner = `plugin "${plugin.name}"`;
  const checkEach = <Item extends { name: string }>(
    kind: keyof typeof KEYS,
    items: readonly Item[] = [],
    more?: (item: Item, subject: string) => void,
  ): void => {
    for (const item of items) {
      const subject = `${kind} "${item.name}" in the ${owner}`;
      check(subject, item, KEYS[kind]);
      more?.(item, subject);
    }
  };
  check(owner, plugin, KEYS.plugin);
  check(`tick of the ${owner}`, plugin.tick, KEYS.tick);
  check(`veto of the ${owner}`, plugin.veto, actions);
  check(`after of the ${owner}`, plugin.after, actions);
  const checkTags = ({ tags }: TagOwner, subject: string): void => {
    for (const [tag, rule] of Object.entries(tags ?? {}))
      if (!isTagRule(rule))
        warnings.push(
          `The tag ${JSON.stringify(tag)} of the ${subject} is neither true nor a function, so it is ignored`,
        );
  };
  checkEach("component", plugin.components, ({ tick, timers, tags }, subject) => {
    checkTags({ tags }, subject);
    check(`tick of the ${subject}`, tick, KEYS.tick);
    checkEach("timer", timers);
  });
  checkEach("resource", plugin.resources);
  checkEach("prefab", plugin.prefabs);
  checkEach("action", plugin.actions, ({ target }, subject) =>
    check(`target of the ${subject}`, target, KEYS.target),
  );
  checkEach("command", plugin.commands);
  checkEach("place", plugin.places, checkTags);
  return warnings;
}
