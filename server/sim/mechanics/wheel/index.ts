import "./tuning.ts";

export { SteeringWheel, sailorOf, steerAt, steerHeading, takeWheel } from "./wheel.ts";
