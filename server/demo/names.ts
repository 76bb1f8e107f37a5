// Each harbour has a second sea of its own, so a private harbour's stays private, and the way back always leads home.

const SUFFIX = ".frost";

export const SOUND_PATTERN = `*${SUFFIX}`;

export const soundOf = (harbour: string): string => harbour + SUFFIX;

export const harbourOf = (name: string): string =>
  name.endsWith(SUFFIX) ? harbourOf(name.slice(0, -SUFFIX.length)) : name;
