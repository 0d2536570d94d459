// The tree of models, storeys and classes.

import { type Catalog, type Element, type Facet, isDrawn, isRoom } from "./catalog";
import { byId, byName, groupBy, make } from "./dom";

const BRANCHES: Record<string, Facet[]> = {
  Models: ["model", "storey", "class", "id"],
  Storeys: ["storey", "class", "id"],
  Classes: ["class", "id"],
};
/** A search finds the rest. */
const MOST_LEAVES = 200;

export class Tree {
  private boxes: { box: HTMLInputElement; elements: Element[] }[] = [];
  private readonly search = byId<HTMLInputElement>("tree-search");

  constructor(
    private readonly catalog: Catalog,
    private readonly goTo: (id: string) => void,
  ) {
    this.search.oninput = () => this.build();
  }

  build(): void {
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const has = (text: string) => words.every((word) => text.toLowerCase().includes(word));
    const { elements } = this.catalog;
    this.boxes = [];
    const branch = ([name, facets]: [string, Facet[]]) => {
      const nodes = this.nodes(elements, [], facets, has);
      return nodes.length
        ? [
            Object.assign(make("details", {}, make("summary", {}, name), ...nodes), {
              open: name !== "Classes" || words.length > 0,
            }),
          ]
        : [];
    };
    const branches: Node[] = Object.entries(BRANCHES).flatMap(branch);
    if (words.length) {
      const found = elements.filter((own) =>
        has(`${own.name} ${own.longName} ${own.globalId} ${own.class} ${own.storey} ${own.model}`),
      );
      branches.push(make("h3", {}, `Elements: ${found.length}`), ...this.nodes(found, [], ["id"]));
    }
    byId("branches").replaceChildren(...branches);
    this.refresh();
  }

  refresh(): void {
    for (const { box, elements } of this.boxes) {
      // Rooms that nobody has asked for do not make a storey look half hidden.
      const counting = elements.every(isRoom) ? elements : elements.filter((own) => own.wish || !isRoom(own));
      box.checked = counting.some(isDrawn);
      box.indeterminate = box.checked && !counting.every(isDrawn);
    }
  }

  private nodes(
    elements: Element[],
    path: string[],
    [facet, ...deeper]: Facet[],
    isWanted = (_: string) => true,
  ): Node[] {
    if (!facet) return [];
    const label = ([value, own]: [string, Element[]]) =>
      facet === "id" ? own[0]?.name || own[0]?.class || value : value;
    const groups = [...groupBy(elements, (element) => element[facet])].filter((group) => isWanted(label(group)));
    const listed = groups.slice(0, facet === "id" ? MOST_LEAVES : undefined).sort((a, b) => byName(label(a), label(b)));
    const nodes: Node[] = listed.map((group) => this.node(label(group), group[1], [...path, facet, group[0]], deeper));
    if (listed.length < groups.length)
      nodes.push(make("p", { className: "hint" }, `and ${groups.length - listed.length} more`));
    return nodes;
  }

  private node(label: string, elements: Element[], path: string[], deeper: Facet[]): HTMLElement {
    const box = Object.assign(make("input"), { type: "checkbox", ariaLabel: label });
    box.onchange = () => this.catalog.switch(box.checked ? "show" : "hide", path);
    this.boxes.push({ box, elements });
    const only = make(
      "button",
      { title: `Isolate ${label}`, onclick: () => this.catalog.switch("only", path) },
      "only",
    );
    if (!deeper.length) {
      const name = make("span", { title: label, onclick: () => this.goTo(elements[0]?.id ?? "") }, label);
      return make("div", { className: "node leaf" }, box, name, only);
    }
    const line = make(
      "span",
      { className: "node" },
      box,
      make("span", { title: label }, label),
      make("small", {}, String(elements.length)),
      only,
    );
    const details = make("details", {}, make("summary", {}, line));
    details.addEventListener(
      "toggle",
      () => {
        details.append(...this.nodes(elements, path, deeper));
        this.refresh();
      },
      { once: true },
    );
    return details;
  }
}
