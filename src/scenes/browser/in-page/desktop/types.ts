export interface DesktopConfig {
  /** The style sheet of the likenesses. */
  likenessStyle: string;
  /** The `notifications` permission was granted. */
  notifications: boolean;
}

/** A panel that floats over the page. */
export interface Overlay {
  panel: HTMLElement;
  remove(): void;
}

export type Field = HTMLInputElement | HTMLSelectElement;

/** What an open picker shows. */
export interface PickerView {
  kind: 'list' | 'calendar' | 'colour';
  content: HTMLElement[];
  /** What the arrow keys move through, row by row. */
  cells: HTMLElement[];
  columns: number;
}

/** What a picker's view can do. */
export interface PickerControls {
  /** Gives the element an action for when it is clicked, and returns it. */
  on: (element: HTMLElement, action: () => void) => HTMLElement;
  /** Sets an input's value or a select's index as a person would. */
  choose: (value: string | number, stayOpen?: boolean) => void;
  /** Draws again, this many months further on. */
  turn: (months: number) => void;
  /** How far the calendar has been turned. */
  months: number;
  /** The field is masked, so the picker must not show what it holds. */
  masked: boolean;
}

/** The parts of a desktop browser that a headless one lacks, drawn inside the page. */
export interface DesktopInPage {
  // overlay.ts
  element: (className: string, ...children: (Node | string)[]) => HTMLElement;
  /** With `field`, steps can find and click what the panel holds. */
  openOverlay(className: string, field?: Element): Overlay;
  // downloads.ts
  showDownload(texts: { name: string; status: string }): void;
  /** This iframe was answered with a PDF. */
  notePdf(frame: Node): void;
  /** Words for an element in view that holds a PDF which this browser cannot draw. */
  findBlankPdf(): string | undefined;
  // list-view.ts, calendar-view.ts
  listView(field: Field, controls: PickerControls): PickerView;
  calendarView(field: HTMLInputElement, controls: PickerControls): PickerView;
  colourView(field: HTMLInputElement, controls: PickerControls): PickerView;
}
