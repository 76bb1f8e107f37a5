// What `keelson dev` and the process of one version of the game say to each other. One request is open at a time.

export interface GameFiles {
  config: string | undefined;
  map: string | undefined;
}

export type Request =
  /** Reads the game, and tries it on the saved worlds. It changes nothing, so the last version serves meanwhile. */
  | { type: "load"; fresh: boolean }
  | { type: "serve"; port: number; fresh: boolean }
  /** Saves and stops serving. The version may be told to serve again. */
  | { type: "close" };

export interface Answer {
  /** The lines that say what went wrong, if anything did. */
  mistake?: string[];
  /** Whether the server itself would not start, as when its port is taken or another process has its worlds. */
  cannotServe?: boolean;
  /** Every file that the version has read or looked for. */
  files: string[];
  url?: string;
  /** Lines for the developer. */
  notes?: string[];
}
