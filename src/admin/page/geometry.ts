export interface Point {
  readonly x: number
  readonly y: number
}

export interface Size {
  readonly width: number
  readonly height: number
}

/** A rectangle whose `x` and `y` are its centre. */
export type Box = Point & Size
