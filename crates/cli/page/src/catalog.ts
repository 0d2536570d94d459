// The elements of the building, and which of them the user has hidden.

import type { Shape } from "./server";
import { remember, type Switch, state } from "./state";

export interface Element {
  id: string;
  model: string;
  storey: string;
  class: string;
  name: string;
  /** Its long name and its GlobalId, to search by. */
  otherNames: string;
  /** Rooms are not drawn until they are asked for, but they are not hidden either. */
  wish?: "shown" | "hidden";
}

export type Facet = "model" | "storey" | "class" | "id";
export const NONE = "(none)";

export const isRoom = (element: Element) => /^Ifc(Space|SpatialZone|ExternalSpatialElement)$/.test(element.class);
export const isDrawn = (element: Element) => (element.wish ? element.wish === "shown" : !isRoom(element));
/** The same for a body and for its copy in a result. */
const signature = ({ center, positions, indices }: Shape) => `${center} ${positions.length} ${indices[0]?.length}`;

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
    const alike = this.byShape.get(signature(shape));
    if (alike) alike.push(element);
    else this.byShape.set(signature(shape), [element]);
  }

  /** The element that has just this shape. Of copies, one of those that the row names. */
  withShape(shape: Shape, named: Element[]): Element | undefined {
    const alike = this.byShape.get(signature(shape)) ?? [];
    return alike.find((element) => named.includes(element)) ?? alike[0];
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
