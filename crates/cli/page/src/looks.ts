// Views from the top and the sides, and the plan of each storey.

import { Vector3 } from "three";
import type { Building } from "./building";
import { byId } from "./dom";
import type { Section } from "./section";
import { remember, state } from "./state";

const PERSPECTIVE = "Perspective";
const PLAN = "Plan: ";
/** Toward the eye. The top leans a hair to the south, so that north is up. */
const TOP = new Vector3(0, -1e-4, 1);
const SIDES: Record<string, Vector3> = {
  [PERSPECTIVE]: new Vector3(14, -20, 13),
  Top: TOP,
  South: new Vector3(0, -1, 0),
  East: new Vector3(1, 0, 0),
  North: new Vector3(0, 1, 0),
  West: new Vector3(-1, 0, 0),
};
/** In metres: how high over its floor a plan is cut. */
const CUT = 1.2;

export function offerLooks(building: Building, section: Section): void {
  const [choice, { view }] = [byId<HTMLSelectElement>("look"), building];
  const names = [...Object.keys(SIDES), ...building.storeys.map(([name]) => PLAN + name)];
  choice.replaceChildren(...names.map((name) => new Option(name, name)));
  choice.value = names.find((name) => name === state.look) ?? PERSPECTIVE;
  view.isParallel = choice.value !== PERSPECTIVE;
  const floorOfPlan = () => {
    const floor = building.storeys.find(([name]) => PLAN + name === choice.value)?.[1];
    building.floorOfPlan = floor ?? Number.NEGATIVE_INFINITY;
    building.paint();
    return floor;
  };
  floorOfPlan();
  building.onCovered = () => {
    if (choice.value.startsWith(PLAN)) choice.value = "Top";
    remember({ look: choice.value });
    floorOfPlan();
    section.set(undefined);
  };
  choice.onchange = () => {
    const floor = floorOfPlan();
    if (floor !== undefined) section.set([2, floor + CUT]);
    else if (state.look?.startsWith(PLAN)) section.set(undefined);
    remember({ look: choice.value });
    [view.isParallel, view.isSteered] = [choice.value !== PERSPECTIVE, true];
    view.flyTo(building.bounds(), true, SIDES[choice.value] ?? TOP);
  };
  byId("fit").onclick = () => view.flyTo(building.bounds());
}
