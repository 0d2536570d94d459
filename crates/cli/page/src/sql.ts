// The SQL box and its result.

import type { Building, Meaning } from "./building";
import type { Element } from "./catalog";
import { byId, counted, make } from "./dom";
import { Editor, type Names } from "./editor";
import { examplesFor } from "./examples";
import { Grid, type Line } from "./grid";
import type { Item } from "./layer";
import { colorsFor } from "./legend";
import { orderSql } from "./order";
import { ask, type Columns, download, Failure, newToken, type Project, type Rgba, type Row, stream } from "./server";
import { remember, type State, state } from "./state";

/** For the first body of a row, the second, and so on. */
const COLORS: Rgba[] = [
  [240, 150, 40, 255],
  [80, 140, 215, 255],
  [225, 40, 50, 255],
];
/** For the other bodies of a row whose first is colored by a column. */
const BESIDE: Rgba = [205, 208, 214, 255];
const REMEMBERED_STATEMENTS = 50;

export class SqlPanel {
  private readonly editor = new Editor(
    state.sql ?? "",
    (sql) => remember({ sql }),
    () => this.run(),
  );
  private readonly grid = new Grid();
  private readonly colorBy = byId<HTMLSelectElement>("color-by");
  private token: string | null = null;
  private columns: Columns = { names: [], kinds: [] };
  /** The bodies of each row, with their own colors, or else the elements that it names. */
  private bodies: { items: Item<Meaning>[]; elements: Element[]; colors: Rgba[]; cells: Row["cells"] }[] = [];
  /** Whether the result names elements that the building lacks. */
  private hasStrangers = false;
  /** The sentences of the status line. */
  private status: { result?: string; hidden?: string; saved?: string } = {};

  constructor(
    private readonly building: Building,
    private readonly project: Project,
    private readonly loaded: Promise<unknown>,
  ) {
    const save = byId<HTMLSelectElement>("save");
    save.onchange = () => {
      this.save(save.value);
      save.value = "";
    };
    byId("run").onclick = () => this.run();
    byId("clear").onclick = () => this.token || this.clear();
    byId("cancel").onclick = () => ask("cancel", { token: this.token }).catch((error) => this.fail(error, ""));
    this.colorBy.onchange = () => this.color(this.colorBy.value);
    building.onHidden = (count) =>
      this.tell({ hidden: count ? `${count.toLocaleString("en")} hidden by the tree, the plan or the section` : "" });
    this.offerHistory();
  }

  /** Fetches the examples and what the editor completes. */
  async prepare(): Promise<void> {
    this.editor.complete(await ask<Names>("names"));
    const examples = this.project.table ? await examplesFor(this.project.table) : new Map<string, string>();
    this.offer("examples", [...examples]);
    if (!this.editor.text && state.sql === undefined) this.editor.text = examples.values().next().value ?? "";
  }

  /** Asks again what the address says was asked. */
  async resume(): Promise<void> {
    if (state.ran !== undefined) await this.run(state.ran, state.camera === undefined);
  }

  private offer(list: string, statements: [string, string][]): void {
    const choice = byId<HTMLSelectElement>(list);
    choice.length = 1;
    choice.append(...statements.map(([label, sql]) => make("option", { title: sql }, label)));
    choice.onchange = () => {
      const [draft, chosen] = [this.editor.text, statements[choice.selectedIndex - 1]?.[1]];
      choice.selectedIndex = 0;
      if (draft.trim()) this.offerHistory(draft);
      this.editor.text = chosen ?? draft;
      this.run();
    };
  }

  private offerHistory(latest?: string): void {
    const key = `pgbody history of ${this.project.database}`;
    let statements = latest ? [latest] : [];
    try {
      statements = [...new Set([...statements, ...JSON.parse(localStorage.getItem(key) ?? "[]")])].slice(
        0,
        REMEMBERED_STATEMENTS,
      );
      localStorage.setItem(key, JSON.stringify(statements));
    } catch {
      // The browser may keep nothing, or be full.
    }
    this.offer(
      "history",
      statements.map((sql) => [sql.replace(/\s+/g, " ").slice(0, 90), sql]),
    );
  }

  private clear(): void {
    remember({ ran: undefined, sort: undefined, widths: undefined });
    this.hasStrangers = false;
    [this.bodies, this.colorBy.hidden, byId("error").hidden] = [[], true, true];
    this.tell({ result: "", saved: "" });
    this.grid.begin([]);
    this.editor.clearError();
    this.building.result.empty();
    this.building.choose([]);
    this.building.onPick(undefined);
    this.color("");
  }

  private tell(change: typeof this.status): void {
    const { result, hidden, saved } = Object.assign(this.status, change);
    const text = [result, hidden, saved].filter(Boolean).join(". ");
    // A screen reader would say it again.
    if (byId("status").textContent !== text) byId("status").textContent = text;
  }

  /** One statement at a time, which Cancel can stop. */
  private async busy(sql: string, work: (token: string) => Promise<void>): Promise<void> {
    if (this.token) return;
    const mark = (token: string | null) => {
      this.token = token;
      byId<HTMLButtonElement>("run").disabled = Boolean(token);
      byId<HTMLButtonElement>("cancel").disabled = !token;
    };
    const token = newToken();
    mark(token);
    await work(token).catch((error) => this.fail(error, sql));
    mark(null);
  }

  private run(sql = this.editor.text, flies = true): Promise<void> {
    return this.busy(sql, async (token) => {
      const { sort, widths, colorBy = "" }: State = sql === state.ran ? state : {};
      this.clear();
      this.offerHistory(sql);
      this.tell({ result: "Running…" });
      // Its bodies are known by those of the elements.
      await this.loaded;
      const onColumns = (columns: Columns) => {
        this.columns = columns;
        this.grid.begin(columns.names);
      };
      const { seconds = 0, cap } = await stream("query", { sql, token }, (row) => this.add(row), { onColumns });
      const time = seconds < 1 ? `${Math.round(1000 * seconds)} ms` : `${seconds.toFixed(1)} s`;
      const more = cap ? `. There are more: the result was cut off at ${cap}` : "";
      const stale = this.hasStrangers ? ". Some of its elements are not drawn; reload the page if they are new" : "";
      this.tell({ result: `${counted(this.grid.lines.length, "row")} in ${time}${more}${stale}` });
      remember({ ran: sql });
      const { names, kinds } = this.columns;
      const options = names.flatMap((name, at) =>
        kinds[at] === "body" ? [] : [new Option(`Color by ${name}`, String(at))],
      );
      this.colorBy.replaceChildren(new Option("Color by…", ""), ...options);
      this.colorBy.hidden = !this.bodies.length || !options.length;
      this.building.result.flush();
      this.grid.sort(sort);
      this.grid.widen(widths);
      this.color(colorBy);
      const { result, named } = this.building;
      if (flies) this.building.flyTo([...result.items, ...this.building.itemsOf(...named.keys())]);
    });
  }

  private add({ cells, shapes, color }: Row): void {
    const { building, columns } = this;
    const named = cells.flatMap(
      (id, at) => (columns.kinds[at] === "element" && building.catalog.byId.get(id ?? "")) || [],
    );
    const storey = cells[columns.names.indexOf("storey")];
    const line: Line = { cells, onClick: () => {} };
    const owners = shapes.map((shape) => building.catalog.withShape(shape, named, cells));
    const ofRow = [...named, ...owners.filter((owner) => owner !== undefined)];
    const items = shapes.map((shape, at) => {
      const owner = owners[at];
      const sources = owner ? [owner] : ofRow;
      const meaning = { element: owner ?? named[0], sources, storey, onPick: () => this.grid.reveal(line) };
      return building.result.append(
        shape,
        (at === 0 && color) || COLORS[at % COLORS.length] || [0, 0, 0, 255],
        meaning,
      );
    });
    const elements = columns.kinds.includes("body") ? [] : named;
    if (items.length + elements.length)
      this.bodies.push({ items, elements, colors: items.map((item) => item.color), cells });
    if (named.length < cells.filter((id, at) => id && columns.kinds[at] === "element").length) this.hasStrangers = true;
    line.onClick = () => {
      building.choose(items.length ? items : building.itemsOf(...named));
      building.onPick(items[0]?.data.element ?? named[0]);
    };
    this.grid.add(line);
  }

  /** By the column with this number, or as the query has it. */
  private color(column: string): void {
    const name = this.columns.names[Number.parseInt(column, 10)];
    const cellValue = ({ cells }: { cells: Row["cells"] }) => cells[Number(column)] ?? null;
    const colorOf = name === undefined ? undefined : colorsFor(name, this.bodies.map(cellValue));
    this.building.named.clear();
    for (const row of this.bodies) {
      const colorAt = (at: number, own = BESIDE) => (colorOf ? (at ? BESIDE : colorOf(cellValue(row))) : own);
      for (const [at, item] of row.items.entries()) item.color = colorAt(at, row.colors[at]);
      for (const [at, element] of row.elements.entries())
        if (at === 0 || !this.building.named.has(element)) this.building.named.set(element, colorAt(at, COLORS[at]));
    }
    remember({ colorBy: colorOf && column });
    [this.colorBy.value, byId("legend").hidden] = [colorOf ? column : "", !colorOf];
    this.building.paint();
  }

  private save(format: string): Promise<void> {
    const sql = state.ran ?? this.editor.text;
    const order = state.ran && state.sort ? orderSql(state.sort, this.grid.isNumeric(state.sort[0])) : undefined;
    byId("error").hidden = true;
    return this.busy("", async (token) => {
      this.tell({ saved: "" });
      const notes = await download("export", { sql, token, format, order }, `result.${format}`);
      if (notes.length) this.tell({ saved: `Saved result.${format}: ${notes.join("; ")}` });
    });
  }

  private fail(error: Error, sql: string): void {
    let text = error.message.replace(/^cannot insert multiple commands into.*/, "Run one statement at a time.");
    if (error instanceof Failure && error.position && sql) {
      // PostgreSQL counts letters, and the editor counts UTF-16 units.
      const before = [...sql].slice(0, error.position - 1).join("");
      text += `\nLine ${before.split("\n").length}`;
      if (sql === this.editor.text) this.editor.markError(before.length, error.message);
    }
    if (sql) this.tell({ result: "" });
    Object.assign(byId("error"), { hidden: false, textContent: text });
    this.building.result.flush();
  }
}
