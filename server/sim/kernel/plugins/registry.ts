import type { Fields } from "../../../../shared/fields.ts";
import {
  isFullName,
  type KeptNames,
  NAME_PREFIX,
  type NameKind,
  nameInGame,
  plainName,
} from "../../../../shared/names.ts";
import type { AnyAction, Offer } from "../commands/action.ts";
import type { BackendCommand } from "../commands/backend-command.ts";
import type { AnyComponent, Resource } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import type { Audience } from "../entities/events.ts";
import { FIELD } from "../entities/fields.ts";
import type { Prefab } from "../entities/prefab.ts";
import { tagRulesOf } from "../entities/tags.ts";
import type { Timer } from "../entities/timers.ts";
import type { PlaceKind } from "../relations/occupancy.ts";
import { asyncRuleError, GUARD, type Role, WORK } from "../tasks/roles.ts";
import type { Callback, TaskClock } from "../tasks/tasks.ts";
import type { Phase } from "../tick.ts";
import { namesDeclaredBy, withPlainNames } from "./names.ts";
import type { Plugin } from "./plugin.ts";
import { checkKeys } from "./unknown-keys.ts";

const KERNEL = "the kernel";

/** `stow` and `lockPlace` set these. */
const KERNEL_TAGS = ["INLIMBO", "place_locked"];

const AUDIENCES: readonly Audience[] = ["viewers", "crew", "self", "world"];

/** What the kernel itself syncs or puts in an entity's description. */
const KERNEL_FIELDS = "id prefab x z rotation radius platform tags name occupying host socket pose".split(
  " ",
);

/** Those of them that travel as a plugin's fields do, and so can be private. */
const HIDEABLE_KERNEL_FIELDS = ["name", "occupying", "host", "socket", "pose"];

/** A listener or some tick work. A plugin's tick work takes the world, and all the rest take an entity. */
export interface Declared {
  /** When set, the function is only for entities that have it. */
  component: AnyComponent | undefined;
  callback: Callback<unknown, unknown, unknown>;
}

interface FieldReader {
  name: keyof Fields;
  callback: Callback<unknown, unknown, Entity>;
}

/** All that a list of plugins declares, by name and in their order. */
export class Registry {
  readonly plugins: readonly Plugin[];
  readonly leftOut: readonly Plugin[];
  /** The names that the game's plugins declare. A built-in thing of the same plain name goes by its full name. */
  readonly kept: KeptNames;
  readonly components = new Map<string, AnyComponent>();
  readonly resources = new Map<string, Resource<unknown>>();
  readonly prefabs = new Map<string, Prefab>();
  readonly actions = new Map<string, AnyAction>();
  /** The actions that have a target. */
  readonly offers: readonly Offer[];
  readonly commands = new Map<string, BackendCommand>();
  readonly fieldReaders = new Map<AnyComponent, FieldReader[]>();
  readonly privateFields: readonly string[];
  readonly places = new Map<string, PlaceKind>();
  readonly timers = new Map<string, Timer>();
  readonly audiences = new Map<string, Audience>();
  readonly tags = new Set<string>(KERNEL_TAGS);
  /** The tags that `setTag` leaves alone, each with the plugin that alone may derive it. */
  readonly reservedTags = new Map<string, Plugin>();
  readonly busyTags: string[] = ["busy"];
  readonly subscriptions = new Map<string, Declared[]>();
  /** By slot, the components that a world keeps a roster of. Those of mechanics that are left out count, so that a game may still look for them. */
  readonly listed: (AnyComponent | undefined)[] = [];
  /** By phase, in the order that it runs. */
  readonly tickWork: Record<Phase, Declared[]> = {
    components: [],
    states: [],
    motion: [],
    walking: [],
    membership: [],
    aftermath: [],
  };
  /** The plugins' `moved` hooks. */
  readonly movers: Declared[] = [];
  /** By slot, whether a game has a `changed` hook or a tag that must hear of each edit of a component. */
  readonly watchedByGame: readonly boolean[];
  /** Whether a game declares any tag, whose function may read the data of other entities too. */
  readonly gameDerivesTags: boolean;
  /** What a game's plugins declare to no effect. */
  readonly warnings: readonly string[];
  /**
   * The owners whose functions run as tasks of their own: a game's, and built-in timers, since one such as a berth's
   * builds a game's prefabs.
   */
  readonly tasked = new Set<object>();
  /** A server sets this to time the tasks of all the worlds that share these plugins. */
  clock: TaskClock | undefined = undefined;
  readonly #laggingTags = new Set<string>();
  readonly #laggingSuffixes: string[] = [];
  readonly #owners = new Map<string, string>();
  /** The plugins and all that they declare, each as a log would name it. */
  readonly #titles = new Map<object, string>();
  /** Those of them that are a game's. */
  readonly #own = new Set<object>();
  /** Only built-in mechanics may declare full names, and they are registered first. */
  #takesFullNames = true;
  readonly #taskNames = new Map<object, Map<string, string>>();

  /** `without` names built-in plugins to leave out, along with those that need them. */
  constructor(mechanics: readonly Plugin[], own: readonly Plugin[] = [], without: readonly string[] = []) {
    this.kept = namesDeclaredBy(own);
    const all = mechanics.map((mechanic) => withPlainNames(mechanic, this.kept));
    this.leftOut = leaveOut(all, without);
    const builtIn = all.filter((plugin) => !this.leftOut.includes(plugin));
    this.plugins = [...builtIn, ...own];
    for (const field of KERNEL_FIELDS) this.#claim(KERNEL, "field", field);
    this.#claim(KERNEL, "tag", "INLIMBO");
    this.#claim("the client library", "event", "keelson:world_changed");
    for (const plugin of builtIn) this.#register(plugin, false);
    for (const timer of this.timers.values()) this.tasked.add(timer);
    this.#takesFullNames = false;
    for (const plugin of own) this.#register(plugin, true);
    for (const { name, needs = [] } of own) {
      if (!Array.isArray(needs)) throw new Error(`The needs of the plugin "${name}" must be a list of names`);
      const missing = needs.find(
        (other) => !this.plugins.some((plugin) => plugin.name === this.nameOf("plugin", other)),
      );
      if (missing) throw new Error(`The plugin "${name}" needs "${missing}", which the world does not have`);
    }
    for (const { components = [] } of [...this.plugins, ...this.leftOut])
      for (const component of components) this.listed[component.slot] = component;
    this.offers = [...this.actions.values()].flatMap(({ name, target: rules }) =>
      rules
        ? { name, rules, whyNot: rules.whyNot && this.callback(GUARD, rules, "target.whyNot", rules.whyNot) }
        : [],
    );
    const owns = own.flatMap(({ components = [] }) => components);
    const watched = owns.flatMap((each) =>
      each.changed || each.tags ? [each, ...(each.requires ?? [])] : [],
    );
    this.watchedByGame = Array.from(this.listed, (each) => each !== undefined && watched.includes(each));
    this.gameDerivesTags = [...owns, ...own.flatMap(({ places = [] }) => places)].some(({ tags }) => tags);
    this.privateFields = privateFieldsOf(this.plugins, this.leftOut, this.kept);
    const actions = [...all, ...own].flatMap(({ actions = [] }) => actions.map(({ name }) => name));
    this.warnings = own.flatMap((plugin) => checkKeys(plugin, actions));
  }

  /** What a thing is called in this game, given its full name. Any other name is returned as it is. */
  nameOf(kind: NameKind, name: string): string {
    return typeof name === "string" ? nameInGame(this.kept, kind, name) : name;
  }

  /** Those of `kept` that the kernel or a mechanic has too, which are all that a client needs to know of. */
  get contested(): KeptNames {
    return this.kept.filter((entry) => this.#owners.has(`${entry.replace(" ", ` "${NAME_PREFIX}`)}"`));
  }

  /** For an error about a prefab or a component that is not there: which mechanic has it, if that is left out. */
  leftOutNote(kind: "prefabs" | "components", name: string): string {
    const owner = this.leftOut.find((plugin) => plugin[kind]?.some((each) => each.name === name));
    return owner ? `, since the mechanic "${owner.name}" is left out` : "";
  }

  /** Whether a tag may come or go with an entity's data or place, before its `tag_added` or `tag_removed` has fired. */
  mayLag(tag: string): boolean {
    return this.#laggingTags.has(tag) || this.#laggingSuffixes.some((suffix) => tag.endsWith(suffix));
  }

  /** How a log names a plugin, or something that it declares. */
  titleOf(declared: object): string {
    return this.#titles.get(declared) ?? "something that no plugin lists";
  }

  isBuiltIn(declared: object): boolean {
    return !this.#own.has(declared);
  }

  callback<Result, A, B>(
    role: Role,
    owner: object,
    part: string,
    work: (a: A, b: B) => Result,
  ): Callback<Result, A, B> {
    return { role, owner, part, work, isTasked: this.tasked.has(owner) };
  }

  /** Such as `on.spawned of the plugin "carousel"`. It is remembered, since every run of a task looks it up. */
  taskName(owner: object, part: string): string {
    const known = this.#taskNames.get(owner)?.get(part);
    if (known) return known;
    const name = `${part} of ${this.titleOf(owner)}`;
    this.#taskNames.set(owner, (this.#taskNames.get(owner) ?? new Map()).set(part, name));
    return name;
  }

  #register(plugin: Plugin, isOwn: boolean): void {
    const owner = `plugin "${plugin?.name}"`;
    this.#claim(owner, "plugin", plugin?.name);
    const title = isOwn ? `the ${owner}` : `the mechanic "${plugin.name}"`;
    const entitle = (declared: object | undefined, as: string): void => {
      if (!declared) return;
      this.#titles.set(declared, as);
      if (isOwn) for (const owners of [this.#own, this.tasked]) owners.add(declared);
    };
    entitle(plugin, title);
    checkNotAsync(plugin);
    const enter = <T extends { name: string }>(
      kind: string,
      table: Map<string, T>,
      items: readonly T[] = [],
      declarer = owner,
    ): void => {
      for (const item of items) {
        table.set(this.#claim(declarer, kind, item.name), item);
        // A target's rules and a component's fields are methods of those objects.
        for (const each of [item, Reflect.get(item, "target"), Reflect.get(item, "fields")])
          entitle(each as object | undefined, `the ${kind} "${item.name}" in ${title}`);
      }
    };
    enter("component", this.components, plugin.components);
    enter("resource", this.resources, plugin.resources);
    enter("prefab", this.prefabs, plugin.prefabs);
    enter("action", this.actions, plugin.actions);
    enter("command", this.commands, plugin.commands);
    const idle = plugin.commands?.find(({ run }) => typeof run !== "function");
    if (idle) throw new Error(`The command "${idle.name}" in the ${owner} has no run function`);
    enter("place", this.places, plugin.places);
    for (const tag of plugin.tags ?? [])
      this.tags.add(/^\*_\w+$/.test(tag) ? tag : this.#claim(owner, "tag", tag));
    for (const tag of plugin.reservedTags ?? []) {
      if (!plugin.tags?.includes(tag)) this.tags.add(this.#claim(owner, "tag", tag));
      this.reservedTags.set(tag, plugin);
    }
    const places: readonly object[] = plugin.places ?? [];
    const rules = [...(plugin.components ?? []), ...(plugin.places ?? [])].flatMap((each) =>
      tagRulesOf(each),
    );
    for (const { tag, suffix, test, owner: declarer } of rules) {
      if (KERNEL_TAGS.includes(tag) || (this.reservedTags.get(tag) ?? plugin) !== plugin)
        throw new Error(`The ${owner} cannot derive the tag "${tag}", which is reserved`);
      if (suffix !== undefined) this.#laggingSuffixes.push(suffix);
      else if (test !== true || places.includes(declarer)) this.#laggingTags.add(tag);
    }
    this.busyTags.push(...(plugin.busyTags ?? []));
    for (const [name, audience] of Object.entries(plugin.events ?? {})) {
      // A slip here would send an event to the wrong players. With none, it stays on the server.
      if (audience && !AUDIENCES.includes(audience))
        throw new Error(
          `The event "${name}" in the ${owner} is for ${JSON.stringify(audience)}, which is none of ${AUDIENCES.join(", ")}`,
        );
      this.audiences.set(this.#claim(owner, "event", name), audience);
    }
    for (const component of plugin.components ?? []) {
      const declarer = `component "${component.name}" of ${owner}`;
      enter("timer", this.timers, component.timers, declarer);
      const readers = Object.entries(component.fields ?? {}).map(([field, read]) => ({
        name: this.nameOf("field", this.#claim(declarer, "field", field)),
        callback: this.callback(FIELD, component.fields as object, `fields.${field}`, read as () => unknown),
      }));
      this.fieldReaders.set(component, readers as FieldReader[]);
      this.#subscribe(plugin, component);
    }
    this.#subscribe(plugin, undefined);
  }

  #claim(owner: string, kind: string, name: unknown): string {
    if (
      typeof name !== "string" ||
      !/^[A-Za-z][\w.-]{0,63}$/.test(this.#takesFullNames ? plainName(name) : name)
    ) {
      throw new Error(
        `The ${kind} name ${JSON.stringify(name)} in ${owner} must be a word of up to 64 characters`,
      );
    }
    const key = `${kind} "${name}"`;
    const first = this.#owners.get(key);
    if (first) {
      const second = first === owner ? "again by the same one" : `by ${owner}`;
      throw new Error(`The ${key} is declared twice: by ${first} and ${second}`);
    }
    this.#owners.set(key, owner);
    return name;
  }

  #subscribe(plugin: Plugin, component: AnyComponent | undefined): void {
    const { on = {}, tick = {} } = component ?? plugin;
    const owner = component ?? plugin;
    const declared = (part: string, work: unknown): Declared[] =>
      work ? [{ component, callback: this.callback(WORK, owner, part, work as () => unknown) }] : [];
    for (const [name, listener] of Object.entries(on)) {
      // A game's listener also hears the built-in event of this plain name, unless the game has an event of its own.
      const hearsBuiltIn = this.#own.has(plugin) && !isFullName(name) && !this.kept.includes(`event ${name}`);
      for (const heard of hearsBuiltIn ? [name, NAME_PREFIX + name] : [name])
        this.subscriptions.set(heard, [
          ...(this.subscriptions.get(heard) ?? []),
          ...declared(`on.${name}`, listener),
        ]);
    }
    for (const [phase, list] of Object.entries(this.tickWork))
      list.push(...declared(`tick.${phase}`, tick[phase as Phase]));
    if (!component) this.movers.push(...declared("moved", plugin.moved));
  }
}

/** A slip in a name would send a secret to everyone, so each must be a field. */
function privateFieldsOf(plugins: readonly Plugin[], leftOut: readonly Plugin[], kept: KeptNames): string[] {
  const inGame = (field: string): string => nameInGame(kept, "field", String(field));
  const declared = [...plugins, ...leftOut]
    .flatMap(({ components = [] }) => components)
    .flatMap(({ fields = {} }) => Object.keys(fields).map(inGame));
  const named = plugins.flatMap(({ name, privateFields = [] }) => {
    const subject = `The privateFields of the plugin "${name}"`;
    if (!Array.isArray(privateFields)) throw new Error(`${subject} must be a list of names`);
    for (const field of privateFields)
      if (!declared.includes(inGame(field)) && !HIDEABLE_KERNEL_FIELDS.includes(field))
        throw new Error(`${subject} name ${JSON.stringify(field)}, which is not a field of any component`);
    return privateFields.map(inGame);
  });
  return [...new Set(named)];
}

function leaveOut(builtIn: readonly Plugin[], without: readonly string[]): Plugin[] {
  // Only mechanics can be left out, so a plain name is a mechanic's even if a game's plugin has it too.
  const names = builtIn.map(({ name }) => plainName(name));
  if (!Array.isArray(without)) throw new Error("without must be a list of the names of mechanics");
  for (const name of without)
    if (!names.includes(plainName(String(name))))
      throw new Error(`without: there is no mechanic ${JSON.stringify(name)}; there are ${names.join(", ")}`);
  const gone = new Set(
    builtIn.map(({ name }) => name).filter((name) => without.map(plainName).includes(plainName(name))),
  );
  // Each needs only those before it, so one pass finds them all.
  for (const { name, needs = [] } of builtIn) if (needs.some((other) => gone.has(other))) gone.add(name);
  return builtIn.filter(({ name }) => gone.has(name));
}

/** The functions whose answer a tick needs at once. A listener may be async, since nothing waits for it. */
function checkNotAsync({
  name,
  actions = [],
  commands = [],
  components = [],
  places = [],
  veto = {},
  opened,
}: Plugin): void {
  const rules = [
    ...actions.flatMap((action) =>
      [action.run, action.whyNot, action.target?.whyNot, action.target?.reach].map((rule) => ({
        rule,
        of: `The action "${action.name}"`,
      })),
    ),
    ...commands.map((command) => ({ rule: command.run, of: `The command "${command.name}"` })),
    { rule: opened, of: "The opened hook" },
    ...Object.entries(veto).map(([action, rule]) => ({ rule, of: `The veto of "${action}"` })),
    ...[...components, ...places]
      .flatMap((each) => tagRulesOf(each))
      .map(({ tag, test }) => ({ rule: test, of: `The tag "${tag}"` })),
    ...components.flatMap(({ fields = {} }) =>
      Object.entries(fields).map(([field, rule]) => ({ rule, of: `The field "${field}"` })),
    ),
  ];
  const found = rules.find(({ rule }) => rule?.constructor.name === "AsyncFunction");
  if (found) throw asyncRuleError(`${found.of} in the plugin "${name}"`);
}
