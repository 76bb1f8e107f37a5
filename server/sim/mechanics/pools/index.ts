import "./tuning.ts";

export { BathingPool, bathersOf, enterPool, leavePool, setPoolCapacity } from "./pool.ts";
