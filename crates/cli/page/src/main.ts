import { Building } from "./building";
import { showDetails } from "./details";
import { byId, counted, make } from "./dom";
import { FindingsPanel } from "./findings";
import { offerLooks } from "./looks";
import { Ruler } from "./ruler";
import { Section } from "./section";
import { ask, Failure, type Project } from "./server";
import { SqlPanel } from "./sql";
import { remember, state, write } from "./state";
import { Tree } from "./tree";

const RETRY_MILLISECONDS = 1000;
const pause = () => new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));

function announce(text: string | null): void {
  const banner = byId("banner");
  banner.hidden = !text;
  banner.replaceChildren(text ?? "", make("button", { title: "Close", onclick: () => announce(null) }, "×"));
}

function report(error: Error): void {
  if (!(error instanceof Failure && error.lost)) announce(error.message);
}

/** Tries until the connection is back. */
async function persist<Result>(work: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Failure && error.lost)) throw error;
      await pause();
    }
  }
}

function watchConnection(): void {
  let isLost = false;
  window.addEventListener("connectionlost", async (event) => {
    const isProgram = (event as CustomEvent).detail === "program";
    announce(
      isProgram
        ? "pgbody serve has stopped. Start it again, and open the address that it prints."
        : "The connection to the database is lost. Trying again…",
    );
    if (isLost) return;
    isLost = true;
    await pause();
    await persist(() => ask("project")).then(() => announce(null), report);
    isLost = false;
  });
}

/** The tree, the card of facts and the ruler, which all act on what is picked. */
function connectTools(building: Building, project: Project): Tree {
  const { catalog } = building;
  const ruler = new Ruler(building, project);
  const goTo = (id: string) => {
    building.choose(building.itemsOf(catalog.byId.get(id)));
    if (ruler.isOn) building.onPick(catalog.byId.get(id));
    else showDetails(id, actions);
  };
  const close = () => {
    building.choose([]);
    showDetails(null, actions);
  };
  const actions = { goTo, close, switch: catalog.switch.bind(catalog) };
  building.onPick = (element) => {
    if (ruler.isOn && element) ruler.take(element).catch(report);
    showDetails(ruler.isOn ? null : (element?.id ?? null), actions);
  };
  const tree = new Tree(catalog, goTo);
  building.onSwitch = () => tree.refresh();
  const showTree = (isShown: boolean) => {
    [byId("tree").hidden, byId("show-tree").ariaPressed] = [!isShown, String(isShown)];
    remember({ tree: isShown || undefined });
  };
  showTree(state.tree ?? false);
  byId("show-tree").onclick = () => showTree(!state.tree);
  byId("show-all").onclick = () => catalog.showAll();
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.defaultPrevented) return;
    ruler.switch(false);
    close();
  });
  return tree;
}

async function start(): Promise<void> {
  watchConnection();
  const project = await persist(() => ask<Project>("project"));
  byId("database").textContent = project.database;
  if (project.is_outdated)
    announce("Some of this page needs newer functions: run pgbody upgrade, or ALTER EXTENSION pgbody UPDATE.");
  const building = new Building();
  const tree = connectTools(building, project);
  const loaded = persist(() => building.load(project.storeys));
  const [sql, findings] = [new SqlPanel(building, project, loaded), new FindingsPanel(building, project, report)];
  const showPanel = async (shown: string, flies: boolean) => {
    for (const name of ["sql", "findings"])
      [byId(`${name}-panel`).hidden, byId(`show-${name}`).ariaPressed] = [name !== shown, String(name === shown)];
    remember({ panel: shown });
    document.body.dataset.panel = shown;
    building.light(shown === "sql" ? building.result : building.finding);
    building.onPick(undefined);
    if (shown === "findings") await loaded.then(() => findings.load(flies)).catch(report);
    else if (flies) building.flyTo(building.result.items);
  };
  byId("show-sql").onclick = () => showPanel("sql", true);
  byId("show-findings").onclick = () => showPanel("findings", true);
  byId("link").onclick = () =>
    navigator.clipboard?.writeText(write()).catch(() => {}) ?? announce("The address of this page is the link.");
  showPanel(state.panel === "findings" ? "findings" : "sql", state.camera === undefined);
  const resumed = sql.resume();
  await Promise.all([loaded, persist(() => sql.prepare())]);
  const section = new Section(building, project, report);
  offerLooks(building, section);
  section.set(state.section);
  tree.build();
  const { length } = building.catalog.elements;
  [byId("progress").textContent, byId("empty").hidden] = [counted(length, "element"), length > 0];
  await resumed;
}

start().catch(report);
