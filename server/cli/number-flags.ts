// Parsers for the flags that take a number.
import { InvalidArgumentError } from "commander";

export const number =
  (min: number, max: number, kind: "number" | "whole number" = "number") =>
  (text: string): number => {
    const value = Number(text);
    if ((kind === "number" ? /^(\d+|\d*\.\d+)$/ : /^\d+$/).test(text) && value >= min && value <= max)
      return value;
    throw new InvalidArgumentError(`It must be a ${kind} from ${min} to ${max}.`);
  };

export const whole = (min: number, max: number): ((text: string) => number) =>
  number(min, max, "whole number");
