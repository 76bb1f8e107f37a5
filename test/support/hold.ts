import { onTestFinished, vi } from "vitest";

/** Holds back the calls of an async method until `release`, so that a test can make something overlap with them. */
export function holdCalls(object, method: string) {
  const original = object[method];
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  const spy = vi.spyOn(object, method).mockImplementation(async function (this: unknown, ...args) {
    await opened;
    return original.apply(this, args);
  });
  function release() {
    spy.mockRestore();
    open();
  }
  onTestFinished(release);
  return { count: () => spy.mock.calls.length, release };
}
