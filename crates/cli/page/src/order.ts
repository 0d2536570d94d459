// The order of a column, for the table on the page and as SQL for a file, which may have more rows.

import { isNumber } from "./dom";

/** Runs of digits are padded to this length, so that a9 comes before a10. */
const DIGITS = 20;
const ENDLESS: Record<string, number> = { "-Infinity": -Number.MAX_VALUE, Infinity: 1e308, NaN: Number.MAX_VALUE };

export const isNumeric = (text: string): boolean => Object.hasOwn(ENDLESS, text) || isNumber(text);

const numberKey = (text: string) => ENDLESS[text] ?? Number(text);
const textKey = (text: string) =>
  text.replace(/[A-Z]/g, (letter) => letter.toLowerCase()).replace(/[0-9]+/g, (digits) => digits.padStart(DIGITS, "0"));

/** `way` is 1 or -1. NULL comes last. */
export function comparison(ofNumbers: boolean, way: number): (a: string | null, b: string | null) => number {
  const key = ofNumbers ? numberKey : textKey;
  return (a, b) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    const [one, other] = [key(a), key(b)];
    return way * (Number(one > other) - Number(one < other));
  };
}

/** What follows ORDER BY, where the result is called `q`. */
export function orderSql([column, way]: [number, number], ofNumbers: boolean): string {
  const padded = `regexp_replace(lower(text COLLATE "C"), '([0-9]+)', repeat('0', ${DIGITS}) || E'\\\\1', 'g')`;
  const textual = `regexp_replace(${padded}, '0*([0-9]{${DIGITS},})', E'\\\\1', 'g')`;
  const names = Array.from({ length: column + 1 }, (_, at) => `pgbody_${at}`);
  const text = `(SELECT ${names.at(-1)}::text FROM (SELECT q.*) own (${names})) spelled (text)`;
  // Rows that the page has not seen may hold other text.
  const numeric = `CASE WHEN text ~ '^-?([0-9]*[.]?[0-9]+(e[-+]?[0-9]+)?|Infinity|NaN)$' THEN text::float8 END`;
  const key = `(SELECT ${ofNumbers ? numeric : textual} FROM ${text})`;
  return `${key} ${way > 0 ? "" : "DESC"} NULLS LAST`;
}
