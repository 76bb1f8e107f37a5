import { availableParallelism, cpus, release, totalmem, type } from "node:os";

export const describeHardware = (): string =>
  [
    cpus()[0]?.model.trim() ?? process.arch,
    `${availableParallelism()} cores`,
    `${Math.round(totalmem() / 2 ** 30)} GiB`,
    `${type()} ${release()}`,
    `Node ${process.versions.node}`,
  ].join(", ");
