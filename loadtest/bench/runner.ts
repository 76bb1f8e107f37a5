import { showStatus } from "../terminal.ts";
import type { HeadlessScene } from "./headless-scene.ts";
import type { ServerFigures } from "./servers/protocol.ts";
import { duel, type TickComparison } from "./tick-comparison.ts";
import { runTrial, type Trial, type TrialScene, type TrialSettings } from "./trial.ts";

export interface BenchSettings extends TrialSettings {
  soakSeconds: number;
  /** Multiplies every number of players and boats, for a quick look. */
  scale: number;
  /** Another checkout, in which the benchmark has been built. */
  against?: string | undefined;
  /** The URL of a PostgreSQL server, on which the benchmark may make a database. */
  postgres?: string | undefined;
}

export type Measured = Trial & { server: ServerFigures };

/** Runs what the rows ask for, each thing once, and keeps all that it measured. */
export class Bench {
  readonly trials = new Map<string, Trial>();
  readonly duels = new Map<string, TickComparison>();
  readonly settings: BenchSettings;

  constructor(settings: BenchSettings) {
    this.settings = settings;
  }

  /** Throws if the scene did not run as it should, since its figures would then be of something else. */
  async trial(scene: TrialScene, players: number): Promise<Measured> {
    const trial = await this.attempt(scene, players);
    const [problem] = trial.bots.problems;
    if (problem) throw new Error(`${scene} with ${trial.players} players: ${problem}`);
    return trial;
  }

  /** Like `trial`, for a row that judges the failures itself. */
  async attempt(scene: TrialScene, fullPlayers: number): Promise<Measured> {
    const { settings } = this;
    const players = this.scaled(fullPlayers);
    const key = `${scene} with ${players} players`;
    let trial = this.trials.get(key);
    if (!trial) {
      this.announce(key);
      const seconds = scene === "voyage" ? settings.soakSeconds : settings.seconds;
      trial = await runTrial(scene, players, { ...settings, seconds });
      this.trials.set(key, trial);
    }
    const { server, bots } = trial;
    if (bots.interrupted) throw new Error("interrupted");
    if (!server) throw new Error(`${key}: ${bots.problems.join("; ")}`);
    return { ...trial, server };
  }

  /** Times two simulations in turn. `make` is given a function that scales a number of players or boats. */
  async duel(
    title: string,
    make: (scaled: (count: number) => number) => [HeadlessScene, HeadlessScene],
  ): Promise<TickComparison> {
    this.announce(title);
    const [first, second] = make((count) => this.scaled(count));
    const result = await duel(first, second, this.settings.seconds, this.settings.signal);
    this.duels.set(title, result);
    if (!result.held) throw new Error(`${title}: the scene did not hold`);
    return result;
  }

  scaled(count: number): number {
    return Math.max(1, Math.round(count * this.settings.scale));
  }

  announce(what: string): void {
    if (this.settings.signal.aborted) throw new Error("interrupted");
    showStatus("");
    console.error(`Running ${what}`);
  }
}
