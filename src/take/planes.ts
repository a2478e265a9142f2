// Where a picture's detail is grey, as in a paper texture or black text, each pixel says the same thing three times.
// Split into green, and red and blue as differences from it, such a picture compresses to half.
import type { Pixels } from './pixels.js';

/** Every pixel with this many between is looked at. It is a prime, so that no column is favoured. */
const SAMPLE_EVERY = 97;
const LEAST_GREY_SHARE = 0.8;

export function hasGreyDetail({ data }: Pixels): boolean {
  let [edges, grey] = [0, 0];
  for (let i = 3; i < data.length; i += 3 * SAMPLE_EVERY) {
    const [red, green, blue] = [data[i]! - data[i - 3]!, data[i + 1]! - data[i - 2]!, data[i + 2]! - data[i - 1]!];
    if (red !== 0 || green !== 0 || blue !== 0) edges++;
    if (green !== 0 && red === green && blue === green) grey++;
  }
  return grey > LEAST_GREY_SHARE * edges;
}

export function splitPlanes(rgb: Buffer): Buffer {
  const planes = Buffer.allocUnsafe(rgb.length);
  for (let from = 0, first = 0, second = rgb.length / 3; from < rgb.length; from += 3) {
    const green = rgb[from + 1]!;
    planes[first++] = green;
    planes[second++] = rgb[from]! - green;
    planes[second++] = rgb[from + 2]! - green;
  }
  return planes;
}

export function joinPlanes(planes: Buffer): Buffer {
  const rgb = Buffer.allocUnsafe(planes.length);
  for (let to = 0, first = 0, second = planes.length / 3; to < rgb.length; to += 3) {
    const green = planes[first++]!;
    rgb[to] = planes[second++]! + green;
    rgb[to + 1] = green;
    rgb[to + 2] = planes[second++]! + green;
  }
  return rgb;
}
