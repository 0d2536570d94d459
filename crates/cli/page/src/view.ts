// The camera, drawing and picking.

import {
  type Box3,
  type Camera,
  OrthographicCamera,
  PerspectiveCamera,
  Sphere,
  Vector2,
  Vector3,
  WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { EDGES, type Item, type Layer, PICKING, type Space } from "./layer";
import { type Point, remember, state } from "./state";

const FLIGHT_MILLISECONDS = 350;
/** Edges are drawn once the camera has rested for so long. */
const REST_MILLISECONDS = 120;

export class View {
  /** The building first. Each is drawn after the other, so that what has faded does not veil a result. */
  layers: Layer<unknown>[] = [];
  /** Whether the user has moved the camera, or asked for something. */
  isSteered = state.camera !== undefined;
  /** Whether more is about to come, so that edges can wait. */
  isHurried = false;
  isParallel = false;
  /** Around all that there is to see. */
  readonly extent = new Sphere(new Vector3(), 10);
  private readonly renderer: WebGLRenderer;
  private readonly camera = new PerspectiveCamera(35);
  private readonly controls: OrbitControls;
  /** For each pixel, the number of the element that is seen there. */
  private readonly owners = new WebGLRenderTarget();
  private isDue = false;
  private rest?: number;
  private flight?: { start: number; from: [Vector3, Vector3]; to: [Vector3, Vector3] };
  private remembered = state.camera;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly space: Space,
  ) {
    this.renderer = new WebGLRenderer({ canvas, antialias: false, alpha: true });
    this.renderer.autoClear = this.renderer.info.autoReset = false;
    this.camera.up.set(0, 0, 1);
    this.camera.position.set(14, -20, 13);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.redraw());
    this.controls.addEventListener("start", () => {
      [this.isSteered, this.flight] = [true, undefined];
    });
    new ResizeObserver(() => {
      this.renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
      this.camera.aspect = canvas.clientWidth / Math.max(canvas.clientHeight, 1);
      this.redraw();
    }).observe(canvas);
  }

  /** Goes to where the address says, once it is known where that is. */
  resume(): void {
    const { remembered, space } = this;
    if (!remembered || !space.origin) return;
    this.camera.position.fromArray(remembered[0]).sub(space.origin);
    this.controls.target.fromArray(remembered[1]).sub(space.origin);
    [this.remembered, this.flight] = [undefined, undefined];
    this.controls.update();
  }

  redraw(): void {
    this.canvas.dataset.settled = "false";
    if (!this.isDue) requestAnimationFrame(() => this.draw());
    this.isDue = true;
  }

  /** A parallel view shows as much as the other does at the place that it looks at. */
  private eye(): PerspectiveCamera | OrthographicCamera {
    const { camera, extent } = this;
    const distance = camera.position.distanceTo(this.controls.target);
    // The narrower the range of depths, the better a thin roof is told from what lies under it.
    const ahead = camera.getWorldDirection(new Vector3()).dot(extent.center.clone().sub(camera.position));
    const [near, far] = [ahead - 1.1 * extent.radius - 1, ahead + 1.1 * extent.radius + 1];
    Object.assign(camera, { near: Math.max(near, distance / 50), far: Math.max(far, distance) });
    camera.updateProjectionMatrix();
    if (!this.isParallel) return camera.clone();
    const half = distance * Math.tan((camera.fov * Math.PI) / 360);
    const eye = new OrthographicCamera(-half * camera.aspect, half * camera.aspect, half, -half, near, far);
    eye.position.copy(camera.position);
    eye.quaternion.copy(camera.quaternion);
    return eye;
  }

  private draw(): void {
    const { camera, controls, flight, renderer } = this;
    if (flight) {
      const share = Math.min(1, (performance.now() - flight.start) / FLIGHT_MILLISECONDS);
      const eased = share * share * (3 - 2 * share);
      camera.position.lerpVectors(flight.from[0], flight.to[0], eased);
      controls.target.lerpVectors(flight.from[1], flight.to[1], eased);
      controls.update();
      if (share === 1) this.flight = undefined;
    }
    renderer.info.reset();
    this.resolve(1);
    this.drawLayers(this.eye(), false);
    this.canvas.dataset.calls = String(renderer.info.render.calls);
    this.canvas.dataset.flying = String(Boolean(this.flight));
    this.isDue = false;
    clearTimeout(this.rest);
    if (this.flight) this.redraw();
    else if (!this.isHurried) this.rest = setTimeout(() => this.settle(), REST_MILLISECONDS);
  }

  /** A picture at rest is smoothed by drawing it larger. With multisampling, software WebGL lets hidden slivers through. */
  private resolve(ratio: number): void {
    if (this.renderer.getPixelRatio() !== ratio) this.renderer.setPixelRatio(ratio);
  }

  private drawLayers(eye: Camera, hasEdges: boolean): void {
    this.renderer.clear();
    for (const [number, layer] of this.layers.entries()) {
      if (hasEdges || number > 0) eye.layers.enable(EDGES);
      this.renderer.render(layer, eye);
    }
  }

  /** Depth alone would let the edges of what lies close under a roof show through it, so only those of what is seen are drawn. */
  private settle(): void {
    const { renderer, owners, space, layers } = this;
    if (this.isDue || !layers[0]) return;
    this.resolve(2);
    owners.setSize(...renderer.getDrawingBufferSize(new Vector2()).toArray());
    space.owners.value = null;
    this.drawNumbers(layers[0], this.eye(), owners, 255);
    space.owners.value = owners.texture;
    this.drawLayers(this.eye(), true);
    this.canvas.dataset.settled = "true";
    if (this.isSteered && space.origin && !this.remembered) {
      const absolute = (own: Vector3) =>
        own
          .clone()
          .add(space.origin ?? own)
          .toArray()
          .map((value) => Number(value.toFixed(5))) as Point;
      remember({ camera: [absolute(this.camera.position), absolute(this.controls.target)] });
    }
  }

  /** Each body with its number as its color. */
  private drawNumbers(layer: Layer<unknown>, eye: Camera, target: WebGLRenderTarget, leastOpacity: number): void {
    eye.layers.set(PICKING);
    layer.leastOpacity.value = (leastOpacity - 0.5) / 255;
    this.renderer.setRenderTarget(target);
    this.renderer.clear();
    this.renderer.render(layer, eye);
    this.renderer.setRenderTarget(null);
  }

  /** From the same side as now, or from where `toward` points. */
  flyTo(bounds: Box3, atOnce = false, toward?: Vector3): void {
    if (bounds.isEmpty()) return;
    const { camera, controls } = this;
    const { center, radius } = bounds.getBoundingSphere(new Sphere());
    const halfAngle = Math.atan(Math.tan((camera.fov * Math.PI) / 360) * Math.min(1, camera.aspect));
    const [eye, target] = this.flight?.to ?? [camera.position, controls.target];
    const back = (toward?.clone() ?? eye.clone().sub(target)).setLength((radius || 0.5) / Math.sin(halfAngle));
    const start = performance.now() - (atOnce ? FLIGHT_MILLISECONDS : 0);
    this.flight = { start, from: [camera.position.clone(), controls.target.clone()], to: [back.add(center), center] };
    this.canvas.dataset.flying = "true";
    this.redraw();
  }

  /** The body under the pointer, of those that are at least so opaque. */
  pick<Data>(layer: Layer<Data>, event: MouseEvent, leastOpacity = 1): Item<Data> | undefined {
    const [eye, target, pixel] = [this.eye(), new WebGLRenderTarget(1, 1), new Uint8Array(4)];
    eye.setViewOffset(this.canvas.clientWidth, this.canvas.clientHeight, event.offsetX, event.offsetY, 1, 1);
    this.drawNumbers(layer, eye, target, leastOpacity);
    this.renderer.readRenderTargetPixels(target, 0, 0, 1, 1, pixel);
    target.dispose();
    return layer.items[(new DataView(pixel.buffer).getUint32(0, true) & 0xffffff) - 1];
  }
}
