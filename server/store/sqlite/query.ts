// What both threads know of a query. The main thread does not load libsql.

/** One SQL statement, and who asks: a transaction belongs to the caller that began it. */
export interface Query {
  caller: number;
  text: string;
  parameters: readonly unknown[];
}

export const BEGIN_WRITE = "begin immediate";

export const isRead = (text: string): boolean => /^\s*select\b/i.test(text);
