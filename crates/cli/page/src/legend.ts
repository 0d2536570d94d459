// Colors for the values of a column.

import { Color, SRGBColorSpace } from "three";
import { byId, byName, groupBy, isNumber, make } from "./dom";
import type { Rgba } from "./server";

const GREY: Rgba = [170, 176, 186, 255];
/** Numbers with more different values get a ramp, and of texts the rest are grey. */
const MOST_COLORS = 12;
const RAMP_STEPS = 5;

function rgba(hue: number, lightness: number): Rgba {
  const hex = new Color().setHSL(hue / 360, 0.68, lightness, SRGBColorSpace).getHex();
  return [hex >> 16, (hex >> 8) & 255, hex & 255, 255];
}

function show(name: string, entries: [string, Rgba][]): void {
  const entry = ([text, [red, green, blue]]: [string, Rgba]) => {
    const swatch = make("i");
    swatch.style.background = `rgb(${red} ${green} ${blue})`;
    return make("p", { title: text }, swatch, text);
  };
  byId("legend").replaceChildren(make("h2", {}, name), ...entries.map(entry));
}

/** Fills the legend, and returns the color of each value. */
export function colorsFor(name: string, values: (string | null)[]): (value: string | null) => Rgba {
  const present = values.filter((value) => value !== null);
  const counts = [...groupBy(present, (value) => value)].sort((a, b) => b[1].length - a[1].length);
  const absent: [string, Rgba][] = present.length < values.length ? [["NULL", GREY]] : [];
  if (counts.length > MOST_COLORS && present.every(isNumber)) {
    const sorted = present.map(Number).sort((a, b) => a - b);
    const [least = 0, span] = [sorted[0], (sorted.at(-1) ?? 0) - (sorted[0] ?? 0) || 1];
    const along = (share: number) => rgba(230 - 230 * share, 0.55);
    const step = (at: number): [string, Rgba] => [
      String(Number((least + (span * at) / RAMP_STEPS).toPrecision(4))),
      along(at / RAMP_STEPS),
    ];
    show(name, [...Array.from({ length: RAMP_STEPS + 1 }, (_, at) => step(at)), ...absent]);
    return (value) => (value === null ? GREY : along((Number(value) - least) / span));
  }
  const commonest = counts
    .slice(0, MOST_COLORS)
    .map(([value]) => value)
    .sort(byName);
  const colors = new Map(commonest.map((value, at) => [value, rgba((210 + 137.5 * at) % 360, at % 2 ? 0.6 : 0.48)]));
  show(name, [...colors, ...(counts.length > MOST_COLORS ? [["others", GREY] as [string, Rgba]] : []), ...absent]);
  return (value) => (value !== null && colors.get(value)) || GREY;
}
