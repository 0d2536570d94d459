// What is known about one element.

import { byId, make } from "./dom";
import { ask } from "./server";
import type { Switch } from "./state";

interface Link {
  kind: string;
  is_own: boolean;
  global_id: string;
  id: string | null;
  class: string | null;
  name: string | null;
}

interface Element {
  [column: string]: unknown;
  name: string | null;
  problem?: string | null;
  properties: Record<string, unknown> | null;
  attributes?: Record<string, unknown> | null;
  links: Link[] | null;
}

const FIRST = ["class", "model", "storey", "long_name", "type_name", "materials", "systems", "global_id", "id", "body"];
const APART = ["name", "problem", "properties", "measures", "links", "is_a", "placement", "attributes"];
const REVERSED: Record<string, string> = {
  part_of: "has part",
  fills: "filled by",
  covers: "covered by",
  bounds: "bounded by",
  voids: "has opening",
  in: "holds",
};

function table(entries: [string, unknown][]): HTMLElement {
  const text = (value: unknown): string => {
    if (Array.isArray(value)) return value.map(text).join(", ");
    return typeof value === "object" ? JSON.stringify(value) : String(value);
  };
  const cell = (value: unknown) => make("td", {}, value instanceof Node ? value : text(value));
  const present = entries.filter(([, value]) => value !== null && value !== undefined && text(value) !== "");
  return make("table", {}, ...present.map(([name, value]) => make("tr", {}, cell(name), cell(value))));
}

interface Actions {
  goTo: (id: string) => void;
  close: () => void;
  switch: (...change: Switch) => void;
}

let latest: string | null = null;

export async function showDetails(id: string | null, actions: Actions): Promise<void> {
  latest = id;
  const element = id === null ? null : await ask<Element>(`elements/${encodeURIComponent(id)}`).catch(() => null);
  if (latest !== id) return;
  const card = byId("details");
  card.hidden = !element;
  if (!element) return;
  const columns = [...new Set([...FIRST, ...Object.keys(element)])].filter((name) => !APART.includes(name));
  const button = (text: string, onclick: () => void) => make("button", { onclick }, text);
  const switching = (action: Switch[0]) => () => {
    actions.switch(action, ["id", id ?? ""]);
    actions.close();
  };
  card.replaceChildren(
    Object.assign(button("×", actions.close), { className: "close", ariaLabel: "Close" }),
    make("h2", {}, element.name ?? "Without a name"),
    make("div", { className: "bar" }, button("Hide", switching("hide")), button("Isolate", switching("only"))),
  );
  if (element.problem) card.append(make("p", { className: "problem" }, element.problem));
  card.append(table(columns.map((name) => [name.replace("_", " "), element[name]])));
  card.append(table(Object.entries(element.attributes ?? {})));
  const link = ({ kind, is_own, id: other, ...names }: Link): [string, unknown] => {
    const label = names.name ?? names.class ?? names.global_id;
    return [
      (is_own ? kind.replace("_", " ") : REVERSED[kind]) ?? kind,
      other ? make("button", { onclick: () => actions.goTo(other) }, label) : label,
    ];
  };
  if (element.links) card.append(make("h3", {}, "Links"), table(element.links.map(link)));
  for (const [name, values] of Object.entries(element.properties ?? {})) {
    card.append(
      make("h3", {}, name),
      table(values && typeof values === "object" ? Object.entries(values) : [["", values]]),
    );
  }
}
