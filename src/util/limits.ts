/** Bounds well above real use. Input past one is refused at once; docs/settings.md lists them. */
export const LIMITS = {
  sourceBytes: 1_000_000,
  scenes: 500,
  stepsPerScene: 500,
  yamlAliases: 100,
  /** One pause, silence or `watch`. */
  pauseMs: 600_000,
  videoMs: 2 * 3_600_000,
  nameLength: 80,
} as const;
