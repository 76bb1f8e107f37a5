import { type KeptNames, type NameKind, nameInGame } from "../../../../shared/names.ts";
import type { Plugin } from "./plugin.ts";

/** The names that some plugins declare, each after its kind. A malformed plugin is passed over, for the registry to refuse. */
export function namesDeclaredBy(plugins: readonly Plugin[]): string[] {
  const listed = <Item>(items: readonly Item[] | undefined): Item[] =>
    Array.from(items ?? []).filter(Boolean);
  const named = (kind: NameKind, items: readonly { name: string }[] | undefined): string[] =>
    listed(items).map(({ name }) => `${kind} ${name}`);
  return listed(plugins).flatMap((plugin) => [
    ...named("plugin", [plugin]),
    ...named("prefab", plugin.prefabs),
    ...named("action", plugin.actions),
    ...named("command", plugin.commands),
    ...Object.keys(plugin.events ?? {}).map((name) => `event ${name}`),
    ...listed(plugin.components).flatMap(({ fields }) =>
      Object.keys(fields ?? {}).map((name) => `field ${name}`),
    ),
  ]);
}

/**
 * A built-in mechanic as one game sees it, with a plain name for each thing whose plain name the game has left free.
 * Events and fields keep their full names here, and get their plain ones on their way out of the world.
 */
export function withPlainNames(mechanic: Plugin, kept: KeptNames): Plugin {
  const rename = <Item extends { name: string }>(kind: NameKind, item: Item): Item => {
    const name = nameInGame(kept, kind, item.name);
    return name === item.name ? item : { ...item, name };
  };
  const byAction = <Table extends object>(table: Table | undefined): Table | undefined =>
    table &&
    (Object.fromEntries(
      Object.entries(table).map(([name, rule]) => [nameInGame(kept, "action", name), rule]),
    ) as Table);
  return {
    ...rename("plugin", mechanic),
    needs: mechanic.needs?.map((name) => nameInGame(kept, "plugin", name)),
    prefabs: mechanic.prefabs?.map((prefab) => rename("prefab", prefab)),
    actions: mechanic.actions?.map((action) => rename("action", action)),
    commands: mechanic.commands?.map((command) => rename("command", command)),
    veto: byAction(mechanic.veto),
    after: byAction(mechanic.after),
  };
}
