export type { Ban, BanTable } from "./bans.ts";
export { StoreError, WorldHeldError } from "./errors.ts";
export { renewalsDone } from "./leases/heartbeat.ts";
export { Persister, type PersisterOptions } from "./saving/persister.ts";
export type { Snapshot } from "./saving/saver.ts";
export { openStore, type SaveInfo, type Store } from "./store.ts";
