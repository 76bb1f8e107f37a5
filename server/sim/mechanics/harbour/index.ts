import "./tuning.ts";
