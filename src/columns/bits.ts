/** A set of whole numbers from 0, in one bit each. */
export class Bits {
  constructor(readonly bytes: Uint8Array) {}

  static below(size: number): Bits {
    return new Bits(new Uint8Array(Math.ceil(size / 8)));
  }

  /** A number beyond its size is left out. */
  add(number: number): void {
    this.bytes[Math.floor(number / 8)]! |= 1 << (number % 8);
  }

  has(number: number): boolean {
    return (this.bytes[Math.floor(number / 8)]! & (1 << (number % 8))) !== 0;
  }
}
