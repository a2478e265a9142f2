/** Lets recorders that run side by side take their scenes one at a time, in order. */
export class Turns {
  private readonly over: Promise<void>[];
  private readonly enders = new Map<string, () => void>();

  constructor(private readonly order: string[]) {
    this.over = order.map((sceneId) => new Promise((end) => this.enders.set(sceneId, end)));
  }

  /** Resolves when every scene before this one is over. */
  before(sceneId: string): Promise<unknown> {
    return Promise.all(this.over.slice(0, this.order.indexOf(sceneId)));
  }

  end(sceneIds: string[]): void {
    for (const sceneId of sceneIds) this.enders.get(sceneId)?.();
  }
}
