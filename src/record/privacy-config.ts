/** A regular expression in a form that survives JSON. */
export interface Pattern {
  source: string;
  flags: string;
}

export interface MaskPattern extends Pattern {
  /** Its place in the `mask` setting. */
  entry: number;
  /** It finds a variable's value. */
  isValue: boolean;
  /** Finds the start of a match at the end of a text. */
  unfinished: Pattern;
}

/** What a page is told to hide, cover and look for. */
export interface PrivacyConfig {
  hide: string[];
  maskSelectors: { entry: number; selector: string }[];
  maskPatterns: MaskPattern[];
  /** What must not be seen, each with words for it that do not give it away. */
  secrets: (Pattern & { kind: string })[];
  allow: Pattern[];
}

/** Something secret that is in view. */
export interface Leak {
  kind: string;
  element: string;
}
