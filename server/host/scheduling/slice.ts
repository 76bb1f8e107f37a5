/**
 * How long one world may hold the process with work that can wait: a tick's commands, a load, a first tick or a
 * rebuild. It is under half a tick, so the other worlds stay on time.
 */
export const SLICE_MS = 15;
