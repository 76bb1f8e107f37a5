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
    "whyNotTransfer",
  ),
  component: keysOf<AnyComponent>()(
    "name", "data", "requires", "timers", "added", "removed", "changed", "velocity", "tick", "on", "fields", "slot", "hooks",
    "hookResults", "tags", "senseMotion",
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

/**
 * The keys whose misspelling stops a world from starting. This list cannot grow: some release ran plugins that misspelt
 * any other key, and those plugins must keep running.
 */
const STRICT_KEYS: Record<string, string[]> = {
  plugin: "needs tuning commands privateFields busyTags whyNotBoard moved opened".split(" "),
  component: ["changed", "velocity"],
  command: ["name", "args", "run"],
  place: ["interruptible", "stay"],
};

const bare = (key: string): string => key.toLowerCase().replace(/[_-]/g, "");

/**
 * Returns a warning for each key in a plugin's declarations that nothing reads. Such keys are allowed, since a game may
 * keep its own things there. A key that differs from a known key only by case or underscores gets a louder warning, or
 * an error if the known key is in `STRICT_KEYS`. `actions` is the names of all actions.
 */
export function checkKeys(plugin: Plugin, actions: readonly string[]): string[] {
  const warnings: string[] = [];
  const check = (
    subject: string,
    declared: object | undefined,
    kind: keyof typeof KEYS | "actions",
  ): void => {
    const known = kind === "actions" ? actions : KEYS[kind];
    for (const key of Object.keys(declared ?? {}).filter((each) => !known.includes(each))) {
      const problem = `The ${subject} has the unknown key ${JSON.stringify(key)}`;
      const meant = known.find((each) => bare(each) === bare(key) && !Reflect.get(declared ?? {}, each));
      const slip = `${problem}; did you mean "${meant}"?`;
      if (meant && STRICT_KEYS[kind]?.includes(meant)) throw new Error(slip);
      warnings.push(
        meant
          ? `MISSPELT KEY: ${slip} Until it is renamed it is IGNORED, so any check that it holds never runs`
          : `${problem}, which is ignored`,
      );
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
      check(subject, item, kind);
      more?.(item, subject);
    }
  };
  check(owner, plugin, "plugin");
  check(`tick of the ${owner}`, plugin.tick, "tick");
  check(`veto of the ${owner}`, plugin.veto, "actions");
  check(`after of the ${owner}`, plugin.after, "actions");
  const checkTags = ({ tags }: TagOwner, subject: string): void => {
    for (const [tag, rule] of Object.entries(tags ?? {}))
      if (!isTagRule(rule))
        warnings.push(
          `The tag ${JSON.stringify(tag)} of the ${subject} is neither true nor a function, so it is ignored`,
        );
  };
  checkEach("component", plugin.components, ({ tick, timers, tags }, subject) => {
    checkTags({ tags }, subject);
    check(`tick of the ${subject}`, tick, "tick");
    checkEach("timer", timers);
  });
  checkEach("resource", plugin.resources);
  checkEach("prefab", plugin.prefabs);
  checkEach("action", plugin.actions, ({ target }, subject) =>
    check(`target of the ${subject}`, target, "target"),
  );
  checkEach("command", plugin.commands);
  checkEach("place", plugin.places, checkTags);
  return warnings;
}
