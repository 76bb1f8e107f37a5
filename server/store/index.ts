export type { Ban, BanTable } from "./bans.ts";
export { StoreError, WorldHeldError } from "./errors.ts";
export { renewalsDone } from "./heartbeat.ts";
export { Persister, type PersisterOptions } from "./persister.ts";
export type { Snapshot } from "./saver.ts";
export { openStore, type SaveInfo, type Store } from "./store.ts";
