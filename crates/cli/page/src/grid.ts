// The table of a result, which can be sorted and widened.

import { byId, choose, make } from "./dom";
import { comparison, isNumeric } from "./order";
import { remember, state } from "./state";

/** The table grows by this many rows as it is scrolled. */
const PAGE = 300;

export interface Line {
  cells: (string | null)[];
  onClick: () => void;
  element?: HTMLElement;
}

export class Grid {
  lines: Line[] = [];
  /** In the order in which they are shown. */
  private sorted: Line[] = [];
  private readonly table = byId<HTMLTableElement>("result");
  private body = make("tbody");
  private heads: HTMLElement[] = [];

  constructor() {
    this.table.parentElement?.addEventListener("scroll", ({ target }) => {
      const { scrollTop, scrollHeight, clientHeight } = target as HTMLElement;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.extend(this.body.rows.length + PAGE);
    });
  }

  begin(names: string[]): void {
    [this.lines, this.sorted, this.body] = [[], [], make("tbody")];
    this.heads = names.map((name, column) => {
      const sort = () => this.sort([column, state.sort?.[0] === column ? -state.sort[1] : 1]);
      return make("th", {}, make("button", { onclick: sort, title: "Sort" }, name), this.handle(column));
    });
    this.table.replaceChildren(...(names.length ? [make("thead", {}, make("tr", {}, ...this.heads)), this.body] : []));
    this.table.className = names.length === 1 ? "single" : "";
    this.table.style.width = "";
  }

  add(line: Line): void {
    this.lines.push(line);
    this.sorted.push(line);
    this.extend(PAGE);
  }

  /** NULL comes last. */
  sort(order: typeof state.sort): void {
    remember({ sort: order });
    if (!order) return;
    const [column, way] = order;
    const compare = comparison(this.isNumeric(column), way);
    this.sorted = [...this.lines].sort((a, b) => compare(a.cells[column] ?? null, b.cells[column] ?? null));
    for (const [at, head] of this.heads.entries())
      head.ariaSort = at === column ? (way > 0 ? "ascending" : "descending") : null;
    this.body.replaceChildren();
    this.extend(PAGE);
  }

  isNumeric(column: number): boolean {
    return this.lines.every(({ cells }) => isNumeric(cells[column] ?? "0"));
  }

  widen(widths: number[] | undefined): void {
    remember({ widths });
    if (widths?.length !== this.heads.length) return;
    for (const [at, head] of this.heads.entries()) head.style.width = `${widths[at]}px`;
    this.table.style.width = `${widths.reduce((sum, width) => sum + width, 0)}px`;
    this.table.classList.add("widened");
  }

  reveal(line: Line): void {
    this.extend(this.sorted.indexOf(line) + 1);
    if (line.element) choose(line.element);
  }

  private extend(count: number): void {
    const cell = (text: string | null) =>
      make("td", text === null ? { className: "null" } : { title: text }, text ?? "NULL");
    for (const line of this.sorted.slice(this.body.rows.length, count)) {
      const onclick = () => {
        this.reveal(line);
        line.onClick();
      };
      line.element ??= make("tr", { onclick }, ...line.cells.map(cell));
      this.body.append(line.element);
    }
  }

  private handle(column: number): HTMLElement {
    const handle = make("span", { className: "handle", title: "Drag to widen" });
    handle.onpointerdown = (press) => {
      const widths = this.heads.map((head) => head.offsetWidth);
      const start = widths[column] ?? 0;
      handle.setPointerCapture(press.pointerId);
      handle.onpointermove = (move) => {
        widths[column] = Math.max(30, start + move.x - press.x);
        this.widen(widths);
      };
    };
    handle.onpointerup = () => {
      handle.onpointermove = null;
    };
    return handle;
  }
}
