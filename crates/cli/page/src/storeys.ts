// How high each storey lies. Many files place all of theirs at 0, so what they state is held against the elements.

import { type Element, NONE } from "./catalog";
import { groupBy } from "./dom";

/** An element, with its lowest and its highest height. */
export interface Span {
  element: Element;
  foot: number;
  top: number;
}

/** In metres: how far from a floor that begins which stands on it, or that ends which carries it. */
const STEP = 1;
/** In metres: how far over a floor its services may hang. */
const HALL = 10;
/** The same, where other storeys claim that floor too. */
const DOOR = 2;

const isStanding = ({ element }: Span) => /^Ifc(Wall|Door|Space$)/.test(element.class);

function quantileOfFeet(spans: Span[], share: number): number {
  const feet = spans.map((span) => span.foot).sort((a, b) => a - b);
  return feet[Math.floor(share * (feet.length - 1))] ?? 0;
}

/** Whether a quarter of them reach between the two heights. */
function reach(spans: Span[], low: number, high: number): boolean {
  return 4 * spans.filter(({ foot, top }) => top > low && foot < high).length >= spans.length;
}

/** Of the heights that fit, the one nearest to the estimate. */
function heightOf(spans: Span[], stated: number[], isShared: (height: number) => boolean): number {
  const standing = spans.filter(isStanding);
  const estimate = standing.length ? quantileOfFeet(standing, 0.5) : quantileOfFeet(spans, 0.1);
  const fits = (height: number) =>
    standing.length
      ? reach(standing, height + STEP / 10, height + STEP)
      : reach(spans, height - STEP, height + (isShared(height) ? DOOR : HALL));
  return stated.filter(fits).sort((a, b) => Math.abs(a - estimate) - Math.abs(b - estimate))[0] ?? estimate;
}

/** By their names, the lowest first. Each model may state another height for a name. */
export function heightsOfStoreys(spans: Span[], stated: [string, number][]): [string, number][] {
  const storeys = groupBy(spans, (span) => span.element.storey);
  storeys.delete(NONE);
  const heights = [...storeys].map(([name, own]): [string, number] => {
    const claimed = stated.filter(([storey]) => storey === name).map(([, height]) => height);
    const isShared = (height: number) => stated.some((other) => other[0] !== name && other[1] === height);
    return [name, heightOf(own, claimed, isShared)];
  });
  return heights.sort((a, b) => a[1] - b[1]);
}
