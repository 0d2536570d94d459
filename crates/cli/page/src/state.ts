// What a reload and a link bring back. It lives in the address, after the #.

export type Point = [number, number, number];
/** What was done to the elements under a path of the tree. */
export type Switch = ["show" | "hide" | "only", string[]];

export interface State {
  /** What the editor holds, and the statement whose result is shown. */
  sql?: string;
  ran?: string;
  /** The number of a column, and 1 or -1. */
  sort?: [number, number];
  widths?: number[];
  colorBy?: string;
  panel?: string;
  /** The eye and what it looks at, in the table's coordinates. */
  camera?: [Point, Point];
  look?: string;
  /** The number of an axis, and the place along it. */
  section?: [number, number];
  switches?: Switch[];
  usualColors?: boolean;
  tree?: boolean;
  filters?: Record<string, string>;
  group?: string;
  /** The one of the group that verdicts and the comment are about. */
  finding?: string;
  comment?: string;
}

const isText = (value: unknown) => typeof value === "string";
const isFlag = (value: unknown) => typeof value === "boolean";
const isList = (value: unknown, isItem: (item: unknown) => boolean, length?: number): value is unknown[] =>
  Array.isArray(value) && value.every(isItem) && value.length === (length ?? value.length);
const isPair = (value: unknown) => isList(value, Number.isFinite, 2);

/** A link may have been cut short or changed. */
const CHECKS: Record<keyof State, (value: unknown) => boolean> = {
  sql: isText,
  ran: isText,
  sort: isPair,
  widths: (value) => isList(value, Number.isFinite),
  colorBy: isText,
  panel: isText,
  camera: (value) => isList(value, (point) => isList(point, Number.isFinite, 3), 2),
  look: isText,
  section: (value) => isPair(value) && [0, 1, 2].includes((value as number[])[0] ?? -1),
  switches: (value) => isList(value, (own) => Array.isArray(own) && isText(own[0]) && isList(own[1], isText)),
  usualColors: isFlag,
  tree: isFlag,
  filters: (value) => isList(Object.values(value ?? [0]), isText),
  group: isText,
  finding: isText,
  comment: isText,
};

/** The address lags a little behind, so a reload takes what this tab has kept. */
function kept(): string | null {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  try {
    return navigation?.type === "reload" ? sessionStorage.getItem(location.pathname) : null;
  } catch {
    return null;
  }
}

function keep(text: string): void {
  try {
    sessionStorage.setItem(location.pathname, text);
  } catch {
    // The browser may keep nothing, or be full.
  }
}

function read(text: string | null): State {
  try {
    const entries = Object.entries(JSON.parse(text ?? decodeURIComponent(location.hash.slice(1))));
    return Object.fromEntries(
      entries.filter(([key, value]) => Object.hasOwn(CHECKS, key) && CHECKS[key as keyof State](value)),
    );
  } catch {
    return {};
  }
}

export const state = read(kept());
keep(JSON.stringify(state));
/** Browsers refuse to change an address much more often. */
const PAUSE_MILLISECONDS = 150;
let pause: number | undefined;
let isDirty = false;

/** Returns the link. */
export function write(): string {
  isDirty = false;
  history.replaceState(null, "", `#${encodeURIComponent(JSON.stringify(state))}`);
  return location.href;
}

export function remember(change: State): void {
  Object.assign(state, change);
  keep(JSON.stringify(state));
  isDirty = true;
  if (pause !== undefined) return;
  write();
  pause = setTimeout(() => {
    pause = undefined;
    if (isDirty) remember({});
  }, PAUSE_MILLISECONDS);
}

// Another link was put into the address of this tab.
window.addEventListener("hashchange", () => {
  for (const key of Object.keys(state)) delete state[key as keyof State];
  Object.assign(state, read(null));
  keep(JSON.stringify(state));
  location.reload();
});
