import type { ConnectOptions, Game } from "keelson/client";
import { pick } from "./maths.ts";

const FIRST_NAMES = ["Salty", "Jolly", "Briny", "Lucky", "Misty", "Breezy", "Rusty", "Sunny"] as const;
const LAST_NAMES = ["Gull", "Finn", "Wren", "Crab", "Pike", "Tern", "Skip", "Pearl"] as const;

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

/** Who to join as, from the address and from this tab's last visit. */
export function joinOptions(): ConnectOptions {
  const query = new URLSearchParams(location.search);
  // In the tab's own storage, so that two tabs are two players.
  const token = ifAllowed(() => sessionStorage.getItem(TOKEN_KEY)) ?? undefined;
  const madeUp = `${pick(FIRST_NAMES, Math.random())} ${pick(LAST_NAMES, Math.random())}`;
  const name = query.get("name") || ifAllowed(() => sessionStorage.getItem("keelson.name")) || madeUp;
  return { world: query.get("world") || undefined, name, token };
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
  const url = new URL(location.href);
  url.searchParams.set("name", name);
  location.replace(url);
}
