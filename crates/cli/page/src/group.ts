// One group of findings: its members in the building, its history, and what is decided about it.

import type { Building } from "./building";
import type { Element } from "./catalog";
import { byId, counted, make } from "./dom";
import { countOf, type Part, passesFilters, type Traits } from "./filters";
import type { Item } from "./layer";
import { ask, type Project, type Rgba, type Row, stream } from "./server";
import { remember, state } from "./state";

export interface Group {
  id: string;
  number: number | null;
  title: string;
  severity: string;
  status: string;
  count: number;
  assignee: string | null;
  priority: string | null;
  due: string | null;
  rules: string[];
  parts: Part[];
}

interface Finding extends Traits {
  id: string;
  a_id: string;
  b_id: string | null;
  a: string | null;
  b: string | null;
  size: string | null;
  note: string | null;
  comment: string | null;
}

interface Detail {
  /** Stands for what the group was when this was fetched. */
  shown: string | null;
  status: string | null;
  parts: Part[];
  findings: Finding[];
  history: { at: string; kind: string; author: string; text: string | null; findings: (string | null)[] }[];
}

const RED: Rgba = [225, 30, 40, 255];
const MARK: Rgba = [225, 30, 40, 150];
const SIDES: [Rgba, Rgba] = [
  [240, 150, 40, 110],
  [80, 140, 215, 70],
];
const SETTINGS = ["title", "assignee", "priority", "due"] as const;
/** Of so many findings, what their elements have in common is drawn. */
const DRAWN = 100;
const KINDS: Record<string, string> = {
  topic: "sent as a topic",
  gone: "no longer found",
  lapsed: "its verdict lapsed",
};

export class GroupPane {
  group?: Group;
  private detail?: Detail;
  /** Empty until those of the group that is shown have come. */
  private listed: Finding[] = [];
  /** The id of the finding that verdicts are about, where that is not the whole group. */
  private only = state.finding;
  private spots = new Map<string, Item<unknown>[]>();
  /** Each step waits for the one before, so that fast keys act on what was shown. */
  private queue: Promise<unknown> = Promise.resolve();
  private drawing?: AbortController;
  private readonly comment = byId<HTMLTextAreaElement>("comment");
  private readonly settings = byId<HTMLFormElement>("settings");

  constructor(
    private readonly building: Building,
    private readonly project: () => Project,
    private readonly onChange: () => void,
    private readonly report: (error: Error) => void,
  ) {
    byId("accept").onclick = () => this.judge({ status: "accepted" });
    byId("reopen").onclick = () => this.judge({ status: "open" });
    this.comment.value = state.comment ?? "";
    this.comment.oninput = () => remember({ comment: this.comment.value });
    this.comment.onkeydown = (event) => {
      if (event.key === "Escape") this.comment.blur();
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      this.comment.blur();
      this.sendComment();
    };
    this.settings.onsubmit = (event) => event.preventDefault();
    for (const column of SETTINGS) {
      const input = this.input(column);
      input.onchange = () => this.edit(column, input.value);
      input.onkeydown = (event) => {
        if (event.key === "Enter") input.blur();
      };
    }
  }

  private input(column: string): HTMLInputElement {
    return this.settings.elements.namedItem(column) as HTMLInputElement;
  }

  private later(step: () => Promise<void>): void {
    this.queue = this.queue.then(step).catch(this.report);
  }

  show(group: Group | undefined, flies = true): void {
    // What was typed belongs to the group that it was typed for.
    if (this.group && this.group.id !== group?.id) this.sendComment();
    if (group?.id !== state.group) this.only = undefined;
    [this.group, byId("verdict").hidden] = [group, !group];
    remember({ group: group?.id, finding: this.only });
    this.drawing?.abort();
    this.building.finding.empty();
    this.building.involved.clear();
    byId("members").replaceChildren();
    this.listed = [];
    this.describeScope();
    if (!group) {
      this.building.paint();
      return;
    }
    for (const column of SETTINGS) this.input(column).value = group[column] ?? "";
    this.later(async () => {
      this.detail = await ask<Detail>(`findings/${group.id}`);
      update(group, this.detail);
      if (this.group !== group) return;
      if (!this.detail.findings.some((own) => own.id === this.only)) this.only = undefined;
      this.list();
      this.draw(this.detail.findings, flies).catch(this.report);
    });
  }

  judge(verdict: { status?: string; comment?: string }): void {
    const [group, finding] = [this.group, this.only];
    if (!group) return;
    if (verdict.status) this.sendComment();
    this.later(async () => {
      const shown = this.detail?.shown ?? "";
      const detail = await ask<Detail>("findings", { group: group.id, finding, shown, ...verdict }).catch((error) => {
        throw verdict.comment ? this.keepComment(verdict.comment, error, group, finding) : error;
      });
      // A comment must not make a change count as seen.
      this.detail = { ...detail, shown };
      update(group, detail);
      if (this.group === group) this.list();
      this.onChange();
    });
  }

  /** A comment that was not stored goes back into the box, or into the error if the box is another's by now. */
  private keepComment(comment: string, error: Error, group: Group, finding?: string): Error {
    if (this.group !== group || this.only !== finding || this.comment.value)
      return new Error(`${error.message} This comment on "${group.title}" was not stored: ${comment}`);
    this.comment.value = comment;
    remember({ comment });
    return error;
  }

  private sendComment(): void {
    const comment = this.comment.value;
    this.comment.value = "";
    remember({ comment: undefined });
    if (comment.trim()) this.judge({ comment });
  }

  private edit(column: (typeof SETTINGS)[number], value: string): void {
    const { group } = this;
    if (!group) return;
    this.later(async () => {
      try {
        Object.assign(group, {
          [column]: (await ask<{ value: string | null }>("groups", { group: group.id, column, value })).value,
        });
      } finally {
        if (this.group === group && document.activeElement !== this.input(column))
          this.input(column).value = group[column] ?? "";
      }
      this.onChange();
    });
  }

  /** Says what a verdict would cover. */
  describeScope(): void {
    const { group, listed, only } = this;
    if (!group) return;
    const finding = listed.find((own) => own.id === only);
    const covered = finding ? [{ ...finding, count: 1 }] : group.parts;
    const outside = countOf(covered.filter((part) => !passesFilters(part)));
    const scope = [only ? "this finding alone; click it again for the group" : counted(group.count, "finding")];
    if (!only && listed.length && listed.length < group.count) scope.push(`the worst ${listed.length} are listed`);
    byId("scope").textContent = scope.join("; ");
    byId("outside").textContent = outside ? `A verdict covers ${counted(outside, "finding")} outside the filter.` : "";
  }

  private list(): void {
    const { detail, only, group } = this;
    if (!detail || !group) return;
    const line = (finding: Finding) => {
      const texts = [finding.a, finding.b, finding.storey, finding.size, finding.note].map((text) =>
        make("td", { title: text ?? "" }, text ?? ""),
      );
      const row = make("tr", { onclick: () => this.narrow(finding) }, make("td", {}, badge(finding.status)), ...texts);
      row.ariaSelected = String(finding.id === only);
      return row;
    };
    byId("members").replaceChildren(make("tbody", {}, ...detail.findings.map(line)));
    this.listed = detail.findings;
    this.describeScope();
    const events = detail.history.filter((own) => !only || own.findings.some((id) => id === null || id === only));
    const event = ({ at, kind, author, text, findings }: Detail["history"][number]) => {
      const share =
        !only && findings[0] && findings.length < group.count ? ` (${findings.length} of ${group.count})` : "";
      const when = new Date(at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
      return make("p", {}, make("small", {}, `${when}, ${author}: ${KINDS[kind] ?? kind}${share} `), text ?? "");
    };
    // Without a history, the comments are all there is.
    const comments = new Set(events.length ? [] : detail.findings.flatMap((own) => own.comment ?? []));
    byId("comments").replaceChildren(...events.map(event), ...[...comments].map((text) => make("p", {}, text)));
  }

  private narrow(finding: Finding): void {
    this.sendComment();
    this.only = this.only === finding.id ? undefined : finding.id;
    remember({ finding: this.only });
    this.list();
    const { building, only } = this;
    const elements = [finding.a_id, finding.b_id].map((id) => building.catalog.byId.get(id ?? ""));
    building.flyTo(
      only ? (this.spots.get(only) ?? building.itemsOf(...elements)) : [...this.spots.values()].flat(),
      0.6,
    );
  }

  /** Each element is drawn once, however many findings it has. */
  private async draw(findings: Finding[], flies: boolean): Promise<void> {
    const { building } = this;
    const involve = (id: string | null, color: Rgba) => {
      const element: Element | undefined = building.catalog.byId.get(id ?? "");
      if (element) building.involved.set(element, color);
    };
    for (const finding of findings) involve(finding.b_id, SIDES[1]);
    for (const finding of findings) involve(finding.a_id, SIDES[0]);
    building.paint();
    this.drawing = new AbortController();
    const [{ signal }, rows] = [this.drawing, [] as Row[]];
    await stream("query", { sql: spotsOf(this.project(), findings.slice(0, DRAWN)) }, (row) => rows.push(row), {
      signal,
    });
    if (signal.aborted) return;
    this.spots = new Map();
    for (const { cells, shapes } of rows) {
      const finding = findings.find((own) => own.id === cells[0]);
      const meaning = {
        element: building.catalog.byId.get(finding?.a_id ?? ""),
        onPick: () => finding && this.only !== finding.id && this.narrow(finding),
      };
      const items = shapes.map((shape) => building.finding.append(shape, shape.column === 2 ? MARK : RED, meaning));
      this.spots.set(
        cells[0] ?? "",
        items.filter((_, at) => shapes[at]?.column !== 3),
      );
    }
    building.finding.flush();
    if (flies) building.uncover([...this.spots.values()].flat());
    if (flies) building.flyTo([...this.spots.values()].flat(), 1);
  }
}

function update(group: Group, { status, parts }: Detail): void {
  if (status) Object.assign(group, { status, parts, count: countOf(parts) });
}

/** The point of each, what its rule has marked, and else what its elements have in common. */
function spotsOf({ table, findings: stored, is_outdated }: Project, findings: Finding[]): string {
  const common = is_outdated
    ? "NULL"
    : "CASE WHEN mark IS NULL AND kind(b.shape) = 'solid' THEN clip(a.shape, b.shape) END";
  return `SELECT f.id, point, mark::body, ${common}
          FROM (SELECT *, (to_jsonb(f) ->> 'seen')::jsonb ->> 'mark' AS mark FROM ${stored} f WHERE id = ANY ('{${findings.map((own) => own.id)}}')) f
          LEFT JOIN ${table} a ON a.id = a_id LEFT JOIN ${table} b ON b.id = b_id`;
}

export function badge(name: string): HTMLElement {
  return make("span", { className: `badge ${name}` }, name);
}
