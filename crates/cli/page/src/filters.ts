// The filters that tell the findings of one group apart.

import { state } from "./state";

export interface Traits {
  status: string;
  rule: string;
  storey: string | null;
  trades: (string | null)[];
}

/** The findings of a group that are alike in these. */
export interface Part extends Traits {
  count: number;
}

export const FINDING_FILTERS: [string, (traits: Traits) => (string | null)[]][] = [
  ["status", (traits) => [traits.status]],
  ["rule", (traits) => [traits.rule]],
  ["trade", (traits) => traits.trades],
  ["storey", (traits) => [traits.storey]],
];

export function passesFilters(traits: Traits): boolean {
  return FINDING_FILTERS.every(([name, valuesOf]) => {
    const chosen = state.filters?.[name];
    return !chosen || valuesOf(traits).includes(chosen);
  });
}

export const isAccepted = (traits: Traits) => traits.status === "accepted";
export const countOf = (parts: Part[]) => parts.reduce((sum, part) => sum + part.count, 0);
