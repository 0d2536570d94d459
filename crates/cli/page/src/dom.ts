// All text goes into the page as text nodes, never as markup.

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element as Kind;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Pick<HTMLElement, "className" | "title" | "onclick">> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Marks one child of its parent as the chosen one. */
export function choose(element: Element): void {
  element.parentElement?.querySelector('[aria-selected="true"]')?.removeAttribute("aria-selected");
  element.setAttribute("aria-selected", "true");
  element.scrollIntoView({ block: "nearest" });
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** "Level 2" comes before "Level 10". */
export const byName = new Intl.Collator("en", { numeric: true }).compare;

export const isNumber = (text: string): boolean => text.trim() !== "" && Number.isFinite(Number(text));

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const known = groups.get(keyOf(item));
    if (known) known.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
