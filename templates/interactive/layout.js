// Where the picture and its hotspot go. This file and page.js, which uses it, are one script in the page.

/** Below this many screen pixels to a pixel of the recorded page, its text cannot be read. */
const READABLE = 0.5;
const CLOSE_UP = 0.72;
const FINGER = 44;

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

function setBox(element, { x, y, width, height }) {
  Object.assign(element.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
}

/** The picture is whole where it can be read. On a small screen it is larger, and shows the part around `focus`. */
export function planView(stage, size, focus) {
  const whole = Math.min(stage.width / size.width, stage.height / size.height, 1.5);
  const largest = Math.min(CLOSE_UP, Math.max(stage.width / size.width, stage.height / size.height));
  const fitted = focus && Math.min(stage.width / (focus.width + 48), stage.height / (focus.height + 48));
  const scale = focus && whole < READABLE ? clamp(fitted, whole, largest) : whole;
  const [width, height] = [size.width * scale, size.height * scale];
  const shown = { width: Math.min(width, stage.width), height: Math.min(height, stage.height) };
  const pan = (middle, room, length) => clamp(room / 2 - middle * scale, room - length, 0);
  return {
    scale,
    window: { x: (stage.width - shown.width) / 2, y: (stage.height - shown.height) / 2, ...shown },
    screen: {
      x: focus ? pan(focus.x + focus.width / 2, shown.width, width) : 0,
      y: focus ? pan(focus.y + focus.height / 2, shown.height, height) : 0,
      width,
      height,
    },
  };
}

/** Around its target, within the window, and large enough for a finger. */
function planHotspot({ scale, window: frame, screen }, box) {
  const side = (start, length, offset, room) => {
    const from = clamp(offset + start * scale - 5, 0, room);
    const to = clamp(offset + (start + length) * scale + 5, 0, room);
    const extent = Math.max(FINGER, to - from);
    return [clamp((from + to - extent) / 2, -6, room - extent + 6), extent];
  };
  const [x, width] = side(box.x, box.width, screen.x, frame.width);
  const [y, height] = side(box.y, box.height, screen.y, frame.height);
  return { x: frame.x + x, y: frame.y + y, width, height };
}

/** Puts the hotspot on its target with its label under or over it. With no target, the label is the hotspot. */
export function placeHotspot(button, label, stage, view, target) {
  label.style.maxWidth = `${Math.min(360, stage.width - 16)}px`;
  const { offsetWidth: width, offsetHeight: height } = label;
  const frame = view.window;
  const box = target
    ? planHotspot(view, target)
    : { x: (stage.width - width) / 2, y: frame.y + frame.height - height - 20, width, height };
  const below = stage.height - box.y - box.height > height + 14;
  const side = !target ? 'alone' : below ? 'below' : box.y > height + 14 ? 'above' : 'inside';
  const middle = box.x + box.width / 2;
  const left = clamp(middle - width / 2, 4, stage.width - width - 4);
  const top = { alone: 0, below: box.height + 12, above: -height - 12, inside: box.height - height - 16 }[side];
  setBox(button, box);
  button.dataset.side = side;
  Object.assign(label.style, { left: `${left - box.x}px`, top: `${top}px` });
  label.style.setProperty('--aim', `${clamp(middle - left, 18, width - 18)}px`);
}
