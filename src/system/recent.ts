/** A map that forgets what was used longest ago, once the weights of its values add up to more than `most`. */
export class Recent<V> {
  private readonly values = new Map<string, { value: V; weight: number }>()
  private weight = 0

  constructor(
    private readonly most: number,
    private readonly weigh: (value: V) => number = () => 1,
  ) {}

  has(key: string): boolean {
    return this.values.has(key)
  }

  get(key: string): V | undefined {
    const found = this.values.get(key)
    if (found && this.values.delete(key)) this.values.set(key, found)
    return found?.value
  }

  /** One that is too heavy by itself is not kept. */
  set(key: string, value: V): void {
    this.delete(key)
    const weight = this.weigh(value)
    if (weight > this.most) return
    this.values.set(key, { value, weight })
    this.weight += weight
    for (const oldest of this.weight > this.most ? this.values.keys() : []) {
      this.delete(oldest)
      if (this.weight <= this.most) return
    }
  }

  delete(key: string): void {
    this.weight -= this.values.get(key)?.weight ?? 0
    this.values.delete(key)
  }

  clear(): void {
    this.values.clear()
    this.weight = 0
  }
}
