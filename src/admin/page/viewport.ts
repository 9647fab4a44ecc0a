import type { Box, Point, Size } from './geometry.js'

const MARGIN = 14
/** At the `readable` scale, a node's name is 10 pixels high. */
const SCALES = { least: 0.01, readable: 0.77, comfortable: 0.9, most: 3 }
/** A press that moves fewer pixels than this is a click. */
const DRAG_DISTANCE = 4

/** Pans and zooms a drawing inside its frame. */
export class Viewport {
  #x = 0
  #y = 0
  #scale = 1

  constructor(
    private readonly frame: SVGSVGElement,
    private readonly content: SVGGElement,
  ) {
    let press: Point | undefined
    frame.addEventListener('pointerdown', event => {
      press = { x: event.clientX - this.#x, y: event.clientY - this.#y }
    })
    frame.addEventListener('pointermove', event => {
      if (!press || event.buttons !== 1) return
      const [x, y] = [event.clientX - press.x, event.clientY - press.y]
      if (Math.hypot(x - this.#x, y - this.#y) > DRAG_DISTANCE) frame.setPointerCapture(event.pointerId)
      if (frame.hasPointerCapture(event.pointerId)) this.#move(x, y, this.#scale)
    })
    frame.addEventListener('pointerup', () => {
      press = undefined
    })
    const onWheel = (event: WheelEvent) => {
      event.preventDefault()
      const { left, top } = frame.getBoundingClientRect()
      this.zoom(Math.exp(-event.deltaY / 500), { x: event.clientX - left, y: event.clientY - top })
    }
    frame.addEventListener('wheel', onWheel, { passive: false })
  }

  zoom(factor: number, fixed: Point = this.#middle): void {
    const scale = Math.min(SCALES.most, Math.max(SCALES.least, this.#scale * factor))
    const change = scale / this.#scale
    this.#move(fixed.x - (fixed.x - this.#x) * change, fixed.y - (fixed.y - this.#y) * change, scale)
  }

  /** The room that a drawing has. */
  get size(): Size {
    return { width: this.frame.clientWidth - 2 * MARGIN, height: this.frame.clientHeight - 2 * MARGIN }
  }

  /** Whether a whole drawing would be large enough to read. */
  canShowWhole(drawing: Size): boolean {
    return this.#scaleToFit(drawing) >= SCALES.readable
  }

  #scaleToFit({ width, height }: Size): number {
    return Math.min(1, this.size.width / width, this.size.height / height)
  }

  /**
   * Shows a whole drawing. If that would be too small to read and there is a `focus`, it shows the part around the
   * focus.
   */
  fit(drawing: Size, focus?: Point): void {
    const { width, height } = drawing
    const { x, y } = this.#middle
    const scale = this.#scaleToFit(drawing)
    const shown = focus && scale < SCALES.readable ? SCALES.comfortable : Math.max(SCALES.least, scale)
    // The view centres on the focus, but stops at the drawing's edge, so that no side is empty while the other is cut off.
    const near = (wanted: number | undefined, length: number, half: number) => {
      const reach = Math.min((half - MARGIN) / shown, length / 2)
      return Math.min(Math.max(wanted ?? 0, reach), length - reach)
    }
    this.#centre({ x: near(focus?.x, width, x), y: near(focus?.y, height, y) }, shown)
  }

  /** Brings a box into view. The drawing moves only if the box is out of sight or too small to read. */
  reveal(box: Box): void {
    const { x, y } = this.#middle
    const isInSight =
      Math.abs(this.#x + box.x * this.#scale - x) < x - (box.width * this.#scale) / 2 &&
      Math.abs(this.#y + box.y * this.#scale - y) < y - (box.height * this.#scale) / 2
    if (!isInSight || this.#scale < SCALES.readable) this.#centre(box, Math.max(this.#scale, SCALES.comfortable))
  }

  get #middle(): Point {
    return { x: this.frame.clientWidth / 2, y: this.frame.clientHeight / 2 }
  }

  #centre({ x, y }: Point, scale: number): void {
    this.#move(this.#middle.x - x * scale, this.#middle.y - y * scale, scale)
  }

  #move(x: number, y: number, scale: number): void {
    this.#x = x
    this.#y = y
    this.#scale = scale
    this.content.setAttribute('transform', `translate(${x} ${y}) scale(${scale})`)
  }
}
