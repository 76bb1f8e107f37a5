import { readFileSync } from "node:fs";

/** The reasons that the types declare, the examples' included. */
const REASONS = new Set(
  ["shared/actions.ts", "examples/carousel.ts"].flatMap((file) => {
    const source = readFileSync(new URL(`../../${file}`, import.meta.url), "utf8");
    return /interface Reasons \{([^}]*)\}/.exec(source)[1].match(/\w+(?=: true)/g);
  }),
);

/** A stroke out of time is a try that fails, and not a refusal: by the rules it splashes and wears the oar. */
const hasCost = ({ action }, { reason }) => action === "row" && reason === "too_early";

/**
 * Gives a function to call with each command and its answer. That throws if a refusal has no declared reason or, for
 * the commands that `samples` picks, has changed the world. It says whether it compared the world.
 */
export function watchRefusals(world, samples) {
  let before;
  const apply = world.apply.bind(world);
  world.apply = (command) => {
    before = samples() ? world.hash() : undefined;
    return apply(command);
  };
  return (command, answer) => {
    if (answer.ok) return false;
    const told = () => `${JSON.stringify(command)} was refused as ${JSON.stringify(answer.reason)}`;
    if (!REASONS.has(answer.reason)) throw new Error(`${told()}, which is no declared reason`);
    if (before === undefined || hasCost(command, answer)) return false;
    if (world.hash() !== before) throw new Error(`${told()}, but changed the world`);
    return true;
  };
}
