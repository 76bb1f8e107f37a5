import { type Entity, type Timer, trackPrevious } from "../../kernel/index.ts";

/**
 * Makes a function that keeps a timer running for as long as it is given seconds, and stops it when given null. The time
 * that has passed counts against a new number of seconds.
 */
export function countdown(timer: Timer): (entity: Entity, seconds: number | null) => void {
  const previous = trackPrevious<number | null>();
  return (entity, seconds) => {
    const before = previous(entity, seconds);
    const left = entity.timeLeft(timer);
    if (seconds === null) entity.stopTimer(timer);
    else if (left === undefined) entity.startTimer(timer, seconds);
    else if (before !== null && before !== seconds) entity.startTimer(timer, left + seconds - before);
  };
}
