import { installCalendarView } from './calendar-view.js';
import { installDownloads } from './downloads.js';
import { installIdentity } from './identity.js';
import { installListView } from './list-view.js';
import { installOverlay } from './overlay.js';
import { installPickers } from './pickers.js';
import { installTooltip } from './tooltip.js';

/** In the order in which they are installed. */
export const DESKTOP_PARTS = [
  installIdentity,
  installOverlay,
  installTooltip,
  installDownloads,
  installListView,
  installCalendarView,
  installPickers,
];
