// One group of findings: its members in the building, its history, and what is decided about it.

import type { Building, Meaning } from "./building";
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
/** Of so many findings, what their elements have in common is drawn unasked. */
const CLIPPED = 100;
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
  /** The point and the mark of each finding. */
  private spots = new Map<string, Item<unknown>[]>();
  /** The findings whose overlap has been asked for. */
  private clipped = new Set<string>();
  /** Each step waits for the one before, so that fast keys act on what was shown. */
  private queue: Promise<unknown> = Promise.resolve();
  private drawing = new AbortController();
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
    this.drawing.abort();
    [this.drawing, this.spots, this.clipped] = [new AbortController(), new Map(), new Set()];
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
      this.draw(group, flies).catch(this.report);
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
    if (!only && group.count > CLIPPED) scope.push(`overlaps are drawn for the worst ${CLIPPED}, and on a click`);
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
    this.drawOverlaps([finding]).catch(this.report);
    const elements = [finding.a_id, finding.b_id].map((id) => building.catalog.byId.get(id ?? ""));
    building.flyTo(
      only ? (this.spots.get(only) ?? building.itemsOf(...elements)) : [...this.spots.values()].flat(),
      0.6,
    );
  }

  private meaningOf(id: string | null | undefined, elementId: string | null | undefined): Meaning {
    const onPick = () => {
      const finding = this.listed.find((own) => own.id === id);
      if (finding && this.only !== id) this.narrow(finding);
    };
    return { element: this.building.catalog.byId.get(elementId ?? ""), onPick };
  }

  /** Each element is drawn once, however many findings it has. */
  private involve(ids: (string | null | undefined)[], color: Rgba): void {
    for (const id of ids) {
      const element = this.building.catalog.byId.get(id ?? "");
      if (element) this.building.involved.set(element, color);
    }
  }

  private async draw(group: Group, flies: boolean): Promise<void> {
    const [{ building }, { signal }, rows] = [this, this.drawing, [] as Row[]];
    const { cap } = await stream("query", { sql: spotsOf(this.project(), group) }, (row) => rows.push(row), { signal });
    if (signal.aborted) return;
    if (cap) this.report(new Error(`Only the worst ${rows.length} findings are marked: a query is cut off at ${cap}.`));
    const column = (number: number) => rows.map(({ cells }) => cells[number]);
    this.involve(column(2), SIDES[1]);
    this.involve(column(1), SIDES[0]);
    for (const { cells, shapes } of rows) {
      const meaning = this.meaningOf(cells[0], cells[1]);
      const items = shapes.map((shape) => building.finding.append(shape, shape.column === 4 ? MARK : RED, meaning));
      this.spots.set(cells[0] ?? "", items);
    }
    building.finding.flush();
    if (flies) building.uncover([...this.spots.values()].flat());
    if (flies) building.flyTo([...this.spots.values()].flat(), 1);
    await this.drawOverlaps(this.listed.filter((own, rank) => rank < CLIPPED || own.id === this.only));
  }

  private async drawOverlaps(findings: Finding[]): Promise<void> {
    const ids = findings.map((own) => own.id).filter((id) => !this.clipped.has(id));
    if (!ids.length || this.project().is_outdated) return;
    for (const id of ids) this.clipped.add(id);
    const [{ finding }, { signal }, rows] = [this.building, this.drawing, [] as Row[]];
    await stream("query", { sql: overlapsOf(this.project(), ids) }, (row) => rows.push(row), { signal });
    if (signal.aborted) return;
    for (const { cells, shapes } of rows)
      for (const shape of shapes) finding.append(shape, RED, this.meaningOf(cells[0], cells[1]));
    finding.flush();
  }
}

function update(group: Group, { status, parts }: Detail): void {
  if (status) Object.assign(group, { status, parts, count: countOf(parts) });
}

/** The tables of release 0.2.0 lack the column. */
const STORED_MARK = "(to_jsonb(f) ->> 'seen')::jsonb ->> 'mark'";

/** The point of each finding, and what its rule has marked. */
function spotsOf({ findings }: Project, group: Group): string {
  return `SELECT id, a_id, b_id, point, (${STORED_MARK})::body FROM ${findings} f
          WHERE group_id = '${group.id}' AND status <> 'resolved' ORDER BY size DESC NULLS LAST, id`;
}

/** What the elements have in common, where the rule has marked nothing. */
function overlapsOf({ table, findings }: Project, ids: string[]): string {
  return `SELECT f.id, a_id, clip(a.shape, b.shape)
          FROM ${findings} f JOIN ${table} a ON a.id = a_id JOIN ${table} b ON b.id = b_id
          WHERE f.id = ANY ('{${ids}}') AND ${STORED_MARK} IS NULL AND kind(b.shape) = 'solid'`;
}

export function badge(name: string): HTMLElement {
  return make("span", { className: `badge ${name}` }, name);
}
