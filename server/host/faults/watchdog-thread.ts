/** How often the thread reads the counter. It counts polls and not time, so a suspended process does not seem to hang. */
export const POLL_MS = 100;

/** A job that is past its time, and that has not been cut short, is looked at again after this many polls. */
const POLLS_BETWEEN_LOOKS = 5;

/**
 * The watchdog's thread, as a script, so that it runs the same from source, from the build and from a bundle. When the
 * counter stands still, it pauses the main thread through the inspector, calls `hook` there with the stack, and ends
 * what is running if that returns true.
 */
export const WATCHDOG_THREAD = `
const { Session } = require("node:inspector");
const { shared, hook, pollsInJob, pollsOutside } = require("node:worker_threads").workerData;
let [seen, polls, session] = [0, 0, undefined];

setInterval(() => {
  const counter = Atomics.load(shared, 0);
  polls = counter === seen ? polls + 1 : 0;
  seen = counter;
  if (polls > 0 && isDue(counter & 1) && !session) interrupt(counter, polls);
}, ${POLL_MS});

function isDue(inJob) {
  return inJob ? polls >= pollsInJob && (polls - pollsInJob) % ${POLLS_BETWEEN_LOOKS} === 0 : polls % pollsOutside === 0;
}

function interrupt(counter, polls) {
  const urls = new Map();
  session = new Session();
  session.connectToMainThread();
  session.on("Debugger.scriptParsed", ({ params }) => urls.set(params.scriptId, params.url));
  session.once("Debugger.paused", ({ params: { callFrames } }) => {
    const stack = callFrames.slice(0, 20).map(({ functionName, location }) =>
      ({ functionName, url: urls.get(location.scriptId) ?? "", ...location }));
    const args = JSON.stringify([counter, polls * ${POLL_MS}, stack]);
    const expression = "globalThis[Symbol.for(" + JSON.stringify(hook) + ")](..." + args + ")";
    session.post("Runtime.evaluate", { expression }, (_, answer) =>
      session.post("Debugger.resume", { terminateOnResume: answer?.result.value === true }, () => {
        session.disconnect();
        session = undefined;
      }));
  });
  session.post("Debugger.enable");
  session.post("Debugger.pause");
}
`;
