// The section plane. The server cuts the elements, and what it returns fills the cut.

import { Vector3 } from "three";
import type { Building } from "./building";
import { byId } from "./dom";
import { type Project, type Row, stream } from "./server";
import { remember, type state } from "./state";

/** In metres: how far behind the plane the filling lies, so that the plane does not cut it away. */
const BEHIND = 0.002;

export class Section {
  private readonly axis = byId<HTMLSelectElement>("section-axis");
  private readonly inputs = ["section", "section-height"].map((id) => byId<HTMLInputElement>(id));
  private asking?: AbortController;

  constructor(
    private readonly building: Building,
    private readonly project: Project,
    private readonly report: (error: Error) => void,
  ) {
    this.axis.oninput = () => {
      const axis = Number(this.axis.value);
      const middle = building
        .bounds()
        .getCenter(new Vector3())
        .add(building.space.origin ?? new Vector3());
      this.set(this.axis.value === "" ? undefined : [axis, middle.getComponent(axis)]);
    };
    for (const input of this.inputs) {
      const move = (isFinal: boolean) => {
        if (Number.isFinite(input.valueAsNumber))
          this.set([Number(this.axis.value), input.valueAsNumber], isFinal, input);
      };
      [input.oninput, input.onchange] = [() => move(input.type === "number"), () => move(true)];
    }
  }

  /** The near side goes, as it is seen at first: from the south-east and above. */
  set(section: typeof state.section, isFilled = true, source?: HTMLInputElement): void {
    const { space, caps, view } = this.building;
    const [axis, place] = section ? [section[0], Number(section[1].toFixed(3))] : [2, 0];
    const normal = new Vector3().setComponent(axis, section ? (axis === 1 ? -1 : 1) : 0);
    const origin = (space.origin ?? new Vector3()).getComponent(axis);
    remember({ section: section && [axis, place] });
    [this.axis.value, byId("section-place").hidden] = [section ? String(axis) : "", !section];
    const { min, max } = this.building.bounds();
    for (const input of this.inputs.filter((own) => own !== source)) {
      if (input.type === "range")
        [input.min, input.max] = [min, max].map((end) => (end.getComponent(axis) + origin).toFixed(2)) as [
          string,
          string,
        ];
      input.value = place.toFixed(2);
    }
    space.section.value.set(normal.x, normal.y, normal.z, section ? (place - origin) * normal.getComponent(axis) : 1);
    this.asking?.abort();
    caps.empty();
    view.redraw();
    this.building.countHidden();
    if (section && isFilled && !this.project.is_outdated)
      this.fill(axis, place - BEHIND * normal.getComponent(axis)).catch(this.report);
  }

  private async fill(axis: number, place: number): Promise<void> {
    const { caps, catalog } = this.building;
    const vector = (own: number, others: number) => [0, 1, 2].map((at) => (at === axis ? own : others)).join(", ");
    const sql = `SELECT id, section(shape, make_point(${vector(place, 0)}), ${vector(1, 0)}) FROM ${this.project.table}
                 WHERE shape && make_aabb(${vector(place, -1e12)}, ${vector(place, 1e12)}) AND kind(shape) = 'solid'`;
    this.asking = new AbortController();
    const { signal } = this.asking;
    const rows: Row[] = [];
    await stream("query", { sql }, (row) => rows.push(row), { signal });
    if (signal.aborted) return;
    for (const { cells, shapes } of rows)
      for (const shape of shapes) caps.append(shape, [0, 0, 0, 255], { element: catalog.byId.get(cells[0] ?? "") });
    caps.flush();
  }
}
