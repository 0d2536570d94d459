// The findings of `pgbody check`, by rule and group.

import type { Building } from "./building";
import { byId, choose, make } from "./dom";
import { ask, type Rgba, type Row, stream } from "./server";

interface Group {
  rule: string;
  id: string;
  title: string;
  count: number;
  comment: string | null;
  /** 1 is new, 2 open and 3 accepted. */
  rank: number;
}

const STATUSES = ["", "new", "open", "accepted"];
const RED: Rgba = [225, 30, 40, 255];
/** The point, both elements, and what they have in common. */
const COLORS: Rgba[] = [RED, [240, 150, 40, 110], [80, 140, 215, 110], RED];

export class FindingsPanel {
  private groups: { group: Group; line: HTMLElement }[] = [];
  private current = -1;
  private readonly comment = byId<HTMLTextAreaElement>("comment");

  /** `question` gives the SQL for the members of a group. */
  constructor(
    private readonly building: Building,
    private readonly question: (group: string) => string,
    private readonly report: (error: Error) => void,
  ) {
    const keys: Record<string, () => unknown> = {
      ArrowDown: () => this.show(this.current + 1),
      ArrowUp: () => this.show(this.current - 1),
      j: () => this.show(this.current + 1),
      k: () => this.show(this.current - 1),
      a: () => this.judge({ status: "accepted" }),
      o: () => this.judge({ status: "open" }),
      c: () => this.comment.focus(),
    };
    document.addEventListener("keydown", (event) => {
      const isTyping = (event.target as Element).matches("textarea, input, select");
      const action = keys[event.key];
      if (!action || isTyping || byId("findings-panel").hidden || event.ctrlKey || event.metaKey || event.altKey)
        return;
      event.preventDefault();
      action();
    });
    byId("accept").onclick = () => keys.a?.();
    byId("reopen").onclick = () => keys.o?.();
    this.comment.onchange = () => this.judge({ comment: this.comment.value });
    this.comment.onkeydown = (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      this.comment.blur();
    };
  }

  async load(): Promise<void> {
    const groups = await ask<Group[]>("findings");
    const list = byId("groups");
    list.replaceChildren(groups.length ? "" : "There are no findings. Run pgbody check, and come back here.");
    [this.current, byId("verdict").hidden] = [-1, true];
    this.groups = groups.map((group, at) => {
      if (group.rule !== groups[at - 1]?.rule) list.append(make("h3", {}, group.rule));
      const line = list.appendChild(make("div", { className: "group", onclick: () => this.show(at) }));
      describe(line, group);
      return { group, line };
    });
  }

  private async show(position: number): Promise<void> {
    const entry = this.groups[position];
    if (!entry) return;
    [this.current, this.comment.value, byId("verdict").hidden] = [position, entry.group.comment ?? "", false];
    choose(entry.line);
    const rows: Row[] = [];
    await stream("query", { sql: this.question(entry.group.id) }, (row) => rows.push(row)).catch(this.report);
    if (this.current !== position) return;
    this.building.clearAnswer();
    const spots = rows.map((row) => this.building.addAnswer(row, { id: null }, COLORS).slice(0, 1));
    const lines = rows.map(({ cells }, at) => {
      const line = make("tr", {}, ...cells.slice(0, 4).map((text) => make("td", { title: text ?? "" }, text ?? "")));
      line.onclick = () => {
        choose(line);
        this.building.flyTo(spots[at], 0.6);
      };
      return line;
    });
    byId("members").replaceChildren(make("tbody", {}, ...lines));
    this.building.showAnswer();
    this.building.flyTo(spots.flat(), 1);
  }

  private async judge(verdict: { status?: string; comment?: string }): Promise<void> {
    const entry = this.groups[this.current];
    if (!entry) return;
    const { group, line } = entry;
    await ask("findings", { group: group.id, ...verdict }).then(() => {
      group.rank = verdict.status ? STATUSES.indexOf(verdict.status) : group.rank;
      group.comment = verdict.comment ?? group.comment;
      describe(line, group);
    }, this.report);
  }
}

function describe(line: HTMLElement, { rank, title, count, comment }: Group): void {
  const status = STATUSES[rank] ?? "";
  line.replaceChildren(
    make("span", { className: `badge ${status}` }, status),
    make("span", { title: comment ?? "" }, title),
    make("small", {}, `${comment ? "✎ " : ""}${count}`),
  );
}
