/** Somewhere that files can be published. Paths have forward slashes and start at the demo's own folder there. */
export interface Destination {
  /** Throws if publishing these paths would harm something that demofly did not put there. */
  check?(paths: string[]): void;
  /** Replaces one file, whole or not at all. */
  put(path: string, file: string): Promise<void>;
  /** Where a path can be seen when the settings name no public address. */
  addressFor(path: string): string;
}
