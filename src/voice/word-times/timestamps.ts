/** audio/timestamps.json. Times are whole milliseconds in the scene's audio file. */
export interface Timestamps {
  version: 1;
  scenes: SceneTimestamps[];
}

export interface SceneTimestamps {
  sceneId: string;
  /** Relative to the demo's folder, with forward slashes. */
  audioFile: string;
  durationMs: number;
  /** Where the times came from, such as `engine`. */
  method?: string;
  /** One for each of the scene's words, in order and not overlapping. */
  words: TimedWord[];
  phrases: TimedPhrase[];
}

export interface TimedWord {
  word: string;
  startMs: number;
  endMs: number;
}

export interface TimedPhrase {
  text: string;
  startMs: number;
  endMs: number;
  beatId: string;
}
