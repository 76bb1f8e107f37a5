import type { RequestHandler } from "express";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { LocalWorld, Runtime } from "../room/runtime.ts";

const TICK_BUCKETS_S = [0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.033, 0.066, 0.133, 0.5];

/** `/metrics`, for Prometheus. No series names a world, since clients choose those names. */
export function metrics({ meter, rooms, crashes, overload }: Runtime): RequestHandler {
  // The metrics have their own registry, so that a game that uses prom-client too sees no clash.
  const registry = new Registry();
  const registers = [registry];
  const seriesOf =
    (Kind: typeof Gauge | typeof Counter) => (name: string, help: string, read: () => number) => {
      function collect(this: Gauge | Counter): void {
        this.reset();
        this.inc(read());
      }
      return new Kind({ name, help, registers, collect });
    };
  const [gauge, counter] = [seriesOf(Gauge), seriesOf(Counter)];
  const sum = (read: (room: LocalWorld) => number) => (): number =>
    [...rooms.values()].reduce((total, room) => total + read(room), 0);

  const ticks = new Histogram({
    name: "keelson_tick_seconds",
    help: "Time taken by one tick of one world, with its patch",
    buckets: TICK_BUCKETS_S,
    registers,
  });
  let lateTicks = 0;
  const { onTick } = meter;
  meter.onTick = (ms, late) => {
    onTick(ms, late);
    ticks.observe(ms / 1000);
    if (late) lateTicks++;
  };
  counter("keelson_late_ticks_total", "Ticks that started late or overran", () => lateTicks);
  gauge(
    "keelson_patch_rate",
    "Patches a second that clients with adaptivePatchRate get now",
    () => overload.patchRate,
  );
  counter("keelson_plugin_faults_total", "Errors and hangs that a world got past", () => meter.faults);
  counter("keelson_undone_ticks_total", "Faults whose changes had to be undone", () => meter.undone);
  counter("keelson_rebuilds_total", "Faults that a world had to be rebuilt for", () => meter.rebuilds);
  counter(
    "keelson_world_stops_total",
    "Worlds that stopped on an error, lost their lease or failed to open",
    () => meter.stops,
  );
  gauge("keelson_failing_worlds", "Worlds that have done so in the last five minutes", () =>
    crashes.failing(),
  );

  const players = sum((room) => room.players);
  const entities = sum(({ live }) => live?.world.entities.size ?? 0);
  gauge("keelson_worlds", "Worlds open in this process", () => rooms.size);
  gauge("keelson_players", "Players in them, counting those in their grace time", players);
  gauge("keelson_entities", "Entities in them", entities);
  gauge("keelson_save_age_seconds", "The most play that a crash would lose now, in any world", () =>
    [...rooms.values()].reduce(
      (oldest, { live }) => Math.max(oldest, (live?.persister.saveAgeMs ?? 0) / 1000),
      0,
    ),
  );
  const keys = sum(({ live }) => live?.world.ledger.keys ?? 0);
  const reports = sum(({ live }) => live?.world.ledger.reports.length ?? 0);
  const fullOfReports = sum(({ live }) => Number(live?.world.reportsFull ?? false));
  counter(
    "keelson_commands_total",
    "Commands of the game's backend that were answered",
    () => meter.commands,
  );
  gauge("keelson_command_keys", "Keys of commands that the open worlds remember", keys);
  gauge("keelson_reports_pending", "Reports that the open worlds have not delivered", reports);
  gauge("keelson_reports_full_worlds", "Open worlds with no room for another report", fullOfReports);
  gauge(
    "keelson_reports_closed_worlds",
    "Worlds that wait to be opened for their reports",
    () => meter.closedWithReports,
  );
  counter(
    "keelson_reports_delivered_total",
    "Reports that the backend has taken",
    () => meter.reportsDelivered,
  );
  counter(
    "keelson_report_failures_total",
    "Calls of onReport that threw or took too long",
    () => meter.reportFailures,
  );
  counter(
    "keelson_transfers_total",
    "Transfers that have left this process's worlds and arrived",
    () => meter.transfers,
  );
  counter(
    "keelson_transfers_failed_total",
    "Transfers that have come back to their source",
    () => meter.transfersFailed,
  );
  gauge(
    "keelson_transfers_pending",
    "Transfers that have left the open worlds and not landed",
    sum((room) => room.transfersPending),
  );
  counter("keelson_sent_bytes_total", "Bytes of state and patches sent to clients", () => meter.bytesSent);
  counter("keelson_received_bytes_total", "Bytes of messages from clients", () => meter.bytesReceived);
  new Counter({
    name: "keelson_refusals_total",
    help: "Refused joins, actions and commands, and connections closed by the server",
    labelNames: ["reason"],
    registers,
    collect() {
      this.reset();
      for (const [reason, count] of meter.refusals) this.inc({ reason }, count);
    },
  });

  // Process metrics are declared by hand: prom-client's default set starts observers that can never be stopped.
  gauge("process_resident_memory_bytes", "Resident memory", () => process.memoryUsage.rss());
  gauge("nodejs_heap_size_used_bytes", "JavaScript heap in use", () => process.memoryUsage().heapUsed);
  counter("process_cpu_seconds_total", "User and system CPU time", () => {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1e6;
  });

  return async (_, response) => {
    response.set("content-type", registry.contentType).end(await registry.metrics());
  };
}
