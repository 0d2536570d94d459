// The SQL box and its result.

import type { Building } from "./building";
import { byId, choose, counted, make } from "./dom";
import { EXAMPLES } from "./examples";
import { ask, Failure, type Row, request, stream } from "./server";

/** The table grows by this many rows as it is scrolled. */
const PAGE = 300;

export class SqlPanel {
  private readonly box = byId<HTMLTextAreaElement>("sql");
  private token: string | null = null;
  private rows: HTMLTableRowElement[] = [];
  private body = make("tbody");
  /** The statement whose result is shown. */
  private shown = "";

  constructor(
    private readonly building: Building,
    table: string,
  ) {
    const [examples, save] = [byId<HTMLSelectElement>("examples"), byId<HTMLSelectElement>("save")];
    const example = (name: string) =>
      (EXAMPLES[name] ?? "").replace(/(FROM|JOIN) elements/g, (_, word) => `${word} ${table}`);
    examples.append(...Object.keys(EXAMPLES).map((name) => make("option", {}, name)));
    this.box.value = example(Object.keys(EXAMPLES)[0] ?? "");
    examples.onchange = () => {
      [this.box.value, examples.value] = [example(examples.value), ""];
      this.run();
    };
    save.onchange = () => {
      this.save(save.value);
      save.value = "";
    };
    byId("run").onclick = () => this.run();
    byId("clear").onclick = () => this.clear();
    byId("cancel").onclick = () => ask("cancel", { token: this.token }).catch((error) => this.fail(error, ""));
    this.box.onkeydown = (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.run();
    };
    byId("result").parentElement?.addEventListener("scroll", ({ target }) => {
      const { scrollTop, scrollHeight, clientHeight } = target as HTMLElement;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.extend(this.body.rows.length + PAGE);
    });
  }

  private extend(count: number): void {
    this.body.append(...this.rows.slice(this.body.rows.length, count));
  }

  private clear(): void {
    [this.rows, this.body, this.shown] = [[], make("tbody"), ""];
    byId("result").replaceChildren();
    byId("status").textContent = "";
    byId("error").hidden = true;
    this.building.clearAnswer();
  }

  /** One statement at a time, which Cancel can stop. */
  private async busy(sql: string, work: (token: string) => Promise<void>): Promise<void> {
    if (this.token) return;
    const mark = (token: string | null) => {
      this.token = token;
      byId<HTMLButtonElement>("run").disabled = Boolean(token);
      byId<HTMLButtonElement>("cancel").disabled = !token;
    };
    const token = crypto.getRandomValues(new Uint32Array(3)).join("x");
    mark(token);
    await work(token).catch((error) => this.fail(error, sql));
    mark(null);
  }

  private run(): Promise<void> {
    const sql = this.box.value;
    return this.busy(sql, async (token) => {
      this.clear();
      byId("status").textContent = "Running…";
      let idColumn = -1;
      const onColumns = (names: string[]) => {
        idColumn = names.indexOf("id");
        byId("result").replaceChildren(
          make("thead", {}, make("tr", {}, ...names.map((name) => make("th", {}, name)))),
          this.body,
        );
      };
      const { seconds = 0, cap } = await stream("query", { sql, token }, (row) => this.add(row, idColumn), onColumns);
      const time = seconds < 1 ? `${Math.round(1000 * seconds)} ms` : `${seconds.toFixed(1)} s`;
      byId("status").textContent =
        `${counted(this.rows.length, "row")} in ${time}${cap ? `. There are more: the result was cut off at ${cap}.` : ""}`;
      this.shown = sql;
      this.building.showAnswer();
      this.building.flyTo();
    });
  }

  private add(row: Row, idColumn: number): void {
    const cell = (text: string | null) =>
      make("td", text === null ? { className: "null" } : { title: text }, text ?? "NULL");
    const line = make("tr", {}, ...row.cells.map(cell));
    const [position, id] = [this.rows.push(line), row.cells[idColumn] ?? null];
    const onPick = () => {
      this.extend(position);
      choose(line);
    };
    const items = this.building.addAnswer(row, { id, onPick });
    line.onclick = () => {
      choose(line);
      if (items.length || id === null) this.building.choose(items);
      else this.building.chooseElement(id);
      this.building.onPick(id);
    };
    this.extend(PAGE);
  }

  private save(format: string): Promise<void> {
    return this.busy("", async (token) => {
      const file = await (await request("export", { sql: this.shown || this.box.value, token, format })).blob();
      const link = Object.assign(make("a"), { href: URL.createObjectURL(file), download: `result.${format}` });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });
  }

  private fail(error: Error, sql: string): void {
    let text = error.message;
    if (error instanceof Failure && error.position && sql) {
      // PostgreSQL counts letters, and the box counts UTF-16 units.
      const before = [...sql].slice(0, error.position - 1).join("");
      const lines = before.split("\n");
      text += `\n\nLine ${lines.length}:\n${sql.split("\n")[lines.length - 1]}\n${lines.at(-1)?.replace(/[^\t]/gu, " ")}^`;
      this.box.focus();
      this.box.setSelectionRange(
        before.length,
        before.length + (/^\w+/.exec(sql.slice(before.length))?.[0].length ?? 1),
      );
    }
    byId("status").textContent = "";
    Object.assign(byId("error"), { hidden: false, textContent: text });
    this.building.showAnswer();
  }
}
