export type { Ban, BanTable } from "./bans.ts";
export { StoreError, type StoreErrorCode, WorldHeldError } from "./errors.ts";
export { Keeper, type KeeperHooks, type KeeperOptions } from "./keeper.ts";
export { openStore, type SaveInfo, type Store, type StoreOptions, type WorldInfo } from "./store.ts";
