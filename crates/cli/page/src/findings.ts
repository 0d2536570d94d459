// The list of the groups that `pgbody check` has found, and its filters.

import type { Building } from "./building";
import { byId, byName, counted, make } from "./dom";
import { countOf, FINDING_FILTERS, isAccepted, passesFilters } from "./filters";
import { badge, type Group, GroupPane } from "./group";
import { List } from "./list";
import { ask, download, newToken, type Project } from "./server";
import { remember, state } from "./state";

const NOBODY = "(nobody)";
const FILTERS: Record<string, (group: Group) => (string | null)[]> = {
  severity: (group) => [group.severity],
  ...Object.fromEntries(
    FINDING_FILTERS.map(([name, valuesOf]) => [name, (group: Group) => group.parts.flatMap(valuesOf)]),
  ),
  assignee: (group) => [group.assignee ?? NOBODY],
};

export class FindingsPanel {
  private groups: Group[] = [];
  private readonly list = new List<Group>(byId("groups"), (group) => this.line(group));
  private readonly form = byId<HTMLFormElement>("filters");
  private readonly pane: GroupPane;
  /** Of a download that is under way. */
  private token?: string;

  constructor(
    building: Building,
    private project: Project,
    private readonly report: (error: Error) => void,
  ) {
    this.pane = new GroupPane(
      building,
      () => this.project,
      () => this.changed(),
      report,
    );
    const keys: Record<string, () => unknown> = {
      ArrowDown: () => this.step(1),
      ArrowUp: () => this.step(-1),
      j: () => this.step(1),
      k: () => this.step(-1),
      a: () => this.pane.judge({ status: "accepted" }),
      o: () => this.pane.judge({ status: "open" }),
      c: () => byId("comment").focus(),
    };
    document.addEventListener("keydown", (event) => {
      const isTyping = (event.target as Element).matches("textarea, input, select");
      const action = keys[event.key];
      if (!action || isTyping || byId("findings-panel").hidden || event.ctrlKey || event.metaKey || event.altKey)
        return;
      event.preventDefault();
      action();
    });
    const search = Object.assign(make("input"), {
      type: "search",
      name: "search",
      placeholder: "Search",
      ariaLabel: "Search",
    });
    search.value = state.filters?.search ?? "";
    this.form.append(
      ...Object.keys(FILTERS).map((name) => Object.assign(make("select"), { name, ariaLabel: name })),
      search,
    );
    this.form.onsubmit = (event) => event.preventDefault();
    this.form.oninput = ({ target }) => {
      const { name, value } = target as HTMLInputElement;
      remember({ filters: { ...state.filters, [name]: value } });
      this.filter();
      if (target !== search) (target as HTMLElement).blur();
    };
    byId("bcf").onclick = () => this.download().catch(report);
  }

  async load(flies: boolean): Promise<void> {
    [this.project, this.groups] = await Promise.all([ask<Project>("project"), ask<Group[]>("findings")]);
    const current = this.groups.find((group) => group.id === state.group);
    this.pane.show(current, flies);
    this.offerFilters();
    this.filter();
    if (current) this.list.reveal(current);
  }

  private offerFilters(): void {
    for (const [name, valuesOf] of Object.entries(FILTERS)) {
      const [choice, chosen] = [this.form.elements.namedItem(name) as HTMLSelectElement, state.filters?.[name] ?? ""];
      const values = [...new Set([...this.groups.flatMap(valuesOf), chosen])].flatMap((own) => own || []).sort(byName);
      choice.replaceChildren(new Option(`any ${name}`, ""), ...values.map((value) => new Option(value, value)));
      choice.value = chosen;
    }
  }

  private filtered(): Group[] {
    const { search = "", ...chosen } = state.filters ?? {};
    const words = search.toLowerCase().split(/\s+/);
    const fits = (group: Group) =>
      Object.entries(FILTERS).every(([name, valuesOf]) => !chosen[name] || valuesOf(group).includes(chosen[name])) &&
      group.parts.some(passesFilters) &&
      words.every((word) => `${group.number} ${group.title}`.toLowerCase().includes(word));
    return this.groups.filter(fits);
  }

  private filter(): void {
    this.list.show(this.filtered());
    if (this.pane.group && !this.list.entries.includes(this.pane.group)) this.pane.show(undefined);
    this.pane.describeScope();
    this.count();
  }

  /** A group stays in the list when a verdict takes it out of the filter, so that the next key goes on from there. */
  private changed(): void {
    this.offerFilters();
    this.list.show();
    this.count();
  }

  private count(): void {
    const { entries } = this.list;
    const parts = entries.flatMap((group) => group.parts.filter(passesFilters));
    const pending = entries.filter((group) => group.parts.some((part) => passesFilters(part) && !isAccepted(part)));
    const of = (severity: string) => `${pending.filter((group) => group.severity === severity).length} ${severity}`;
    const all = counted(this.groups.length, "group");
    const groups = entries.length < this.groups.length ? `${entries.length} of ${all}` : all;
    const accepted = `${countOf(parts.filter(isAccepted)).toLocaleString("en")} accepted`;
    byId("totals").textContent = this.groups.length
      ? `${groups}, ${counted(countOf(parts), "finding")}, ${accepted}. Groups to do: ${["critical", "major", "minor"].map(of).join(", ")}.`
      : "There are no findings. Run pgbody check, and come back here.";
    byId<HTMLButtonElement>("bcf").disabled = !this.filtered().length;
  }

  private step(way: number): void {
    const { entries } = this.list;
    const next = entries[(this.pane.group ? entries.indexOf(this.pane.group) : -1) + way];
    if (next) this.choose(next);
  }

  private choose(group: Group): void {
    this.pane.show(group);
    this.list.show();
    this.list.reveal(group);
  }

  private line(group: Group): HTMLElement {
    const accepted = countOf(group.parts.filter(isAccepted));
    const facts = [
      group.number && `No. ${group.number}`,
      counted(group.count, "finding"),
      accepted > 0 && accepted < group.count && `${accepted} accepted`,
      group.assignee,
      group.priority,
      group.due,
      group.rules.join(", "),
    ];
    const line = make(
      "div",
      { className: "group", onclick: () => this.choose(group) },
      make("p", { title: group.title }, badge(group.severity), " ", group.title),
      make("p", {}, badge(group.status), " ", make("small", {}, facts.filter(Boolean).join(" · "))),
    );
    return Object.assign(line, { role: "option", ariaSelected: String(group === this.pane.group) });
  }

  /** A second click cancels it. */
  private async download(): Promise<void> {
    if (this.token) {
      await ask("cancel", { token: this.token });
      return;
    }
    [this.token, byId("bcf").textContent] = [newToken(), "Cancel BCF"];
    const content = { groups: this.filtered().map((group) => group.id), token: this.token };
    await download("bcf", content, "findings.bcf").catch(this.report);
    [this.token, byId("bcf").textContent] = [undefined, "Download BCF"];
  }
}
