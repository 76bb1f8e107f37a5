import type { ConnectOptions, Game } from "keelson/client";
import { pick } from "./maths.ts";

const FIRST_NAMES = ["Salty", "Jolly", "Briny", "Lucky", "Misty", "Breezy", "Rusty", "Sunny"] as const;
const LAST_NAMES = ["Gull", "Finn", "Wren", "Crab", "Pike", "Tern", "Skip", "Pearl"] as const;

/** The world of an address that names none. */
const MAIN_WORLD = "harbour";

/** Servers behind different prefixes of one origin share its storage. */
const TOKEN_KEY = `keelson.token ${new URL(".", location.href).pathname}`;

/** Browsers can forbid storage, and the game is playable without. */
export function ifAllowed<T>(useStorage: () => T): T | undefined {
  try {
    return useStorage();
  } catch {
    return undefined;
  }
}

/** In the tab's own storage, so that two tabs are two players. */
export const storedToken = (): string | undefined =>
  ifAllowed(() => sessionStorage.getItem(TOKEN_KEY)) ?? undefined;

/**
 * The name that `rename` or the address asks for. It is used once: a friend who is sent the address must not get the
 * name, and a name that the server refuses must not be tried again.
 */
function takeNewName(): string | undefined {
  const url = new URL(location.href);
  const name: string | undefined = history.state?.newName ?? url.searchParams.get("name") ?? undefined;
  url.searchParams.delete("name");
  history.replaceState(null, "", url);
  return name;
}

/** Who to join as, from the address and from this tab's last visit. */
export function joinOptions(): ConnectOptions {
  const madeUp = `${pick(FIRST_NAMES, Math.random())} ${pick(LAST_NAMES, Math.random())}`;
  const name = takeNewName() || ifAllowed(() => sessionStorage.getItem("keelson.name")) || madeUp;
  return { world: askedWorld(), name, token: storedToken() };
}

export const askedWorld = (): string | undefined =>
  new URLSearchParams(location.search).get("world") || undefined;

/** The address is the invitation, and what a reload joins, so it names the world that the player is in. */
export function keepWorldInAddress(game: Game): void {
  const keep = (): void => {
    const url = new URL(location.href);
    if (game.world === MAIN_WORLD) url.searchParams.delete("world");
    else url.searchParams.set("world", game.world);
    history.replaceState(history.state, "", url);
  };
  keep();
  game.on("keelson:world_changed", keep);
}

export function keepIdentity(game: Game): void {
  const keep = (): void =>
    ifAllowed(() => {
      sessionStorage.setItem(TOKEN_KEY, game.token);
      sessionStorage.setItem("keelson.name", game.me.fields.name ?? "");
    });
  keep();
  game.on("connection", (state) => state === "connected" && keep());
}

export function forgetToken(): void {
  ifAllowed(() => sessionStorage.removeItem(TOKEN_KEY));
}

/** A name is given on joining, so the page joins again. The token keeps the player where it is. */
export function rename(name: string): void {
  history.replaceState({ newName: name }, "");
  location.reload();
}
