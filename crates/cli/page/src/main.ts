import { Building } from "./building";
import { showDetails } from "./details";
import { byId } from "./dom";
import { FindingsPanel } from "./findings";
import { ask, Failure } from "./server";
import { SqlPanel } from "./sql";

interface Project {
  database: string;
  table: string | null;
  findings: string | null;
  is_outdated: boolean;
}

const RETRY_MILLISECONDS = 1000;
const pause = () => new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));

function announce(text: string | null): void {
  Object.assign(byId("banner"), { hidden: !text, textContent: text });
}

function report(error: Error): void {
  if (!(error instanceof Failure && error.isLost)) announce(error.message);
}

/** Tries until the connection is back. */
async function persist<Result>(work: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Failure && error.isLost)) throw error;
      await pause();
    }
  }
}

function members({ table, findings, is_outdated }: Project, group: string): string {
  const common = is_outdated ? "NULL" : "CASE WHEN kind(b.shape) = 'solid' THEN clip(a.shape, b.shape) END";
  return `SELECT a_name, b_name, CASE WHEN relation IS NULL THEN round(size::numeric, 4)::text ELSE round(size * 1000) || ' mm' END,
                 note, point, a.shape, b.shape, ${common}
          FROM ${findings} f LEFT JOIN ${table} a ON a.id = a_id LEFT JOIN ${table} b ON b.id = b_id
          WHERE group_id = '${group}' AND status <> 'resolved' ORDER BY size DESC LIMIT 200`;
}

async function start(): Promise<void> {
  let isLost = false;
  window.addEventListener("connectionlost", async () => {
    if (isLost) return;
    isLost = true;
    announce("The connection to the database is lost. Trying again…");
    await pause();
    await persist(() => ask("project")).then(() => announce(null), report);
    isLost = false;
  });
  let project = await persist(() => ask<Project>("project"));
  byId("database").textContent = project.database;
  if (project.is_outdated) announce("Some examples need newer functions: run ALTER EXTENSION pgbody UPDATE.");
  const building = new Building();
  const goTo = (id: string) => {
    building.chooseElement(id);
    building.onPick(id);
  };
  building.onPick = (id) => showDetails(id, goTo);
  new SqlPanel(building, project.table ?? "elements");
  const findings = new FindingsPanel(building, (group) => members(project, group), report);
  const showPanel = (shown: string) => {
    for (const name of ["sql", "findings"]) {
      byId(`${name}-panel`).hidden = name !== shown;
      byId(`show-${name}`).ariaPressed = String(name === shown);
    }
  };
  byId("show-sql").onclick = () => showPanel("sql");
  byId("show-findings").onclick = async () => {
    showPanel("findings");
    project = await persist(() => ask<Project>("project"));
    await findings.load().catch(report);
  };
  byId("empty").hidden = (await persist(() => building.load())) > 0;
}

start().catch(report);
