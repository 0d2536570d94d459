// The camera, drawing and picking.

import { type Box3, PerspectiveCamera, Scene, Sphere, Vector3, WebGLRenderer, WebGLRenderTarget } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { type Item, type Layer, PICKING } from "./layer";

const FLIGHT_MILLISECONDS = 350;

export class View {
  readonly scene = new Scene();
  /** Whether the user has moved the camera, or asked for something. */
  isSteered = false;
  /** Around all that there is to see. */
  readonly extent = new Sphere(new Vector3(), 10);
  private readonly renderer: WebGLRenderer;
  private readonly camera = new PerspectiveCamera(35);
  private readonly controls: OrbitControls;
  private isDue = false;
  private flight?: { start: number; from: [Vector3, Vector3]; to: [Vector3, Vector3] };

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.renderer.autoClear = this.renderer.info.autoReset = false;
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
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

  redraw(): void {
    if (!this.isDue) requestAnimationFrame(() => this.draw());
    this.isDue = true;
  }

  private draw(): void {
    const { camera, controls, flight } = this;
    if (flight) {
      const share = Math.min(1, (performance.now() - flight.start) / FLIGHT_MILLISECONDS);
      const eased = share * share * (3 - 2 * share);
      camera.position.lerpVectors(flight.from[0], flight.to[0], eased);
      controls.target.lerpVectors(flight.from[1], flight.to[1], eased);
      controls.update();
      if (share === 1) this.flight = undefined;
    }
    camera.near = camera.position.distanceTo(controls.target) / 50;
    camera.far = camera.position.distanceTo(this.extent.center) + 1.1 * this.extent.radius + 100 * camera.near;
    camera.updateProjectionMatrix();
    this.renderer.info.reset();
    this.renderer.clear();
    // One after the other, so that what has faded does not veil a result.
    for (const layer of this.scene.children) this.renderer.render(layer, camera);
    this.canvas.dataset.calls = String(this.renderer.info.render.calls);
    this.canvas.dataset.flying = String(Boolean(this.flight));
    this.isDue = false;
    if (this.flight) this.redraw();
  }

  flyTo(bounds: Box3, atOnce = false): void {
    if (bounds.isEmpty()) return;
    const { camera, controls } = this;
    const { center, radius } = bounds.getBoundingSphere(new Sphere());
    const halfAngle = Math.atan(Math.tan((camera.fov * Math.PI) / 360) * Math.min(1, camera.aspect));
    const back = camera.position
      .clone()
      .sub(controls.target)
      .setLength((radius || 0.5) / Math.sin(halfAngle));
    const start = performance.now() - (atOnce ? FLIGHT_MILLISECONDS : 0);
    this.flight = { start, from: [camera.position.clone(), controls.target.clone()], to: [back.add(center), center] };
    this.canvas.dataset.flying = "true";
    this.redraw();
  }

  /** Draws the one pixel under the pointer with each body's number as its color. */
  pick<Data>(layer: Layer<Data>, event: MouseEvent): Item<Data> | undefined {
    const [camera, target, pixel] = [this.camera.clone(), new WebGLRenderTarget(1, 1), new Uint8Array(4)];
    camera.setViewOffset(this.canvas.clientWidth, this.canvas.clientHeight, event.offsetX, event.offsetY, 1, 1);
    camera.layers.set(PICKING);
    this.renderer.setRenderTarget(target);
    this.renderer.clear();
    this.renderer.render(layer, camera);
    this.renderer.readRenderTargetPixels(target, 0, 0, 1, 1, pixel);
    this.renderer.setRenderTarget(null);
    target.dispose();
    return layer.items[(new DataView(pixel.buffer).getUint32(0, true) & 0xffffff) - 1];
  }
}
