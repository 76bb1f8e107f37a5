// libsql aborts the process if its thread is stopped during a call, and Node stops every thread when the process exits.
// So calls pass a gate, which an exiting process shuts, and then waits until the thread is out.

/** Two flags that both threads see. */
export type ExitGate = Int32Array;

const INSIDE = 0;
const SHUT = 1;

/** Node would wait for the call anyway. This limit is for a thread that dies during a call. */
const LONGEST_WAIT_MS = 30_000;

const gates = new Set<ExitGate>();

/** A gate for a new thread, which counts as inside until its first call ends, since loading libsql is a call too. */
export function openGate(): ExitGate {
  const gate = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  gate[INSIDE] = 1;
  if (gates.size === 0) process.on("exit", shutGates);
  gates.add(gate);
  return gate;
}

/** Call when the gate's thread has ended. */
export function forgetGate(gate: ExitGate): void {
  gates.delete(gate);
  if (gates.size === 0) process.off("exit", shutGates);
}

/** Runs `call` on the gate's thread, or throws if the process is exiting. */
export function throughGate<T>(gate: ExitGate, call: () => T): T {
  Atomics.store(gate, INSIDE, 1);
  try {
    if (Atomics.load(gate, SHUT)) throw new Error("the process is exiting");
    return call();
  } finally {
    Atomics.store(gate, INSIDE, 0);
    Atomics.notify(gate, INSIDE);
  }
}

function shutGates(): void {
  for (const gate of gates) {
    Atomics.store(gate, SHUT, 1);
    Atomics.wait(gate, INSIDE, 1, LONGEST_WAIT_MS);
  }
}
