// The elements of the building, and which of them the user has hidden.

import type { Row, Shape } from "./server";
import { remember, type Switch, state } from "./state";

export interface Element {
  id: string;
  model: string;
  storey: string;
  class: string;
  name: string;
  longName: string;
  globalId: string;
  /** Rooms are not drawn until they are asked for, but they are not hidden either. */
  wish?: "shown" | "hidden";
}

export type Facet = "model" | "storey" | "class" | "id";
export const NONE = "(none)";

export const isRoom = (element: Element) => /^Ifc(Space|SpatialZone|ExternalSpatialElement)$/.test(element.class);
export const isDrawn = (element: Element) => (element.wish ? element.wish === "shown" : !isRoom(element));

function mixed(number: number): number {
  const product = Math.imul(number ^ (number >>> 16), 0x45d9f3b);
  return product ^ (product >>> 15);
}

/** The same for a body and for its copy in a result, in whatever order their vertices and faces come. */
function signature({ center, positions, indices: [faces = new Uint16Array()] }: Shape): string {
  const micrometres = (at: number) => Math.round(1e6 * (positions[at] ?? 0));
  const vertices = new Int32Array(positions.length / 3).map((_, at) =>
    mixed(mixed(mixed(micrometres(3 * at)) + micrometres(3 * at + 1)) + micrometres(3 * at + 2)),
  );
  const corner = (at: number) => vertices[faces[at] ?? 0] ?? 0;
  let sum = vertices.reduce((all, own) => all + own, 0);
  for (let at = 0; at < faces.length; at += 3) sum += mixed(corner(at) + corner(at + 1) + corner(at + 2));
  return `${center} ${vertices.length} ${faces.length} ${sum}`;
}

export class Catalog {
  onChange = () => {};
  elements: Element[] = [];
  readonly byId = new Map<string, Element>();
  private readonly byShape = new Map<string, Element[]>();

  clear(): void {
    this.elements = [];
    this.byId.clear();
    this.byShape.clear();
  }

  add(element: Element, shape: Shape): void {
    this.elements.push(element);
    this.byId.set(element.id, element);
    const key = signature(shape);
    const alike = this.byShape.get(key);
    if (alike) alike.push(element);
    else this.byShape.set(key, [element]);
  }

  /** The element that has just this shape. Of copies, the one that the row tells from the others, or none. */
  withShape(shape: Shape, named: Element[], cells: Row["cells"]): Element | undefined {
    let alike = this.byShape.get(signature(shape)) ?? [];
    const known = named.find((element) => alike.includes(element));
    if (known) return known;
    for (const fact of ["globalId", "name", "model"] as const) {
      const mentioned = alike.filter((element) => element[fact] && cells.includes(element[fact]));
      if (mentioned.length) alike = mentioned;
    }
    return alike.length === 1 ? alike[0] : undefined;
  }

  /** A path has a facet and its value, then another, and so on. */
  under(path: string[]): Element[] {
    const fits = (element: Element) => path.every((own, at) => at % 2 || element[own as Facet] === path[at + 1]);
    return this.elements.filter(fits);
  }

  switch(...change: Switch): void {
    this.apply(change);
    remember({ switches: change[0] === "only" ? [change] : [...(state.switches ?? []), change] });
    this.onChange();
  }

  showAll(): void {
    for (const element of this.elements) element.wish = undefined;
    remember({ switches: undefined });
    this.onChange();
  }

  restore(): void {
    for (const change of state.switches ?? []) this.apply(change);
    this.onChange();
  }

  private apply([action, path]: Switch): void {
    const own = this.under(path);
    const asksForRooms = own.every(isRoom);
    if (action === "only") for (const element of this.elements) element.wish = "hidden";
    for (const element of own) element.wish = action === "hide" ? "hidden" : asksForRooms ? "shown" : undefined;
  }
}
