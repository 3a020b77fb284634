/** A block whose registers read back what was written. Subclasses add what has side effects. */
export class RegisterFile {
  private readonly values = new Map<number, number>();

  readUint32(offset: number): number {
    return this.values.get(offset) ?? 0;
  }

  writeUint32(offset: number, value: number): void {
    this.values.set(offset, value >>> 0);
  }

  writeUint32Atomic(offset: number, value: number, alias: number): void {
    const old = this.values.get(offset) ?? 0;
    this.writeUint32(offset, [value, old ^ value, old | value, old & ~value][alias]);
  }
}
