import { Session } from "node:inspector";

/**
 * Has V8 count function calls, which measure work exactly however busy the machine is. Call it before the code to be
 * measured has run, since V8 does not count in what it has compiled already. It returns the function that counts.
 */
export function countCalls() {
  const inspector = new Session();
  inspector.connect();
  inspector.post("Profiler.enable");
  inspector.post("Profiler.startPreciseCoverage", { callCount: true });
  const take = () => {
    let calls = 0;
    inspector.post("Profiler.takePreciseCoverage", (_, { result }) => {
      for (const { url, functions } of result)
        if (/\/(shared|server)\//.test(url) && !url.includes("node_modules"))
          for (const { ranges } of functions) calls += ranges[0].count;
    });
    if (calls === 0) throw new Error("V8 counted no calls");
    return calls;
  };
  /** The calls that `work` makes to functions of `shared/` and `server/`. */
  return (work) => {
    inspector.post("Profiler.takePreciseCoverage");
    work();
    return take();
  };
}
