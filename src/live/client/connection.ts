import type { Input, Order, PageMessage, ServerMessage } from '../protocol.js';

export interface Listeners {
  onMessage: (message: ServerMessage) => void;
  onBytes: (bytes: Blob) => Promise<void>;
  onLost: () => void;
}

const RETRY_MS = 1000;

/** The line to the recorder. What is sent keeps its order, and waits here while the line is down. */
export class Connection {
  private socket!: WebSocket;
  private readonly unsent: string[] = [];
  private sending: Promise<void> = Promise.resolve();
  private isOver = false;

  constructor(private readonly listeners: Listeners) {
    this.connect();
  }

  private connect(): void {
    const { listeners } = this;
    const socket = (this.socket = new WebSocket(`ws://${location.host}/socket`));
    socket.onopen = () => this.flush();
    socket.onmessage = ({ data }: MessageEvent<string | Blob>) => {
      if (typeof data !== 'string') return void listeners.onBytes(data).finally(() => this.post({ kind: 'seen' }));
      const message = JSON.parse(data) as ServerMessage;
      this.isOver ||= message.kind === 'state' && /done|failed/.test(message.state.phase);
      listeners.onMessage(message);
    };
    socket.onclose = () => {
      if (this.isOver) return;
      listeners.onLost();
      setTimeout(() => this.connect(), RETRY_MS);
    };
  }

  private flush(): void {
    while (this.socket.readyState === WebSocket.OPEN && this.unsent.length > 0) this.socket.send(this.unsent.shift()!);
  }

  private post(message: PageMessage): void {
    this.unsent.push(JSON.stringify(message));
    this.flush();
  }

  /** A message that takes time to make, as files do, holds back those after it. */
  send(message: Input | Order | Promise<Input | undefined>, event?: Event): void {
    const atMs = Math.round(performance.timeOrigin + (event?.timeStamp ?? performance.now()));
    this.sending = this.sending.then(async () => {
      const made = await message;
      if (made) this.post({ ...made, atMs });
    });
  }
}
