/** Whether this is `npm run test:soak`, which repeats some tests many more times than their own suites do. */
export const SOAK = process.env.SOAK === "1";
