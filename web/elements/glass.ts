import { css, html, LitElement, type TemplateResult } from "lit";
import { customElement, property, query } from "lit/decorators.js";
import type { Contrast } from "../../src/chips/chip.js";
import type { Picture } from "../../src/chips/picture.js";
import { type DotLayout, dotLayout, FULL_CONTRAST, paint } from "../../src/panels/paint.js";
import { DEFAULT_LOOK, type Look } from "../../src/panels/panel.js";
import { clamp } from "../../src/support/arrays.js";
import { base } from "./styles.js";

const BEZEL_PIXELS = 6;
const LARGEST_PITCH = 12;

/** Draws a picture like the module, as large as fits with whole pixels for each dot. */
@customElement("lcd-glass")
export class GlassElement extends LitElement {
  static override styles = [
    base,
    css`
      :host { display: grid; place-items: center; overflow: hidden; contain: size; }
      canvas { box-sizing: content-box; border: ${BEZEL_PIXELS}px solid var(--bezel); border-radius: 7px; touch-action: none; }
    `,
  ];

  @property({ attribute: false }) picture: Picture | undefined;
  @property({ attribute: false }) look: Look = DEFAULT_LOOK;
  @property({ attribute: false }) contrast: Contrast = FULL_CONTRAST;
  @property() label = "The panel's glass";
  @query("canvas") private canvas!: HTMLCanvasElement;
  private layout: DotLayout = dotLayout(DEFAULT_LOOK, 1);
  private readonly resizes = new ResizeObserver(() => this.requestUpdate());

  override connectedCallback(): void {
    super.connectedCallback();
    this.resizes.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.resizes.disconnect();
  }

  /** The dot under the pointer, if there is one. */
  dotAt({ clientX, clientY }: MouseEvent): { x: number; y: number } | undefined {
    const box = this.canvas.getBoundingClientRect();
    const scale = this.canvas.width / (box.width - 2 * BEZEL_PIXELS);
    const { pitchX, pitchY, margin } = this.layout;
    const x = Math.floor(((clientX - box.left - BEZEL_PIXELS) * scale - margin) / pitchX);
    const y = Math.floor(((clientY - box.top - BEZEL_PIXELS) * scale - margin) / pitchY);
    return this.picture && x >= 0 && y >= 0 && x < this.picture.width && y < this.picture.height ? { x, y } : undefined;
  }

  protected override render(): TemplateResult {
    return html`<canvas role="img" aria-label=${this.label}></canvas>`;
  }

  protected override updated(): void {
    const { picture, look, canvas } = this;
    if (!picture) return;
    const room = (pixels: number): number => Math.max(1, pixels - 2 * BEZEL_PIXELS) * devicePixelRatio;
    const fitting = Math.min(
      room(this.clientWidth) / (picture.width + 6),
      room(this.clientHeight) / (picture.height * look.aspect + 6),
    );
    // Small dots are drawn larger and scaled down, rather than left at half the size that would fit.
    const isSmall = fitting < 3;
    this.layout = dotLayout(look, clamp(isSmall ? Math.ceil(fitting) + 1 : Math.floor(fitting), 1, LARGEST_PITCH));
    const { width, height, rgba } = paint(picture, look, this.contrast, this.layout);
    const scale = Math.min(1, room(this.clientWidth) / width, room(this.clientHeight) / height) / devicePixelRatio;
    Object.assign(canvas, { width, height });
    Object.assign(canvas.style, { width: `${width * scale}px`, height: `${height * scale}px` });
    canvas.getContext("2d")?.putImageData(new ImageData(rgba, width, height), 0, 0);
  }
}
